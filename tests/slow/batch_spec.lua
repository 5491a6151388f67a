local failure = require("merkgen.failure")
local merkgen = require("merkgen")
local path = require("pl.path")
local pretty = require("pl.pretty")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex(command)
  assert(ok, command .. "\n" .. complaint)
  return printed
end

local function compile(keys)
  local all = tablex.merge({ name = "p", batch = true, parameters = { a = 1, b = 1 } }, keys, true)
  return problems.with_files({ ["p.lua"] = "return " .. pretty.write(all, "") }, function(folder)
    return merkgen.compile(merkgen.load(path.join(folder, "p.lua")))
  end)
end

-- Builds the problem with some more C, and hands a function that runs it to `action`.
local function with_program(keys, more, action)
  problems.with_files({}, function(folder)
    merkgen.write(compile(keys).files, folder)
    succeed(("clang %s -Itests/c/support -fsyntax-only %s/p.c"):format(STRICT, folder))
    local build = "gcc %s -I%s -Itests/c/support %s/p.c %s -o %s/a -lm"
    succeed(build:format(STRICT, folder, folder, more, folder))
    action(function(arguments)
      return succeed(("%s/a %s"):format(folder, arguments))
    end)
  end)
end

local BODY = {
  dimension = 3,
  L = { dense = { { "-a", 0, 0 }, { 1, 0, 20 }, { 0, -20, 0 } } },
  N = "out[0] = b * u[1] * u[2]; out[1] = (p_scalar)cos(3 * t); out[2] = -u[2] * u[2] * u[2];",
}
local REAL = dofile("tests/slow/batch/members.lua")
local COMPLEX = [[
  g' = -a * g + 2 * I * e + b * exp(I * t) * conj(e) / (2 + I * re(e))
  e' = 2 * I * g - 5 * I * e - abs(e)^2 * e
]]

-- The name, the problem, the compiler's flags, and the bounds for a fixed and an adaptive step.
local CASES = {
  { "a C body, on threads", BODY, { threads = true }, "-O1 -march=native -fopenmp" },
  { "equations", REAL, {}, "-O0 -march=native" },
  {
    "complex equations",
    { equations = COMPLEX },
    { scalar = "complex", method = "merk5s" },
    "-O0",
  },
  { "float", BODY, { scalar = "float", method = "krogstad4" }, "-O0", 2e-5, 2e-3 },
  { "portable C", REAL, { method = "merk6", inner = "exact" }, "-DP_PORTABLE" },
  { "an MIS method", BODY, { method = "mis_kw3" }, "-O0", 1e-11, false },
  { "MERB", REAL, { method = "merb4", inner = "exact", threads = true }, "-fopenmp" },
}

describe("each member of a batch equals its single run", function()
  for _, case in ipairs(CASES) do
    it("with " .. case[1], function()
      local keys = tablex.merge(case[2], case[3], true)
      with_program(keys, case[4] .. " tests/slow/batch/members.c", function(run)
        local bounds = { ["0.03 0"] = case[5] or 1e-11, ["0.03 7"] = case[5] or 1e-11 }
        bounds["0 0"] = case[6] ~= false and (case[6] or 2e-5) or nil
        for arguments, bound in pairs(bounds) do
          local printed = run(arguments)
          assert.is_true((tonumber(printed) or math.huge) <= bound, arguments .. ": " .. printed)
        end
      end)
    end)
  end
end)

describe("a batch", function()
  for _, method in ipairs({ "merk4", "merk6" }) do
    it("is right on the families that test step control, with " .. method, function()
      local keys = tablex.update(dofile("tests/slow/batch/families.lua"), { method = method })
      with_program(keys, "-O0 tests/slow/batch/families.c tests/c/support/families.c", function(run)
        local worst, solved = run(""):match("(%S+) (%S+)")
        assert.is_true(tonumber(worst) <= 100, worst)
        assert.equal(900, tonumber(solved))
      end)
    end)
  end

  it("is refused by name where the problem is not small and known", function()
    local _, mistake = failure.catch(compile, { dimension = "runtime", L = "callback" })
    assert.matches("a batch needs a fixed dimension", mistake.message)
  end)
end)
