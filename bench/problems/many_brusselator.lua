-- examples/brusselator.lua as a batch, with N in C or as equations. batch.mk sets `form`.
local form = "body"

local problem = { name = "many", batch = true, threads = true }
problem.parameters = { a = 1, b = 3.5, eps = 0.01 }
if form == "equations" then
  problem.equations = [[
    u' = a - (w + 1) * u + u^2 * v
    v' = w * u - u^2 * v
    w' = (b - w) / eps - w * u
  ]]
else
  problem.dimension = 3
  problem.L = { diagonal = { 0, 0, "-1 / eps" } }
  problem.N = [[
    out[0] = a - (u[2] + 1) * u[0] + u[0] * u[0] * u[1];
    out[1] = u[2] * u[0] - u[0] * u[0] * u[1];
    out[2] = b / eps - u[2] * u[0];
  ]]
end
return problem
