-- The rational kernel against closed forms, and against finely subcycled `stages`.
local kernels = require("support.kernels")
local merkgen = require("merkgen")
local problems = require("support.problems")
local tablex = require("pl.tablex")
local utils = require("pl.utils")

local STRICT = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"
local PARAMETERS = { a = 0, b = 0, c = 0, d = 0, e = 0 }
local EXACT = { parameters = PARAMETERS, inner = "exact", kernel = "rational" }
local SUBCYCLED = { parameters = PARAMETERS, inner = "verner6", kernel = "stages", unroll = "none" }
local NO_N = "for (size_t i = 0; i < n; ++i) out[i] = 0;"

local function line_of(case)
  local span = case.span
  local numbers = { case.size }
  for k = 1, 5 do
    numbers[k + 1] = case.weights[k] or 0
  end
  tablex.insertvalues(numbers, { case.step or 0, case.tolerance or 1e-6, case.substeps or 0 })
  tablex.insertvalues(numbers, { 0.13 * span, 0.77 * span, span })
  return table.concat(tablex.imap(utils.bind1(string.format, "%.17g"), numbers), " ")
    .. " "
    .. table.concat(tablex.imap(utils.bind1(string.format, "%.17g"), case.initial), " ")
end

-- For each case: { status, solves, states }.
local function run(keys, more, flags, cases)
  local files = kernels.compile({ dimension = "runtime" }, keys, more).files
  local input = table.concat(tablex.imap(line_of, cases), "\n")
  return problems.with_files({ input = input }, function(folder)
    merkgen.write(files, folder)
    local fixture = "tests/slow/fixtures/rational.c"
    local command = table
      .concat({
        ("clang %s -fsyntax-only @/p.c"):format(STRICT),
        ("gcc %s %s -I@ @/p.c %s -o @/p -lm"):format(STRICT, flags, fixture),
        "@/p <@/input",
      }, " && ")
      :gsub("@", folder)
    local ok, _, printed, complaint = utils.executeex("(" .. command .. ")")
    assert(ok, complaint)
    local results = {}
    for line in printed:gmatch("[^\n]+") do
      local numbers = tablex.imap(tonumber, utils.split(line))
      local status, solves = table.remove(numbers, 1), table.remove(numbers, 1)
      local name =
        files[1].text:match("P_([%u_]+) = " .. tostring(status):gsub("%-", "%%-") .. "%D")
      results[#results + 1] = { status = name, solves = solves, states = numbers }
    end
    assert.equal(#cases, #results)
    return results
  end)
end

local function noise(count)
  local values = {}
  for i = 1, count do
    values[i] = 2 * math.random() - 1
  end
  return values
end

-- Five-point stencils of each kind that an exact kernel must serve.
local KINDS = {
  symmetric = function(w)
    return { -w / 12, 4 * w / 3, -2.5 * w, 4 * w / 3, -w / 12 }
  end,
  skew = function(w)
    return { 0, -w / 8, 0, w / 8, 0 }
  end,
  upwind = function(w)
    return { 0, w / 4, -w / 4, 0, 0 }
  end,
  singular = function(w)
    return { -w / 4, w, -1.5 * w, w, -w / 4 }
  end,
  defective = function(w)
    return { 0, 0, -1, w / 20, 0 }
  end,
  growing = function(w)
    return { 0, w, 6 - 2 * w, w, 0 }
  end,
  advective = function(w)
    return { 0, 1.2 * w, -2 * w, 0.8 * w, 0 }
  end,
}

local function random_cases(sizes, parts)
  local cases, names = {}, tablex.keys(KINDS)
  table.sort(names)
  math.randomseed(12)
  for _, name in ipairs(names) do
    for _, size in ipairs(sizes) do
      cases[#cases + 1] = {
        title = name .. " of " .. size,
        size = size,
        weights = KINDS[name](10 + 90 * math.random()),
        initial = noise(size * parts),
        span = 0.25,
        step = 0.1,
        substeps = 300,
      }
    end
  end
  return cases
end

local function expect_agreement(keys, flags, sizes, limit)
  local cases = random_cases(sizes, keys.scalar == "complex" and 2 or 1)
  local fine = tablex.union(SUBCYCLED, { scalar = keys.scalar == "float" and "double" or nil })
  local expected = run(keys, fine, "-O1", cases)
  for k, result in ipairs(run(keys, EXACT, flags, cases)) do
    local difference = kernels.difference(result.states, expected[k].states)
    assert.equal("OK", result.status, cases[k].title)
    assert(difference < limit, ("%s is off by %g"):format(cases[k].title, difference))
  end
end

local function stencil(boundary, size, weights)
  return { stencil = weights or { "a", "b", "c", "d", "e" }, boundary = boundary, size = size }
end

describe("the rational kernel agrees with micro steps", function()
  it("on a ring of any size", function()
    expect_agreement({ L = stencil("periodic") }, "-O1 -march=native", { 1, 2, 3, 6, 151 }, 1e-9)
  end)

  it("on blocks with every kind of end, in plain C", function()
    local blocks = {
      stencil("dirichlet", 20),
      stencil("neumann", 21),
      { diagonal = { "c", -3 } },
      stencil({ low = "odd", high = "even" }, 17),
      { dense = { { "c", "d" }, { "b", "c" } } },
    }
    local keys = { dimension = 62, L = { blocks = blocks }, method = "merk6s", threads = true }
    expect_agreement(keys, "-O1 -DP_PORTABLE -fopenmp -fsanitize=address,undefined", { 62 }, 1e-9)
  end)

  it("on two stored fields with varying entries, in complex numbers", function()
    local entries = {}
    for i = 1, 60 do
      local first, point, scale = (i - 1) // 30 * 30, (i - 1) % 30, 1 + math.sin(i) / 2
      for offset, weight in pairs({ [-1] = "b", [0] = "(a + c + e)", [1] = "d" }) do
        local value = ("%s * %.3f * (1 + 0.3 * I)"):format(weight, scale)
        entries[3 * i - 1 + offset] = { i, first + (point + offset) % 30 + 1, value }
      end
    end
    for i = 1, 60 do
      entries[#entries + 1] = { i, (i + 29) % 60 + 1, i > 30 and -2 or 1 }
    end
    local keys = { dimension = 60, scalar = "complex", L = { sparse = entries }, method = "merk3" }
    expect_agreement(keys, "-O1", { 60 }, 1e-9)
  end)

  it("in float, with a method that starts from its stages", function()
    local keys = { scalar = "float", L = stencil("dirichlet"), method = "mis_kw3" }
    expect_agreement(keys, "-O0", { 40 }, 2e-5)
  end)
end)

describe("the rational kernel on cosines between mirrored ends", function()
  -- The stencil is `second` times the second difference, less `fourth` times the fourth.
  local function cosines(size, second, fourth, span, step, tolerance)
    local weights = { -fourth, second + 4 * fourth, -2 * second - 6 * fourth }
    weights[4], weights[5] = weights[2], weights[1]
    local case = { size = size, weights = weights, span = span, step = step, tolerance = tolerance }
    local function state(t, into)
      for i = 0, size - 1 do
        local sum = 0
        for _, mode in ipairs({ 0, 1, 3, size - 2 }) do
          local angle = math.pi / (size - 1)
          local root = 4 * math.sin(mode * angle / 2) ^ 2
          local phase = angle * (mode * i % (2 * size - 2))
          sum = sum + math.exp(-t * root * (second + fourth * root)) * math.cos(phase)
        end
        into[#into + 1] = sum
      end
      return into
    end
    case.initial = state(0, {})
    case.expected = state(span, state(0.77 * span, state(0.13 * span, {})))
    return case
  end

  local function run_all(cases, weights, flags)
    return run({ L = stencil("neumann", nil, weights), N = NO_N }, EXACT, flags, cases)
  end

  local function expect_right(cases, results)
    for k, case in ipairs(cases) do
      local difference = kernels.difference(results[k].states, case.expected)
      local limit = case.step and 2e-11 or case.tolerance
      assert.equal("OK", results[k].status, k)
      assert(difference < limit, ("case %d is off by %g"):format(k, difference))
    end
  end

  it("is right at any stiffness, for the same work, and refuses what is not its own", function()
    local cases = {}
    for _, power in ipairs({ 3, 13, 23, 33, 43 }) do
      cases[#cases + 1] = cosines(2001, 2 ^ power, 0, 1, 0.5)
    end
    tablex.insertvalues(cases, {
      cosines(20001, 2 ^ 27, 0, 1, 1),
      cosines(20001, 2 ^ 27, 0, 1, nil, 1e-11),
      cosines(300, 2 ^ 13, 0, 1, nil, 1e-4),
      cosines(300, 2 ^ 13, 0, 1, nil, 1e-10),
      cosines(30, 1, 0, -1, 0.5),
    })
    local served = #cases
    local backward = cosines(50, 2 ^ 13, 0, -1, 0.5)
    local refused = {
      backward,
      tablex.union(backward, { span = 1, weights = { 0, -1e4, 0, 1e4 } }),
      tablex.union(backward, { span = 1, weights = { 0, 1, 600, 1 } }),
      tablex.union(backward, { span = 1, step = 0, weights = { 0, -1e6, 0, 1e6 } }),
    }
    local all = tablex.insertvalues(tablex.copy(cases), refused)
    local results = run_all(all, { "b", "c", "d" }, "-O1")
    expect_right(cases, results)
    assert.equal(results[1].solves, results[5].solves)
    for k = served + 1, #all do
      assert.equal("ERROR_SPECTRUM", results[k].status, k)
    end
  end)

  it("is right for a stiff fourth derivative", function()
    local cases = { cosines(200, 0, 2 ^ 23, 1, 0.5), cosines(3000, 2 ^ 10, 2 ^ 38, 1, 0.5) }
    expect_right(cases, run_all(cases, nil, "-O2 -march=native -ffp-contract=fast"))
  end)
end)

describe("the rational kernel", function()
  it("follows a deep decay", function()
    local keys = { dimension = 2, L = { dense = { { "a", 0 }, { "b", "c" } } }, N = NO_N }
    local case = { size = 2, weights = { -1, 1, -2 }, initial = { 1e23, 0 }, span = 50 }
    local cases = { case, tablex.union(case, { step = 50 }) }
    for _, result in ipairs(run(keys, EXACT, "-O0", cases)) do
      assert.near(1e23 * math.exp(-50), result.states[5], 1e-6)
      assert.near(1e23 * math.exp(-50), result.states[6], 1e-6)
    end
  end)

  it("names another kernel for an L with no band", function()
    local second = { 1, -2, 1 }
    local grid = { grid = { 4, 4 }, stencil = { x = second, y = second }, boundary = "periodic" }
    local ok, mistake = pcall(kernels.compile, { dimension = 16, L = grid }, EXACT)
    assert.is_false(ok)
    assert.matches('no band.*"polynomial"', tostring(mistake))
  end)
end)
