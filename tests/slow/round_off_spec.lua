-- The one rule on round-off: a very fast L gives the closed form, or else a refusal.
local kernels = require("support.kernels")
local running = require("support.running")
local tablex = require("pl.tablex")

local ROUND_OFF = 1 -- as the probe prints that status

local BALANCE = "a' = -2 * k * a + 3 * k * b; b' = 4 * k * a - 6 * k * b"
local TURN = "a' = k * b; b' = -k * a"

-- From (2, 0) at t = 0, to t = 1.
local function balanced()
  return { 1.5, 1 }
end

local function turned(k)
  return { 2 * math.cos(k), -2 * math.sin(k) }
end

-- Each case has k, the step, and the error allowed unless it must be refused.
local function assert_runs(equations, method, solution, cases)
  local keys = { N = false, equations = equations, parameters = { k = 1 }, inner = "exact" }
  local runs = tablex.imap(function(case)
    return ("%.17g %g 0 1 2"):format(case[1], case[2])
  end, cases)
  local compiled = kernels.compile(keys, { method = method })
  for r, found in ipairs(kernels.probe(compiled, "", runs, "maps_probe")) do
    local allowed = cases[r][3]
    assert.equal(allowed and 0 or ROUND_OFF, found[1], runs[r])
    for i, value in ipairs(allowed and solution(cases[r][1]) or {}) do
      assert.near(value, found[3 + i], allowed, runs[r])
    end
  end
end

describe("the rule on round-off", function()
  it("guards a MERB method's fast balance", function()
    assert_runs(BALANCE, "merb4", balanced, {
      { 1e6, 0.5, 1e-8 },
      { 1e13, 0.5 },
      { 1e17, 0.5 },
      { 1.37e18, 0.5 }, -- whose increment cancels to nothing
      { 1.37e80, 0.5 },
      { 1e6, 0, 1e-8 },
      { 1e17, 0, 1e-8 },
    })
  end)

  for _, method in ipairs({ "merk4", "merb4" }) do
    it("lets a fast turn run while its error is within the tolerance: " .. method, function()
      assert_runs(TURN, method, turned, { { 1e9, 0.1, 1e-6 }, { 1e13, 0.1 }, { 1e17, 0 } })
    end)

    it("holds for each member of a batch: " .. method, function()
      local keys = [[ batch = true, equations = "%s", parameters = { k = 1 }, inner = "exact",
        initial = { a = 2, b = 0 }, time = { 0, 1 } ]]
      local command = "run p.lua --step 0.1 --sweep k=%s:3 --method " .. method
      local mild = running.on_problem(keys:format(TURN), command:format("1e3:1e9"))
      assert.equal(0, mild.status)
      local rows = running.rows(mild.output)
      assert.equal(3, #rows)
      for _, row in ipairs(rows) do
        assert.near(turned(row.k)[1], row.a, 1e-6)
        assert.near(turned(row.k)[2], row.b, 1e-6)
      end
      local lost = running.on_problem(keys:format(BALANCE), command:format("1e16:1e17"))
      assert.not_equal(0, lost.status)
      assert.matches("round%-off", lost.errors)
    end)
  end
end)
