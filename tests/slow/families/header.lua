-- For clang-tidy: a header of the shape that problem.lua gives to probe.c.
local parameters = { zero = 0 }
local NAMES = [[kind place width height decay turn rate time_scale size_scale
  l11 l12 l13 l21 l22 l23 l31 l32 l33]]
for name in NAMES:gmatch("%S+") do
  parameters[name] = 1
end
return { dimension = 3, parameters = parameters, L = { diagonal = { -1, -2, -3 } }, N = "callback" }
