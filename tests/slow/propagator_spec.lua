-- The propagator in each of its layouts: against closed forms at extreme norms, and against finely
-- subcycled `stages` on seeded random L.
local kernels = require("support.kernels")
local tablex = require("pl.tablex")

local SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all"
local ROUND_OFF = 1 -- as the probe prints that status

-- A 3 by 3 block of parameters: written out, in lanes, and in panels beside a larger block.
local BLOCK, PARAMETERS = {}, {}
for k = 1, 9 do
  BLOCK[k], PARAMETERS["a" .. k] = { (k + 2) // 3, (k - 1) % 3 + 1, "a" .. k }, 1
end
local BESIDE = tablex.deepcopy(BLOCK)
for i = 4, 16 do
  tablex.insertvalues(BESIDE, { { i, i, -1 }, { i + 1, i, 1 } })
end
local LAYOUTS = {
  { dimension = 3, L = { sparse = BLOCK } },
  { dimension = 3, L = { sparse = BLOCK }, unroll = "none" },
  { dimension = 17, L = { sparse = BESIDE } },
}

-- Runs y' = L y for each case: L row by row, "STEP SUBSTEPS END U...", the solution or ROUND_OFF,
-- and the relative error allowed. Output inside a step must not change a bit of the end state.
local function assert_cases(layout, keys, cases)
  local common =
    { N = "(void)out;", parameters = PARAMETERS, inner = "exact", kernel = "propagator" }
  local runs = tablex.imap(function(case)
    local entries = tablex.imap(function(value)
      return ("%.17g"):format(value)
    end, case[1])
    return table.concat(entries, ",") .. " " .. case[2]
  end, cases)
  local n, compiled = layout.dimension, kernels.compile(common, layout, keys)
  for r, found in ipairs(kernels.probe(compiled, "", runs, "maps_probe")) do
    local _, arguments, expected, tolerance = table.unpack(cases[r])
    local label = ("%s at dimension %d, unroll %s"):format(runs[r], n, layout.unroll)
    assert.equal(expected == ROUND_OFF and ROUND_OFF or 0, found[1], label)
    local t_end = tonumber(arguments:match("^%S+ %S+ (%S+)"))
    for row, t in ipairs(expected ~= ROUND_OFF and { 0.74 * t_end, t_end } or {}) do
      for i, value in ipairs(expected(t)) do
        assert.near(value, found[1 + (row - 1) * n + i], tolerance * math.abs(value), label)
      end
    end
    assert.same(tablex.sub(found, n + 2, 2 * n + 1), tablex.sub(found, 2 * n + 3, -1), label)
  end
end

local function pair(a, b, c, d)
  return { a, b, 0, c, d, 0, 0, 0, 0 }
end

local function constantly(values)
  return function()
    return values
  end
end

local DECAY = pair(-1, 0, 1, -2)

local function decayed(t)
  return { 1e23 * math.exp(-t), 1e23 * (math.exp(-t) - math.exp(-2 * t)) }
end

local function extreme_cases()
  local cases = {}
  local function add(...)
    cases[#cases + 1] = { ... }
  end
  -- A deep decay.
  add(DECAY, "50 0 50 1e23", decayed, 1e-12)
  add(DECAY, "0 0 50 1e23", decayed, 1e-12)
  -- A slow decay beside a fast one, in one long step.
  for _, k in ipairs({ 1e4, 1e100, 1e283 }) do
    add(pair(-k, 0, k, -1e-17), "1e17 0 1e17 1", function(t)
      return { 0, math.exp(-t * 1e-17) }
    end, 1e-12)
  end
  -- A Markov cycle keeps its sum, and its transpose keeps a constant.
  for _, run in ipairs({ { 1e6, 1 }, { 1e17, 1 }, { 1e17, 0.3 }, { 1e17, 0 }, { 1e300, 1 } }) do
    local k, arguments = run[1], run[2] .. " 0 1 11"
    add({ -k, 0, 3 * k, k, -2 * k, 0, 0, 2 * k, -3 * k }, arguments, constantly({ 6, 3, 2 }), 1e-12)
    add({ -k, k, 0, 0, -2 * k, 2 * k, 3 * k, 0, -3 * k }, arguments, constantly({ 6, 6, 6 }), 1e-12)
  end
  -- A slow leak from a fast exchange.
  add({ -1e14, 1e14, 0, 1e14, -1e14 - 1, 0, 0, 1, 0 }, "3 0 3 2", function(t)
    return { math.exp(-t / 2), math.exp(-t / 2), 2 - 2 * math.exp(-t / 2) }
  end, 1e-12)
  -- A slow decay in a row with a huge entry, and a fast mixing that grows.
  add(pair(-3, 1e20, 0, -1e10), "1 0 1 1", function(t)
    return { math.exp(-3 * t) }
  end, 1e-12)
  add({ -3, 1e20, 0, 0, -1e10, 0, 0, 2e20, -1 }, "1 0 1 1", function(t)
    return { math.exp(-3 * t) }
  end, 1e-12)
  add(pair(-1e14, 1e14, 1e14, -1e14 + 4), "3 0 3 2", function(t)
    return { math.exp(2 * t), math.exp(2 * t) }
  end, 1e-12)
  -- A rotation that is badly scaled, fast, or too fast.
  for _, k in ipairs({ 1, 1e-100, 1e150 }) do
    add(pair(0, 1 / k, -k, 0), "40 0 40 1", function(t)
      return { math.cos(t), -k * math.sin(t) }
    end, 1e-11)
  end
  add(pair(0, 1e6, -1e6, 0), "1 0 1 1", function(t)
    return { math.cos(1e6 * t), -math.sin(1e6 * t) }
  end, 1e-7)
  for _, run in ipairs({ { 1e17, 1 }, { 1e17, 0 }, { 1e300, 1 }, { 1e13, 1e-3 } }) do
    add(pair(0, run[1], -run[1], 0), run[2] .. " 0 1 1", ROUND_OFF)
  end
  -- A balance with weights, whose sum is not known.
  add(pair(-2e4, 3e4, 4e4, -6e4), "1 0 1 2", constantly({ 1.5, 1 }), 1e-9)
  add(pair(-2e17, 3e17, 4e17, -6e17), "1 0 1 2", ROUND_OFF)
  return cases
end

describe("the propagator's maps", function()
  for _, scalar in ipairs({ "double", "complex" }) do
    it(("are right at extreme norms in %s, or refuse"):format(scalar), function()
      for _, layout in ipairs(LAYOUTS) do
        assert_cases(layout, { scalar = scalar }, extreme_cases())
      end
    end)
  end

  it("keep a deep decay in float", function()
    for k = 1, 2 do
      assert_cases(LAYOUTS[k], { scalar = "float" }, { { DECAY, "50 0 50 1e23", decayed, 2e-5 } })
    end
  end)

  it("are as careful with micro steps", function()
    local keys, run = { inner = "rk4" }, "50 1000000 50 1e23"
    for _, layout in ipairs({ LAYOUTS[1], LAYOUTS[3] }) do
      assert_cases(layout, keys, {
        { DECAY, run, decayed, 1e-11 },
        { pair(-1e12, 2e12, 1e12, -2e12), "0 0 1 3", constantly({ 2, 1 }), 1e-11 },
        { pair(-2e12, 3e12, 4e12, -6e12), "0 0 1 2", ROUND_OFF },
      })
    end
    local function parent(t)
      return { decayed(t)[1] }
    end
    assert_cases(
      { dimension = 1, L = { diagonal = { "a1" } } },
      keys,
      { { DECAY, run, parent, 1e-11 } }
    )
  end)
end)

local function random()
  return math.random(-40, 40) / 16
end

-- An entry of each kind of L, given one random number for the pair (i, j) and (j, i).
local KINDS = {
  function(i, j, r) -- symmetric
    return i == j and -20 * math.abs(r) or r
  end,
  function(i, j, r) -- skew
    return i < j and 3 * r or i > j and -3 * r or 0
  end,
  function(i, j) -- upwind and defective
    return i == j and -9 or i == j + 1 and 9 or 0
  end,
  function(i, j) -- singular
    return (i % 3 - 1.5) * (j % 2 + 1)
  end,
  function(_, _, r) -- growing
    return math.abs(r) + math.abs(random())
  end,
}

-- Blocks of these sizes, of each kind in turn. `place` numbers their rows.
local function random_blocks(sizes, place, scalar)
  local entries, first = {}, 0
  for b, size in ipairs(sizes) do
    for i = 1, size do
      for j = i, size do
        local r, kind = random(), KINDS[b % #KINDS + 1]
        for _, at in ipairs(i == j and { { i, j } } or { { i, j }, { j, i } }) do
          local value = kind(at[1], at[2], r) * math.min(1, 5 / size)
          value = scalar == "complex" and ("%g + %g * I"):format(value, random() / size) or value
          entries[#entries + 1] = { place(first + at[1]), place(first + at[2]), value }
        end
      end
    end
    first = first + size
  end
  return { dimension = first, L = { sparse = entries }, scalar = scalar }
end

local function in_order(i)
  return i
end

local function by_field(i)
  return (i - 1) % 3 * 21 + (i - 1) // 3 + 1
end

local function shuffled(i)
  return i * 17 % 41 + 1
end

local MIXED = { 5, 1, 2, 3, 5, 4, 1, 1, 2, 5, 3, 4, 2, 3 }

describe("the propagator matches stages", function()
  -- stylua: ignore
  for k, case in ipairs({
    { "a diagonal", tablex.new(37, 1), in_order, "merk6", "complex" },
    { "a few blocks", { 2, 1, 3 }, in_order, "merk5", "double" },
    { "many blocks", tablex.new(19, 2), in_order, "merk4", "complex" },
    { "blocks across fields", tablex.new(21, 3), by_field, "krogstad4", "float" },
    { "scattered blocks of mixed sizes", MIXED, shuffled, "merk5s", "double" },
    { "large blocks", { 17, 14, 17, 15, 2 }, in_order, "mis_kw3", "double", "-march=native" },
    { "a dense matrix", { 35 }, in_order, "merk6s", "complex", "-march=native" },
    { "a dense L in plain C", { 18 }, in_order, "merk4", "complex", "-DP_PORTABLE" },
    { "a dense matrix of floats", { 33 }, in_order, "merk3", "float" },
  }) do
    it("on " .. case[1], function()
      math.randomseed(k)
      local keys = random_blocks(case[2], case[3], case[5])
      keys.method, keys.kernel, keys.inner = case[4], "stages", "verner6"
      local is_float, n = keys.scalar == "float", keys.dimension
      local runs = { ("%d 0.15 %d"):format(n, is_float and 20 or 200), n .. " 0.002 7" }
      local expected = kernels.probe(kernels.compile(keys, { unroll = "none" }), "", runs)
      for _, inner in ipairs({ "exact", k % 2 == 1 and "verner6" or nil }) do
        local compiled = kernels.compile(keys, { kernel = "propagator", inner = inner })
        local is_sanitized = k % 2 == 1 and inner == "exact"
        local flags = (case[6] or "") .. " " .. (is_sanitized and SANITIZED or "")
        for r, found in ipairs(kernels.probe(compiled, flags, runs)) do
          assert.equal(#expected[r], #found)
          assert.near(0, kernels.difference(found, expected[r]), is_float and 1e-4 or 1e-11, inner)
        end
      end
    end)
  end
end)

describe("the propagator", function()
  it("gives the same bits with any number of threads", function()
    for _, sizes in ipairs({ { 200 }, tablex.new(4000, 3), tablex.new(33000, 1) }) do
      local keys = random_blocks(sizes, in_order, "double")
      local compiled = kernels.compile(
        keys,
        { method = "merk2", inner = "exact", kernel = "propagator", threads = true }
      )
      local found = kernels.probe(compiled, "-O1 -fopenmp", {
        ("OMP_NUM_THREADS=1 %d 0.05 0"):format(keys.dimension),
        ("OMP_NUM_THREADS=3 %d 0.05 0"):format(keys.dimension),
      })
      assert.is_true(#found[1] > 0)
      assert.equal(0, kernels.difference(found[2], found[1]))
    end
  end)
end)
