rockspec_format = "3.0"
package = "merkgen"
version = "0.1.0-1"

-- The tarball of `make dist`, in the working directory. `luarocks make` needs none.
source = { url = "file://merkgen-0.1.0.tar.gz" }

description = {
  summary = "Compiles multirate exponential Runge-Kutta methods into C",
  detailed = [[
    From a short problem file, merkgen writes a specialised C99 integrator for u' = L u + N(t, u),
    with step control, dense output and events.
  ]],
}

supported_platforms = { "unix" }

dependencies = { "lua >= 5.4, < 5.5", "argparse", "luafilesystem", "lpeg", "penlight >= 1.13" }

-- `make install` copies whole folders, so there is no list of modules to keep.
build = {
  type = "make",
  build_pass = false,
  variables = { CFLAGS = "$(CFLAGS)" }, -- unused, but LuaRocks warns without it
  install_variables = {
    PREFIX = "$(PREFIX)",
    ROCK_BINDIR = "$(BINDIR)",
    ROCK_LUADIR = "$(LUADIR)",
  },
}
