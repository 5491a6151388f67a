-- The nodes of RK4 are 0, 1/2, 1/2 and 1, so a step jumps in its middle and at its end.
return { name = "mis_rk4", family = "mis", order = 2, tableau = "rk4" }
