std = "lua54"
max_line_length = 100
include_files = { "**/*.lua", "generator/bin/merkgen", "*.rockspec" }
exclude_files = { "build/**" }
files["tests/**/*_spec.lua"] = { std = "+busted" }
