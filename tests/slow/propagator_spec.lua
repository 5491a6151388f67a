-- The propagator in each of its layouts: against closed forms at extreme norms, and against finely
-- subcycled `stages` on seeded random L.
local kernels = require("support.kernels")
local tablex = require("pl.tablex")

local SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all"
local ROUND_OFF = 1 -- as the probe prints that status

-- A dense block, as entries from row and column `first` on.
local function entries_of(rows, first, entries)
  for i, row in ipairs(rows) do
    for j, value in ipairs(row) do
      entries[#entries + 1] = value ~= 0 and { first + i - 1, first + j - 1, value } or nil
    end
  end
  return entries
end

-- A large block beside the one under test puts both in panels.
local function beside_large_block(rows)
  local entries = entries_of(rows, 1, {})
  for i = #rows + 1, #rows + 13 do
    tablex.insertvalues(entries, { { i, i, -1 }, { i + 1, i, 1 } })
  end
  return { dimension = #rows + 14, L = { sparse = entries } }
end

-- Calls `check` with a function that runs y' = L y, once for each way of keeping maps.
local function for_each_layout(rows, keys, check)
  local small = { dimension = #rows, L = { dense = rows } }
  local common =
    { N = "(void)out;", parameters = { k = 1 }, inner = "exact", kernel = "propagator" }
  for _, layout in ipairs({
    small,
    tablex.union(small, { unroll = "none" }),
    beside_large_block(rows),
  }) do
    local compiled, n = kernels.compile(common, layout, keys), layout.dimension
    local runs, checks = {}, {}
    check(function(arguments, expected, tolerance)
      runs[#runs + 1], checks[#runs + 1] = arguments, { expected, tolerance }
    end)
    for r, found in ipairs(kernels.probe(compiled, "", runs, "maps_probe")) do
      local expected, tolerance = table.unpack(checks[r])
      local label = ("%s at dimension %d, unroll %s"):format(runs[r], n, layout.unroll)
      assert.equal(expected == ROUND_OFF and ROUND_OFF or 0, found[1], label)
      local t_end = tonumber(runs[r]:match("^%S+ %S+ %S+ (%S+)"))
      for row, t in ipairs(expected ~= ROUND_OFF and { 0.74 * t_end, t_end } or {}) do
        for i, value in ipairs(expected(t)) do
          assert.near(value, found[1 + (row - 1) * n + i], tolerance * math.abs(value), label)
        end
      end
      assert.same(tablex.sub(found, n + 2, 2 * n + 1), tablex.sub(found, 2 * n + 3, -1), label)
    end
  end
end

local function decay_chain(t)
  return { 1e23 * math.exp(-t), 1e23 * (math.exp(-t) - math.exp(-2 * t)) }
end

describe("the propagator's maps", function()
  for scalar, tolerance in tablex.sort({ double = 1e-12, complex = 1e-12, float = 2e-5 }) do
    it(("keep a deep decay in %s"):format(scalar), function()
      for_each_layout({ { -1, 0 }, { 1, "-2 * k" } }, { scalar = scalar }, function(expect)
        expect("1 50 0 50 1e23", decay_chain, tolerance)
        expect("1 0 0 50 1e23", decay_chain, tolerance)
      end)
    end)
  end

  it("keep a deep decay with micro steps", function()
    for _, rows in ipairs({ { { -1, 0 }, { 1, "-2 * k" } }, { { -1, 0 }, { 0, "-k" } } }) do
      for_each_layout(rows, { inner = "rk4" }, function(expect)
        expect("1 50 1000000 50 1e23", function(t)
          return { decay_chain(t)[1], rows[2][1] * decay_chain(t)[2] }
        end, 1e-11)
      end)
    end
  end)

  it("keep a slow decay beside a fast one, in one long step", function()
    for_each_layout({ { "-k", 0 }, { "k", -1e-17 } }, {}, function(expect)
      for _, k in ipairs({ "1e4", "1e100", "1e283" }) do
        expect(k .. " 1e17 0 1e17 1", function(t)
          return { 0, math.exp(-t * 1e-17) }
        end, 1e-12)
      end
    end)
  end)

  it("keep the sum of a Markov chain, and of its transpose", function()
    local cycle = { { "-k", 0, "3 * k" }, { "k", "-2 * k", 0 }, { 0, "2 * k", "-3 * k" } }
    local transposed = { { "-k", "k", 0 }, { 0, "-2 * k", "2 * k" }, { "3 * k", 0, "-3 * k" } }
    for rows, steady in pairs({ [cycle] = { 6, 3, 2 }, [transposed] = { 6, 6, 6 } }) do
      for_each_layout(rows, { scalar = rows == cycle and "double" or "complex" }, function(expect)
        for _, run in ipairs({ "1e6 1", "1e17 1", "1e17 0.3", "1e17 0", "1e300 1" }) do
          expect(run .. " 0 1 11", function()
            return steady
          end, 1e-12)
        end
      end)
    end
  end)

  it("keep a slow leak from a fast exchange", function()
    local rows = { { "-k", "k", 0 }, { "k", "-k - 1", 0 }, { 0, 1, 0 } }
    for_each_layout(rows, {}, function(expect)
      expect("1e14 3 0 3 2", function(t)
        return { math.exp(-t / 2), math.exp(-t / 2), 2 - 2 * math.exp(-t / 2) }
      end, 1e-12)
    end)
  end)

  it("do not mind how L is scaled", function()
    for_each_layout({ { 0, "1 / k" }, { "-k", 0 } }, {}, function(expect)
      for _, k in ipairs({ 1, 1e-100, 1e150 }) do
        expect(("%g 40 0 40 1"):format(k), function(t)
          return { math.cos(t), -k * math.sin(t) }
        end, 1e-11)
      end
    end)
  end)

  it("follow a fast rotation, and refuse one that round-off would swamp", function()
    for_each_layout({ { 0, "k" }, { "-k", 0 } }, {}, function(expect)
      expect("1e6 1 0 1 1", function(t)
        return { math.cos(1e6 * t), -math.sin(1e6 * t) }
      end, 1e-7)
      for _, run in ipairs({ "1e17 1", "1e17 0", "1e300 1", "1e13 1e-3" }) do
        expect(run .. " 0 1 1", ROUND_OFF)
      end
    end)
  end)

  it("refuse a weighted balance that round-off would swamp", function()
    for_each_layout({ { "-2 * k", "3 * k" }, { "4 * k", "-6 * k" } }, {}, function(expect)
      expect("1e4 1 0 1 2", function()
        return { 1.5, 1 }
      end, 1e-9)
      expect("1e17 1 0 1 2", ROUND_OFF)
    end)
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
    { "large blocks", { 17, 14, 17, 15, 16, 2 }, in_order, "mis_kw3", "double", "-march=native" },
    { "a dense matrix", { 35 }, in_order, "merk6s", "complex", "-march=native" },
    { "a dense matrix in plain C", { 18 }, in_order, "merk4", "complex", "-DP_PORTABLE" },
    { "a dense matrix of floats", { 33 }, in_order, "merk3", "float" },
  }) do
    it("on " .. case[1], function()
      math.randomseed(k)
      local keys = random_blocks(case[2], case[3], case[5])
      keys.method, keys.kernel, keys.inner = case[4], "stages", "verner6"
      local is_float, n = keys.scalar == "float", keys.dimension
      local runs = { ("%d 0.15 %d"):format(n, is_float and 20 or 200), n .. " 0.002 7" }
      local expected = kernels.probe(kernels.compile(keys, { unroll = "none" }), "", runs)
      for _, inner in ipairs({ "exact", "verner6" }) do
        local compiled = kernels.compile(keys, { kernel = "propagator", inner = inner })
        local flags = (inner == "exact" and SANITIZED or "") .. " " .. (case[6] or "")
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
