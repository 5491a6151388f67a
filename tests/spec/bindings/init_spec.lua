-- tests/integration/bindings_spec.lua compiles and runs what these specs only read.
local merkgen = require("merkgen")
local problems = require("support.problems")
local resources = require("merkgen.resources")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local function files(languages, name, parameters)
  local keys = 'dimension = 1, L = "callback", bindings = { %s },\nparameters = { %s }'
  local problem = problems.load(keys:format(languages, parameters or "a = 1"), nil, { name = name })
  return { table.unpack(merkgen.compile(problem).files, 3) }
end

describe("bindings", function()
  it("are written only on request", function()
    assert.same({}, files(""))
    assert.equal("p.py", files('"python"')[1].name)
    local names = tablex.imap(function(file)
      return file.name
    end, files('"python", "fortran"'))
    assert.same({ "p.f90", "p.py" }, names)
  end)

  it("cover every function of the header", function()
    local problem = problems.load([[equations = "u' = c; c = a * u", batch = true,
      parameters = { a = 1 }, bindings = { "fortran", "python" },
      observables = { "c" }, tables = { f = { { 0, 0 } } }]])
    local fortran, python = table.unpack(merkgen.compile(problem).files, 3)
    -- A Python solver lives in an array, through create_in.
    local on_the_heap, count = { create = true, destroy = true }, 0
    local declarations = utils.readfile(resources.path("templates", "integrator.h"))
    for line in declarations:gmatch("\n%a[^\n]*") do
      local name = not line:find("typedef") and line:match("merk_([%w_]+)%(")
      if name then
        count = count + 1
        assert.matches(('name="p_%s"'):format(name), fortran.text, 1, true)
        assert(on_the_heap[name] or python.text:find(('"%s": ('):format(name), 1, true), name)
      end
    end
    assert.is_true(count > 10)
  end)

  it("refuse parameters that Fortran cannot tell apart", function()
    assert.equal(
      "p.lua:2: the parameters 'K' and 'k' are one name in Fortran; rename one of them",
      problems.refusal(files, '"fortran"', "p", "k = 1, K = 2")
    )
    assert.equal(1, #files('"python"', "p", "k = 1, K = 2"))
  end)

  for _, case in ipairs({
    { "python", "lambda", "'lambda' is a keyword of Python" },
    { "python", "random", "'random' is a module of Python" },
    { "fortran", "Size", "'Size' has another meaning inside the Fortran module" },
    { "fortran", ("x"):rep(43), "too long for Fortran; use at most 42 characters" },
  }) do
    it(("refuse the name %s for %s"):format(case[2], case[1]), function()
      assert.matches(case[3], problems.refusal(files, ("%q"):format(case[1]), case[2]), 1, true)
    end)
  end
end)
