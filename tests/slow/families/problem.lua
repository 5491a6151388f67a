-- The problem `p` for probe.c: any case of tests/c/support/families.h, by its parameters.
local tablex = require("pl.tablex")

local problem = {}

-- The N of families.c, for methods and spaces that need formulas.
local EQUATIONS = [[
  s = t / time_scale; a = p / size_scale; b = q / size_scale; speed = size_scale / time_scale
  phase = (s - place) / width
  ramp = kind == 2 ? height * width * (max(phase, 0) + log1p(exp(-abs(phase)))) : 0
  drive = height * (kind == 0 ? s > place : kind == 1 ? max(s - place, 0)
    : kind == 2 ? (1 + tanh(phase / 2)) / 2 : kind == 3 ? 1 - cos(2 * pi * s / width) : 0)
  loss = kind == 7 ? width * (a^2 + b^2) : 0
  push = kind == 4 ? (b < 1 - place ? 1 : height) : kind == 5 ? -exp(a / width) / width
    : kind == 6 ? -max(a, 0) / width^2 : 0
  p' = l11 * p + l12 * q + l13 * r SPREAD + speed * (drive + decay * ramp - loss * a
    + (kind == 4 ? 1 - 5 * height * max(a - place, 0) : 0))
  q' = l21 * p + l22 * q + l23 * r + speed * (push - turn * ramp - loss * b)
  r' = l31 * p + l32 * q + l33 * r + speed * (drive + rate * ramp + (kind == 7 ? height : 0))
]]
local OF_A_CASE = "kind place width height decay turn rate time_scale size_scale"

local function parameters()
  local all = { zero = 0 }
  for name in (OF_A_CASE .. " l11 l12 l13 l21 l22 l23 l31 l32 l33"):gmatch("%S+") do
    all[name] = 1
  end
  return all
end

-- Copies of the case side by side, with N as a callback. If `joined`, L is one band.
function problem.copies(count, joined)
  local entries = {}
  for first = 0, 3 * count - 3, 3 do
    for k = 0, 8 do
      local row, column = k // 3 + 1, k % 3 + 1
      entries[#entries + 1] = { first + row, first + column, "l" .. row .. column }
    end
    entries[#entries + 1] = joined and first > 0 and { first + 1, first, "zero" } or nil
  end
  return {
    N = "callback",
    dimension = 3 * count,
    parameters = parameters(),
    L = { sparse = entries },
  }
end

-- The case as equations; with `points`, as three flat fields on a ring.
function problem.equations(points)
  local keys = {
    parameters = parameters(),
    equations = EQUATIONS:gsub("SPREAD", points and "+ dx(p, 2) / time_scale" or ""),
  }
  local ring = { domain = { x = { from = 0, to = 1, points = points } }, boundary = "periodic" }
  return tablex.update(keys, points and ring or {})
end

return problem
