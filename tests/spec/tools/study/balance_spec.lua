-- The search for m, on errors that follow a formula.
local balance = require("merkgen.tools.study.balance")
local problems = require("support.problems")

local PROBLEM = problems.load("dimension = 1, L = { diagonal = { -1 } }")

-- The integrator's own choice is m = 6, which takes 68 evaluations a step with merk4 and rk4.
local function subject_with(error_at)
  local reference = { size = 1, epsilon = 1e-16, uncertainty = 1e-15 }
  local subject =
    { problem = PROBLEM, session = { reference = reference, effort = { time_limit = 1 } } }
  function subject.trial(_, step, m)
    local error = error_at(m or 6)
    return { step = step, substeps = m, error = error, steps = 1, fast_evals = 68, seconds = 0 }
  end
  return subject
end

local function best_for(error_at)
  local subject = subject_with(error_at)
  local resolved = balance.resolve(subject, 0.1)
  return balance.best(subject, resolved).substeps, resolved.error
end

describe("the best m", function()
  it("is the first at which the fast error is below the slow one", function()
    for crossing, expected in pairs({ [0.5] = 1, [2.5] = 3, [45] = 50, [3000] = 3500 }) do
      local best, slow = best_for(function(m)
        return 1e-6 * (1 + (crossing / m) ^ 4)
      end)
      assert.equal(expected, best)
      assert.near(1e-6, slow, 1e-8)
    end
  end)

  it("is the first that is stable, where accuracy asks no more", function()
    assert.equal(5, (best_for(function(m)
      return m < 4 and math.huge or 1e-6
    end)))
  end)

  it("is the first that reaches the floor, where there is no slow error", function()
    assert.equal(3500, (best_for(function(m)
      return m ^ -4
    end)))
  end)
end)
