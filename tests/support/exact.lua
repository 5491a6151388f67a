-- Helpers for specs that run an integrator with parameters through exact_probe.c.
local kernels = require("support.kernels")
local merkgen = require("merkgen")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")
local worse = require("support.worse")

local exact = {}

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex(command)
  assert(ok, command .. "\n" .. complaint)
  return printed
end

-- The names of the kernels that take exact solves of the problem with these keys.
function exact.kernels(keys)
  local _, problem = kernels.compile(keys, { inner = "exact" })
  local names = {}
  for _, kernel in ipairs(merkgen.kernels(problem)) do
    names[#names + 1] = not kernel.refusal and kernel.name or nil
  end
  return names
end

-- Builds the problem, and makes each run: { size, step, substeps, tolerance, time, threads,
-- parameters }. A result is the list of the sampled numbers, with `status` and `fast_evals`.
function exact.run(keys, flags, runs)
  local compiled, problem = kernels.compile(keys)
  return problems.with_files({}, function(folder)
    merkgen.write(compiled.files, folder)
    local libraries = table.concat(compiled.libraries, " "):gsub("%S+", "-l%0")
    local sources = ("-I%s %s/p.c tests/support/exact_probe.c"):format(folder, folder)
    succeed(("clang %s -fsyntax-only %s/p.c"):format(STRICT, folder))
    succeed(("gcc %s %s %s -o %s/probe %s -lm"):format(STRICT, flags, sources, folder, libraries))
    return tablex.imap(function(run)
      local words = { run.size or problem.dimension, run.step or 0, run.substeps or 0 }
      tablex.insertvalues(words, { run.tolerance or 1e-6, run.time })
      for _, parameter in ipairs(problem.parameters) do
        words[#words + 1] = ("%.17g"):format(run.parameters[parameter.name] or parameter.value)
      end
      local command = "OMP_NUM_THREADS=%d %s/probe %s"
      local printed = succeed(command:format(run.threads or 1, folder, table.concat(words, " ")))
      local status, count, numbers = printed:match("^(.-)\n(%d+)\n(.*)$")
      local result = { status = status, fast_evals = tonumber(count) }
      for line in numbers:gmatch("%S+") do
        result[#result + 1] = assert(tonumber(line), line)
      end
      return result
    end, runs)
  end)
end

-- The largest |a - b|, over the largest |b|.
function exact.difference(a, b)
  local difference, size = 0, 0
  assert(#b > 0 and #a == #b, "the results differ in length")
  for k, value in ipairs(b) do
    difference, size = worse(difference, math.abs(a[k] - value)), math.max(size, math.abs(value))
  end
  return worse(0, difference / size)
end

return exact
