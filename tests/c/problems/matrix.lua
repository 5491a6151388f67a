-- Any problem of three components: the test gives L as parameters, and N as a callback.
local parameters, rows = {}, {}
for i = 1, 3 do
  rows[i] = {}
  for j = 1, 3 do
    rows[i][j] = "l" .. i .. j
    parameters[rows[i][j]] = 0
  end
end

return { name = "matrix", dimension = 3, parameters = parameters, L = { dense = rows } }
