-- Helpers for specs that hand generated C to the compilers.
local merkgen = require("merkgen")
local problems = require("support.problems")
local utils = require("pl.utils")

local compilers = {}

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic"

-- All that clang and gcc have to say about the last of these files.
function compilers.complaints(files)
  return problems.with_files({}, function(folder)
    merkgen.write(files, folder)
    local arguments = ("%s -fsyntax-only %s/%s"):format(STRICT, folder, files[#files].name)
    return (select(4, utils.executeex(("(clang %s; gcc %s)"):format(arguments, arguments))))
  end)
end

-- Builds the files into a program and runs it. Returns all that was said on the way.
function compilers.run(files)
  return problems.with_files({}, function(folder)
    merkgen.write(files, folder)
    local command = ("(cd %s && gcc %s *.c -lm && ./a.out) 2>&1 || echo failed"):format(
      folder,
      STRICT
    )
    return (select(3, utils.executeex("(" .. command .. ")")))
  end)
end

return compilers
