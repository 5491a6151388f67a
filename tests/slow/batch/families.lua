-- Any L of three rows, and the N of the case that `member` picks from those behind `user`.
local parameters, rows = { member = 0 }, { {}, {}, {} }
for k = 0, 8 do
  local name = ("l%d%d"):format(k // 3, k % 3)
  parameters[name], rows[k // 3 + 1][k % 3 + 1] = 0, name
end
return {
  name = "p",
  batch = true,
  inner = "exact",
  dimension = 3,
  parameters = parameters,
  L = { dense = rows },
  prelude = '#include "families.h"',
  N = "case_slow((const family_case *)user + (int)member, t, u, out);",
}
