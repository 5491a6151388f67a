local running = require("support.running")

describe("many entries of one shape", function()
  it("keep their own numbers in the loop that loads them", function()
    local keys = [[dimension = 24, scalar = "complex", parameters = { a = 2 }, inner = "exact",
      N = "for (size_t i = 0; i < n; ++i) out[i] = 0;", time = { 0, 1 },
      initial = { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 },
      L = { diagonal = (function()
        local entries = {}
        for k = 1, 24 do
          local shape = "a < %d ? -(a + %d)^%d / 999 : (0.5 + %d * I) / a"
          entries[k] = shape:format(k, k, 2 + k % 2, k)
        end
        return entries
      end)() }]]
    local rows = running.rows(running.on_problem(keys, "run p.lua --set a=10").output)
    for k = 1, 24 do
      local expected = k > 10 and math.exp(-(10 + k) ^ (2 + k % 2) / 999)
        or math.exp(0.05) * math.cos(k / 10)
      assert.near(expected, rows[#rows][("u%d_re"):format(k - 1)], 1e-10)
    end
  end)
end)
