-- examples/bidirectional.lua as a batch, with N in C or as equations. batch.mk sets `form`.
-- The problem is linear, so without slow() the equations would leave nothing in N.
local form = "body"

local problem = { name = "many", batch = true, threads = true }
problem.parameters = { decay = 1, omega = 100 }
if form == "equations" then
  problem.equations = [[
    u' = omega * v + slow(w)
    v' = -omega * u
    w' = u - slow(decay * w)
  ]]
else
  problem.dimension = 3
  problem.L = { dense = { { 0, "omega", 0 }, { "-omega", 0, 0 }, { 1, 0, 0 } } }
  problem.N = [[
    out[0] = u[2];
    out[1] = 0;
    out[2] = -decay * u[2];
  ]]
end
return problem
