local merkgen = require("merkgen")
local running = require("support.running")
local utils = require("pl.utils")

local BRUSSELATOR = [=[
  parameters = { a = 1, b = 3.5, eps = 0.01 },
  equations = [[
    growth = u^2 * v
    u' = a - (w + 1) * u + growth
    v' = w * u - growth
    w' = (b - w) / eps - w * u
  ]],
  initial = { u = 1.2, v = 3.1, w = 3 }, time = { 0, 2 },
]=]

local function last_row(keys, flags)
  local result = running.on_problem(keys, "run p.lua " .. flags)
  assert.equal(0, result.status, result.errors)
  local rows = running.rows(result.output)
  return rows[#rows]
end

describe("equations", function()
  for name, keys in pairs({
    brusselator = BRUSSELATOR,
    bidirectional = [[equations = "u' = 100 * v + slow(w); v' = -100 * u; w' = u - slow(w)",
      initial = { u = "9001 / 10001", v = "-100000 / 10001", w = 1000 }, time = { 0, 2 },]],
    one_directional = [[equations = "u' = -50 * v; v' = 50 * u; w' = u + v - slow(w)",
      initial = { u = 1, v = 0, w = 2 }, time = { 0, 1 },]],
  }) do
    it("give the numbers of examples/" .. name .. ".lua, to the last bit", function()
      local flags = " --inner rk4 --kernel stages --step 0.025 --substeps 25"
      local rows = running.rows(running.merkgen("run examples/" .. name .. ".lua" .. flags).output)
      assert.same(rows[#rows], last_row(keys, flags))
    end)
  end

  it("keep their parameters, in L and in the initial values too", function()
    local keys = [[parameters = { k = 1, n = 2 }, equations = "x' = v; v' = -k^n * x",
      initial = { x = 0, v = "k" }, time = { 0, 1 }]]
    assert.near(math.sin(60), last_row(keys, "--set k=60").x, 1e-9)
  end)

  it("in float may use names that C has taken, and are studied against formulas", function()
    local keys = [[scalar = "float", parameters = { pow = 2 }, time = { 0, 1 },
      equations = "I' = -I^pow; out' = -out + int; int = exp(-t); exp' = 2 * t",
      initial = { I = 1, out = 0, exp = 0 },
      exact = { I = "1 / (1 + t)", out = "t * int", exp = "t^2" }]]
    local row = last_row(keys, "--rtol 1e-5 --atol 1e-5")
    assert.near(0.5, row.I, 1e-4)
    assert.near(math.exp(-1), row.out, 1e-4)
    local study = running.on_problem(keys, "study p.lua --method merk2")
    assert.equal(0, study.status, study.errors)
    assert.matches("exact", study.output .. study.errors)
  end)

  it("that are complex turn as |z|^2 says", function()
    local keys = [[scalar = "complex", equations = "z' = I * (4 * z + abs(z)^2 * z)",
      initial = { z = 2 }, time = { 0, 1 }]]
    local row = last_row(keys, "--rtol 1e-9")
    assert.near(2 * math.cos(8), row.z_re, 1e-6)
    assert.near(2 * math.sin(8), row.z_im, 1e-6)
  end)

  it("are shown and written as docs/equations.md says", function()
    local manual = utils.readfile("docs/equations.md")
    running.with_problem(BRUSSELATOR, function(command, folder)
      assert.equal(
        manual:match("show bruss.lua\nbruss(.-)```"),
        command("show p.lua").output:sub(2)
      )
      local source = merkgen.compile(merkgen.load(folder .. "/p.lua")).files[2].text
      assert.matches(manual:match("```c\n(.-)```"), (source:gsub("\n +", "\n")), 1, true)
    end)
  end)
end)
