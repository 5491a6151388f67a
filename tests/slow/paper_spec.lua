-- The paper's rates of convergence. The references are a closed form and single-rate runs.
local experiments = require("paper.experiments")
local published = require("paper.published")
local rates = require("merkgen.tools.study.rates")

-- On reaction_diffusion the authors' errors stop at 2.373657e-13, the error of their reference (see
-- their last two runs of merk5 in tests/c/reference/authors-runs.csv). The last point of their fit
-- for merk5 is that figure, so to compare rates, our errors must stop there too.
local FLOORS = { reaction_diffusion = 2.373657e-13 }

local function rate_of(experiment)
  local trials = {}
  for k, level in ipairs(experiment.curve.levels) do
    local floor = FLOORS[experiment.row.problem] or 0
    trials[k] = { step = level.best.step, error = math.max(level.best.error, floor) }
  end
  return rates.fit(trials)
end

describe("the published rates", function()
  it("are all 28 of the paper's", function()
    local count = 0
    for _, problem in ipairs(published.PROBLEMS) do
      count = count + #experiments.rows(problem)
    end
    assert.equal(28, count)
  end)

  for _, problem in ipairs(published.PROBLEMS) do
    it("have recomputed values within 0.03 of ours on " .. problem, function()
      experiments.run(experiments.rows(problem), nil, function(done)
        local reference = done[1].subject.session.reference
        assert.not_matches("merk", reference.source)
        assert.is_true(reference.uncertainty < 1e-14 * reference.size)
        for _, experiment in ipairs(done) do
          local row = experiment.row
          local label = ("%s, q = %d, r = %d"):format(row.method, row.stage_order, row.final_order)
          assert.near(row.recomputed_rate, rate_of(experiment), 0.03, label)
        end
      end)
    end)
  end
end)
