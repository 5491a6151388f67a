-- Helpers for specs that generate an integrator and run it through kernel_probe.c.
local merkgen = require("merkgen")
local path = require("pl.path")
local pretty = require("pl.pretty")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")
local worse = require("support.worse")

local kernels = {}

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"
local N = [[
  for (size_t i = 0; i < n; ++i)
    out[i] = (p_scalar)cos(t) - u[i] * u[i] * u[i] / 8 + u[(i + 1) % n] / 4;
]]

-- Generates the problem `p` with these keys.
function kernels.compile(keys, ...)
  local all = tablex.update({ name = "p", N = N }, keys)
  for _, more in ipairs({ ... }) do
    tablex.update(all, more)
  end
  all.N = all.N or nil -- false leaves it out
  return problems.with_files({ ["p.lua"] = "return " .. pretty.write(all, "") }, function(folder)
    local problem = merkgen.load(path.join(folder, "p.lua"))
    return merkgen.compile(problem), problem
  end)
end

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex(command)
  assert(ok, command .. "\n" .. complaint)
  return printed
end

-- The numbers that the probe prints for each line of arguments. Both compilers must be content.
function kernels.probe(compiled, flags, runs, probe)
  return problems.with_files({}, function(folder)
    merkgen.write(compiled.files, folder)
    local sources = ("-I%s %s/p.c tests/support/%s.c"):format(
      folder,
      folder,
      probe or "kernel_probe"
    )
    succeed(("clang %s -fsyntax-only %s/p.c"):format(STRICT, folder))
    succeed(("gcc %s %s %s -o %s/probe -lm"):format(STRICT, flags, sources, folder))
    return tablex.imap(function(run)
      local numbers, variables = {}, run:match("^OMP%S+") or ""
      local command = ("%s %s/probe %s"):format(variables, folder, run:sub(#variables + 1))
      for line in succeed(command):gmatch("%S+") do
        numbers[#numbers + 1] = assert(tonumber(line), line)
      end
      return numbers
    end, runs)
  end)
end

-- The largest |a - b| / (1 + |b|) over the numbers of b.
function kernels.difference(a, b)
  local largest = 0
  for k, value in ipairs(b) do
    largest = worse(largest, math.abs(a[k] - value) / (1 + math.abs(value)))
  end
  return largest
end

return kernels
