-- No wrong answer with status OK: the seeded families of tests/c/families_test.c, on the kernels,
-- methods and number types that it leaves out. FAMILY_CASES and FAMILY_SEED work as they do there.
local family_problem = require("slow.families.problem")
local merkgen = require("merkgen")
local pretty = require("pl.pretty")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local CASES, SEED = os.getenv("FAMILY_CASES") or 12, os.getenv("FAMILY_SEED") or 0
local MOST_ERROR = 100 -- tolerances
local SOURCES = "tests/slow/families/probe.c tests/c/support/families.c"

local function succeed(command)
  local ok, _, printed, complaint = utils.executeex(command)
  assert(ok, command .. "\n" .. complaint)
  return printed
end

local function probe_lines(keys)
  local file = { ["p.lua"] = "return " .. pretty.write(keys) }
  return problems.with_files(file, function(folder)
    local problem = merkgen.load(folder .. "/p.lua")
    merkgen.write(merkgen.compile(problem).files, folder)
    local defines = (keys.equations and " -DBY_EQUATIONS" or "")
      .. (keys.inner == "implicit" and " -DIMPLICITLY" or "")
      .. (keys.scalar and " -DIN_" .. keys.scalar:upper() or "")
    local build = "gcc -O1%s -I%s %s %s/p.c -o %s/probe -lm"
    succeed(build:format(defines, folder, SOURCES, folder, folder))
    local command = ("%s/probe %s %d %d"):format(folder, keys.method:match("%d"), SEED, CASES)
    return utils.split(succeed(command), "\n")
  end)
end

local function holds(title, base, keys)
  it(("are right or refused: %s, %s"):format(title, keys.method), function()
    local all = tablex.update(tablex.update({ name = "p", inner = "exact" }, base), keys)
    local lines, wrong, refused = probe_lines(all), {}, {}
    for _, line in ipairs(lines) do
      local _, _, status, _, worst = table.unpack(utils.split(line))
      if status ~= "0" then
        refused[#refused + 1] = line
      elseif (tonumber(worst) or math.huge) > MOST_ERROR then
        wrong[#wrong + 1] = line
      end
    end
    assert.equal(9 * CASES, #lines)
    assert.equal("", table.concat(wrong, "\n"))
    assert(#refused <= #lines / 20, table.concat(refused, "\n"))
  end)
end

describe("the families", function()
  local blocks, band = family_problem.copies(8), family_problem.copies(24, true)
  local system, ring = family_problem.equations(), family_problem.equations(8)

  holds("small blocks", blocks, { method = "krogstad4", kernel = "propagator" })
  holds("a band by polynomials", band, { method = "merk5s", kernel = "polynomial" })
  holds("a band by rational solves", band, { method = "merk4", kernel = "rational" })
  holds("a band by auto", band, { method = "merk6s" })
  holds("complex", family_problem.copies(1), { method = "merk4", scalar = "complex" })
  holds("float", family_problem.copies(1), { method = "merk4", scalar = "float" })
  holds("fields by transforms", ring, { method = "merk4", kernel = "transform" })
  holds("fields as Fourier series", ring, { method = "krogstad4", space = "fourier" })
  for _, method in ipairs({ "merb3", "merb4", "merb5", "merb6s" }) do
    holds("a small system", system, { method = method })
  end
  holds("a small system in micro steps", system, { method = "merb4", inner = "rk4" })
  holds("a small system by implicit solves", system, { method = "merb6s", inner = "implicit" })
  holds("a band by implicit solves", band, { method = "merk4", inner = "implicit" })
  holds("fields", ring, { method = "merb5", kernel = "polynomial" })
end)
