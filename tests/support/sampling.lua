-- Draws problems from the whole space of options, by math.random.
local path = require("pl.path")
local tablex = require("pl.tablex")

local sampling = {}

local function pick(...)
  return (select(math.random(select("#", ...)), ...))
end

local function list(count, item)
  return tablex.imap(item, tablex.range(1, count))
end

local function boundary()
  return pick("dirichlet", "neumann", "periodic")
end

local function weights(entry)
  return pick(list(1, entry), list(3, entry), list(5, entry), { 1, -2, 1 }, { 0, 0, 0 }, { 0 })
end

-- Each gives a form and its size.
local FORMS = {
  function(entry)
    local size = pick(1, 2, 3, 14)
    local rows = list(size, function()
      return list(size, entry)
    end)
    return { dense = rows }, size
  end,
  function(entry)
    local size = pick(1, 3, 9, 20, 70)
    return { diagonal = list(size, entry) }, size
  end,
  function(entry)
    local size = pick(1, 4, 15, 70)
    local entries = list(pick(1, size, 2 * size), function()
      return { math.random(size), math.random(size), entry() }
    end)
    return { sparse = entries }, size
  end,
  function(entry)
    local size, shift = pick(6, 70), pick(1, 2)
    local entries = list(size - shift, function(k)
      return { k + shift, k, entry() }
    end)
    return { sparse = entries }, size
  end,
  function(entry)
    return { stencil = weights(entry), boundary = boundary() }, pick(1, 2, 5, 13, 100)
  end,
  function(entry)
    local shape = list(pick(2, 3), function()
      return pick(1, 2, 9)
    end)
    local axes = { x = weights(entry), y = weights(entry), z = shape[3] and weights(entry) }
    axes[pick("x", "y", "z", "none")] = nil
    local size = shape[1] * shape[2] * (shape[3] or 1)
    return { grid = shape, stencil = axes, boundary = boundary() }, size
  end,
}

local function operator(entry)
  local choice = math.random(#FORMS + 4) - #FORMS
  if choice <= 0 then
    return FORMS[#FORMS + choice](entry)
  elseif choice == 1 then
    return "callback", pick(1, 30, "runtime")
  elseif choice == 2 then
    return { stencil = weights(entry), boundary = boundary() }, "runtime"
  end
  local total = 0
  local blocks = list(pick(1, 2, 3, 7), function()
    local form, size = FORMS[math.random(#FORMS)](entry)
    form.size, total = size, total + size
    return form
  end)
  return { blocks = blocks }, total
end

-- Methods that the problem names by these files.
sampling.FILES = {
  ["no_stage.lua"] = 'return { name = "no_stage", order = 1, nodes = {}, groups = {} }',
  ["idle.lua"] = [[return { name = "idle", order = 2, nodes = { c2 = "1/2", c3 = "1/3" },
    groups = { { stages = { 2, 3 } } }, final = { forcing = "N + s / c2 * D2" } }]],
}

local METHODS = { "merk2", "merk3", "merk3q", "merk4", "merk5", "merk6", "mis_kw3" }
tablex.insertvalues(METHODS, { "no_stage.lua", "idle.lua" })
for _, name in ipairs({ "exprk4s6", "mis_three_eighths" }) do
  METHODS[#METHODS + 1] = path.abspath("examples/methods/" .. name .. ".lua")
end
local MIXED = { stages = "ralston2", final = path.abspath("examples/methods/three_eighths.lua") }

-- The keys of a problem. It may ask a kernel for what that cannot serve.
function sampling.problem()
  local keys = {
    name = "p",
    method = pick(table.unpack(METHODS)),
    inner = pick(nil, nil, "euler", "exact", "verner6", MIXED),
    kernel = pick("auto", "stages", "fused", "propagator"),
    unroll = pick("auto", "auto", "full", "none"),
    scalar = pick("double", "float", "complex"),
    threads = pick(true, false, false),
    substeps = pick(nil, nil, 1, 3),
    parameters = pick(nil, { a = 2, b = 0.5 }),
    N = pick(nil, "out[0] = u[0];"),
  }
  local varying, constant = keys.parameters and pick(true, false), pick(true, true, true, false)
  keys.L, keys.dimension = operator(function()
    local value = pick(0, 1, -1, 1e-60, math.random(-99, 99) / 7, math.random(99) / 7)
    value = keys.scalar == "complex" and pick(value, value, "2 * I") or value
    local formula = varying and pick("a", "-b / 3", "sqrt(a) * " .. math.random(9))
    return formula and (constant and pick(value, formula) or formula) or value
  end)
  return keys
end

return sampling
