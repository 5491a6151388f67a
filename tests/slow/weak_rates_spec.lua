-- A slow rate beside a far faster one, where rounding L could lose it. Expected values are closed
-- forms.
local running = require("support.running")

local EXCHANGE =
  [[equations = "r = k * (a - b); a' = -r; b' = r - 1e-3 * b", parameters = { k = %g },
  initial = { a = 1, b = 0 }, time = { 0, 4000 }]]
local LINE = [[domain = { x = { from = 0, to = 1, points = %d } }, boundary = "neumann",
  equations = %q, initial = { %s }, time = { 0, %g }]]
local FIELDS = "a' = dx(a, 2) - 1e10 * (a - b); b' = dx(b, 2) + 1e10 * (a - b) - 1e-3 * b"

-- A title, the problem, and the value that every component ends with.
local CASES = {
  { "an exchange at 1e9", EXCHANGE:format(1e9), math.exp(-2) / 2 },
  { "an exchange at 1e12", EXCHANGE:format(1e12), math.exp(-2) / 2 },
  { "an exchange of fields", LINE:format(20, FIELDS, "a = 1, b = 0", 4000), math.exp(-2) / 2 },
  { "a fine diffusion", LINE:format(2000, "u' = dx(u, 2) - 1e-6 * u", "u = 1", 1e6), math.exp(-1) },
  { "a fourth derivative", LINE:format(400, "u' = -dx(u, 4) - u / 70", "u = 1", 70), math.exp(-1) },
  { "an insulated rod", LINE:format(2000, "u' = dx((1 + x) * dx(u))", "u = 'x'", 1e9), 0.5 },
}

describe("a slow rate is kept", function()
  for _, case in ipairs(CASES) do
    for _, method in ipairs({ "merk4", "merb5" }) do
      it(("beside %s, by %s"):format(case[1], method), function()
        local result = running.on_problem(case[2], "run p.lua --outputs 2 --method " .. method)
        assert.equal(0, result.status, result.errors)
        local count = 0
        for value in result.output:match("[^\n]+\n$"):gmatch(",([^,\n]+)") do
          assert.near(case[3], tonumber(value), 2e-5 * case[3])
          count = count + 1
        end
        assert.is_true(count >= 2)
      end)
    end
  end
end)
