-- Builds a problem's integrator under the strict flags, and runs it through merb_probe.c.
local merkgen = require("merkgen")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")
local worse = require("support.worse")

local probing = {}

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex(command)
  assert(ok, command .. "\n" .. complaint)
  return printed
end

probing.succeed = succeed

local function numbers(line)
  return tablex.imap(tonumber, utils.split(line))
end

-- Builds a problem, and calls action(run). run{ step, m, tolerance, atol, level, time, initial }
-- gives the last state, with `status`, `t`, `steps`, `calls`, and the state `inside` at 0.51 time.
function probing.with_solver(problem, action, flags)
  problems.with_files({}, function(folder)
    merkgen.write(merkgen.compile(problem).files, folder)
    succeed(("clang %s -fsyntax-only %s/p.c"):format(STRICT, folder))
    local sources = ("-I%s %s/p.c tests/support/merb_probe.c"):format(folder, folder)
    succeed(("gcc %s %s %s -o %s/probe -lm"):format(STRICT, flags or "", sources, folder))
    action(function(run)
      local tolerance = run.tolerance or 1e-6
      local words = { run.step or 0, run.m or 0, tolerance, run.atol or tolerance }
      tablex.insertvalues(words, { run.level or "x", run.time or problem.time[2] })
      for _, value in ipairs(run.initial or problem.initial) do
        words[#words + 1] = ("%.17g"):format(value)
      end
      local lines = utils.split(succeed(folder .. "/probe " .. table.concat(words, " ")), "\n")
      local result = numbers(lines[4])
      result.t, result.steps, result.calls = table.unpack(numbers(lines[2]))
      result.status, result.inside = lines[1], numbers(lines[3])
      return result
    end)
  end)
end

function probing.error_of(got, expected)
  local largest = 0
  for i, value in ipairs(expected) do
    largest = worse(largest, math.abs(got[i] - value) / (1 + math.abs(value)))
  end
  return largest
end

-- The Kvaerno-Prothero-Robinson problem, as in SUNDIALS' example ark_kpr_mri.c.
function probing.kpr(G, omega)
  local keys = [=[ equations = [[
    p = (u^2 - 1 - cos(t) / 2) / (2 * u)
    q = (v^2 - 2 - cos(omega * t)) / (2 * v)
    u' = G * p + q / 2 - sin(t) / (4 * u)
    v' = p / 2 - q - omega * sin(omega * t) / (2 * v)
  ]], parameters = { G = %g, omega = %g }, initial = { u = "sqrt(1.5)", v = "sqrt(3)" },
  time = { 0, 5 } ]=]
  return keys:format(G, omega),
    function(t)
      return { math.sqrt(1 + math.cos(t) / 2), math.sqrt(2 + math.cos(omega * t)) }
    end
end

return probing
