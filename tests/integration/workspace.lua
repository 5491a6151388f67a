-- A folder outside the checkout, in which specs act as a user would: install, build and run.
local assert = require("luassert")
local dir = require("pl.dir")
local path = require("pl.path")
local utils = require("pl.utils")

local Workspace = {}
Workspace.__index = Workspace

Workspace.STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"
Workspace.PYTHON = os.getenv("PYTHON") or "/usr/bin/python3"

local CHECKOUT = path.currentdir()

-- Nothing of the caller's may lead a command back to the checkout, and a hang is a failure.
local ISOLATED = "env -u LUA_PATH -u LUA_PATH_5_4 -u MAKEFLAGS -u MAKELEVEL -u MFLAGS"
  .. " -u PREFIX -u DESTDIR -u BUILD LC_ALL=C timeout 150"

local function quote(text)
  return "'" .. text:gsub("'", [['\'']]) .. "'"
end

-- Commands see the checkout as $CHECKOUT, the workspace as $HERE, and its install on the PATH.
function Workspace.new()
  local root = os.tmpname()
  os.remove(root)
  assert(dir.makepath(root))
  return setmetatable({ root = root }, Workspace)
end

-- Gives the enclosing `describe` a workspace with merkgen installed under prefix/.
function Workspace.installed(setup, teardown)
  local self = setmetatable({}, Workspace)
  setup(function()
    self.root = Workspace.new().root
    self:run('make -C "$CHECKOUT" install PREFIX="$HERE/prefix"')
  end)
  teardown(function()
    self:remove()
  end)
  return self
end

function Workspace:remove()
  assert(os.execute("rm -rf " .. quote(self.root)))
end

-- Whether a shell script succeeds, and all that it prints.
function Workspace:try(script)
  local variables = ("HERE=%s CHECKOUT=%s"):format(quote(self.root), quote(CHECKOUT))
  local lines = 'cd "$HERE"; PATH=$HERE/prefix/bin:$PATH\n' .. script
  local command = ("%s env %s sh -ec %s 2>&1 </dev/null"):format(ISOLATED, variables, quote(lines))
  local pipe = assert(io.popen(command))
  local output = pipe:read("a")
  return pipe:close() == true, output
end

function Workspace:run(script)
  local succeeded, output = self:try(script)
  if not succeeded then
    error(("this failed:\n%s\n%s"):format(script, output), 2)
  end
  return output
end

function Workspace:write(name, text)
  local file = path.join(self.root, name)
  assert(dir.makepath(path.dirname(file)))
  assert(utils.writefile(file, text))
end

-- Copies an installed example to a folder of the same name.
function Workspace:copy_example(name)
  self:run(("rm -rf %s; cp -R prefix/share/doc/merkgen/examples/%s ."):format(name, name))
end

-- Builds a fresh copy of an example with its Makefile. No warning is allowed.
function Workspace:make_example(name, flags, variables)
  self:copy_example(name)
  local command = 'make -C %s -I "$HERE/prefix/include" CFLAGS="-O2 %s %s" %s'
  return self:run(command:format(name, Workspace.STRICT, flags or "", variables or ""))
end

-- Checks the numbers on the line `label = ...` of some output.
function Workspace.expect(output, label, expected, tolerance)
  local line = ("\n" .. output):match("\n" .. utils.escape(label) .. " = *([^\n]*)")
  assert(line, ("no line '%s =' in:\n%s"):format(label, output))
  local found = utils.split(line, " +")
  for i, value in ipairs(expected) do
    local message = ("%s = %s, but value %d should be %.12g"):format(label, line, i, value)
    assert(math.abs(tonumber(found[i]) - value) <= tolerance, message)
  end
end

-- Checks the output of examples/make against its closed form: L's eigenvalues are 0, -2 and -6.
function Workspace.expect_tanks(output)
  local odd, even, fade = math.exp(-2) / 2, math.exp(-6) / 6, math.exp(-0.5)
  local exact = { 1 / 3 + odd + even, 1 / 3 - 2 * even, 1 / 3 - odd + even }
  Workspace.expect(output, "u(1)", { fade * exact[1], fade * exact[2], fade * exact[3] }, 1e-6)
end

return Workspace
