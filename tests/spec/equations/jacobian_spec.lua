local evaluate = require("merkgen.formula.evaluate")
local formulas = require("support.formulas")
local problems = require("support.problems")

local function load(keys)
  return problems.load(keys, {}, { method = "merb4" })
end

describe("the linearisation of equations", function()
  it("matches difference quotients, for random equations", function()
    math.randomseed(3)
    for _ = 1, 60 do
      local leaves, names = { "u", "v", "t", "a", "2" }, { "u", "v" }
      local rights = { formulas.random(leaves, 3), formulas.random(leaves, 3) }
      local keys = [[ parameters = { a = 0.7, b = 1.3 }, equations = "u' = %s; v' = %s" ]]
      local problem = load(keys:format(table.unpack(rights)))
      local values = { a = 0.7, b = 1.3, u = math.random(), v = -math.random(), t = math.random() }
      local L, parts, got = problem.L, problem.linearisation, { {}, {} }
      for k, value in ipairs(L.values) do
        got[L.rows[k]][names[L.columns[k]]] = type(value) == "number" and value
          or parts.slopes[value.index]
      end
      for row, right in ipairs(rights) do
        got[row].t = parts.drifts and parts.drifts[row]
        for _, name in ipairs({ "u", "v", "t" }) do
          local function at(shift)
            return formulas.in_lua(
              right,
              setmetatable({ [name] = values[name] + shift }, { __index = values })
            )
          end
          local quotient = (at(1e-6) - at(-1e-6)) / 2e-6
          local size = 1 + math.abs(quotient) + math.abs(at(0))
          assert.near(quotient, evaluate.value(got[row][name] or 0.0, values), 1e-6 * size, right)
        end
      end
    end
  end)

  it("holds no zero, and its entries row by row", function()
    local problem = load([[ equations = "u' = v * w; v' = 2 * u; w' = v * w" ]])
    assert.same({ { 1, 1, 2, 3, 3 }, { 2, 3, 1, 2, 3 } }, { problem.L.rows, problem.L.columns })
    assert.equal(5, #problem.linearisation.slopes)
    assert.is_nil(problem.linearisation.drifts)
  end)

  for keys, message in pairs({
    [ [[ scalar = "complex", equations = "u' = I * abs(u) * u" ]] ] = "abs has no complex",
    [ [[ scalar = "complex", equations = "u' = u * conj(u)" ]] ] = "conj has no complex",
    [ [[ equations = "u' = tgamma(u)" ]] ] = "tgamma has no derivative",
    [ [[ L = { diagonal = { -1 } }, dimension = 1, N = "out[0] = 1;" ]] ] = "C code does not give",
  }) do
    it("is refused: " .. message, function()
      assert.matches(message, problems.refusal(load, keys))
    end)
  end
end)
