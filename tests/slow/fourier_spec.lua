-- The C for space = "fourier": its L u + N on random equations, published runs, and closed forms.
local compilers = require("support.compilers")
local merkgen = require("merkgen")
local problems = require("support.problems")
local running = require("support.running")
local tablex = require("pl.tablex")
local utils = require("pl.utils")
local waves = require("support.waves")

local RELEASED_MACRO = "-DP_PLANNING=FFTW_ESTIMATE" -- which old builds still define

-- What a program in fixtures/ prints when it is linked with the problem that has these keys.
local function printed_by(fixture, keys)
  local compiled = merkgen.compile(problems.load(keys, nil, { inner = "exact" }))
  assert.equal("", compilers.complaints(compiled.files))
  return problems.with_files({}, function(folder)
    merkgen.write(compiled.files, folder)
    local command =
      "(gcc -fsanitize=address %s -I@ @/p.c tests/slow/fixtures/%s -o @/main -l%s && @/main)"
    command = command:format(RELEASED_MACRO, fixture, table.concat(compiled.libraries, " -l"))
    local ok, _, printed, complaint = utils.executeex((command:gsub("@", folder)))
    assert(ok, complaint)
    return tablex.imap(tonumber, utils.split(printed))
  end)
end

local function assert_rates(keys, expected, tolerance)
  local found, size = printed_by("rates.c", keys .. ', method = "merk2"'), 1
  assert.equal(#expected, #found)
  for _, rate in ipairs(expected) do
    size = math.max(size, math.abs(rate))
  end
  for i, rate in ipairs(expected) do
    assert.near(rate, found[i], tolerance * size, keys)
  end
end

-- The numbers in the last row of a run, after its time.
local function end_state(keys, flags, level)
  local prefix = ("export CFLAGS='%s %s';"):format(level or "-O0", RELEASED_MACRO)
  keys = 'boundary = "periodic", space = "fourier", ' .. keys
  local result = running.on_problem(keys, "run p.lua --outputs 2 " .. flags, prefix)
  assert.equal(0, result.status, result.errors)
  return tablex.sub(tablex.imap(tonumber, utils.split(result.output:match("^.*\n(.+)\n$"), ",")), 2)
end

describe("the C of random equations in modes", function()
  for trial, case in ipairs({
    { { 9 }, "" },
    { { 8 }, 'scalar = "complex"' },
    { { 5, 7 }, 'scalar = "float"' },
    { { 6, 10 }, "threads = true" },
    { { 3, 5, 7 }, 'scalar = "complex"' },
    { { 4, 3, 6 }, "" },
  }) do
    it(("gives L u + N of a direct evaluation, trial %d"):format(trial), function()
      math.randomseed(trial)
      local keys, expected = waves.random(case[1], case[2]:find("complex"))
      assert_rates(
        case[2] .. (case[2] ~= "" and ", " or "") .. keys,
        expected,
        case[2]:find("float") and 1e-4 or 1e-11
      )
    end)
  end

  it("cuts the upper third from what N reads and from what it gives", function()
    local case = waves.case({ 12, 7 })
    local u = case:state(1)
    local cut = case:cut(u)
    local product = case:cut(tablex.imap2("*", cut, case:derive(cut, 1, 1)))
    local keys = case.keys .. [[, dealias = true, equations = "u' = k * dy(u, 2) + u * dx(u)"]]
    local expected = tablex.imap2(function(slow, curvature)
      return slow + waves.K * curvature
    end, product, case:derive(u, 2, 2))
    assert_rates(keys, expected, 1e-12)
  end)
end)

describe("Fourier's series match an independent implementation", function()
  local rows = running.rows(assert(utils.readfile("tests/slow/reference/spectral-runs.csv")))
  -- stylua: ignore
  for _, case in ipairs({
    { "burgers", "from = -8, to = 8, points = 256",
      "0.1 * dx(u, 2) - dx(u^2) / 2", "-sin(pi * x / 8)", "10" },
    { "kdv", "from = -20, to = 20, points = 512",
      "-dx(u, 3) - dx(u^2) / 2", "-sin(pi * x / 20)", "40" },
    { "ks", "from = 0, to = 32 * math.pi, points = 511",
      "-dx(u, 2) - dx(u, 4) - dx(u^2) / 2", "cos(x / 16) * (1 + sin(x / 16))", "30" },
    { "nls", "from = -5, to = 5, points = 512",
      "I * dx(u, 2) / 2 + I * abs(u)^2 * u", "2 / cosh(x)", "math.pi / 2" },
  }) do
    it("on " .. case[1], function()
      local template = [[domain = { x = { %s } }, equations = "u' = %s", initial = { u = "%s" },
        time = { 0, %s }]]
      local is_complex, checked = case[1] == "nls", 0
      local keys = template:format(table.unpack(case, 2))
        .. (is_complex and ', scalar = "complex"' or "")
      local found = end_state(keys, "--rtol 1e-10 --atol 1e-10", "-O1")
      for _, row in ipairs(rows) do
        if row.problem == case[1] then
          local place = (is_complex and 2 or 1) * row.point + 1
          assert.near(row.re, found[place], is_complex and 1e-7 or 1e-8)
          assert.near(row.im, is_complex and found[place + 1] or 0, 1e-7)
          checked = checked + 1
        end
      end
      assert.is_true(checked >= 16)
    end)
  end
end)

describe("a run in modes", function()
  local SQUARE = [[domain = { x = { from = 0, to = 2 * math.pi, points = 8 },
    y = { from = 0, to = 2 * math.pi, points = 6 } }, ]]

  local function assert_field(found, first, solution, tolerance)
    for i = 0, 47 do
      assert.near(solution(i % 8 * math.pi / 4, i // 8 * math.pi / 3), found[first + i], tolerance)
    end
  end

  for _, scheme in ipairs({
    "--step 0.05",
    "--kernel polynomial --rtol 1e-9",
    "--inner rk4 --rtol 1e-9",
  }) do
    it("follows a forced wave in two coupled fields, with " .. scheme, function()
      local keys = SQUARE
        .. [=[equations = [[
          u' = v
          v' = lap(u) - slow(u) + 5 * cos(t) * sin(x + 2 * y)
        ]], initial = { u = "sin(x + 2 * y) + cos(x - y)", v = 0 }, time = { 0, 1 }]=]
      assert_field(end_state(keys, scheme), 1, function(x, y)
        return math.cos(1) * math.sin(x + 2 * y) + math.cos(math.sqrt(3)) * math.cos(x - y)
      end, 1e-7)
    end)
  end

  it("stays real where L alone would grow without bound", function()
    local keys = SQUARE
      .. [[equations = "u' = 0.01 * lap(u) + 0.1 * dy(u) + u - u^3",
      initial = { u = "1 + sin(x + y) / 3 + cos(y + 1) / 3" }, time = { 0, 150 }]]
    assert_field(end_state(keys, "--step 0.1"), 1, function()
      return 1
    end, 1e-12)
  end)

  it("finds events and states inside a step, and notices what the caller changes", function()
    local keys = [[domain = { x = { from = 0, to = 2 * math.pi, points = 16 } },
      boundary = "periodic", space = "fourier", parameters = { k = 1 },
      equations = "u' = -k * dx(u) + dx(u, 2) + slow(u) + 1"]]
    -- u = exp(t) - 1 + cos(x - k t) from cos(x), and twice that wave after the change.
    local found = printed_by("interrupted.c", keys)
    assert.near(1.5, math.exp(found[1]) - 1 + math.cos(found[1]), 1e-8)
    assert.near(math.exp(0.3) - 1 + math.cos(0.3), found[2], 1e-8)
    assert.near(math.exp(1) - 1 + 2 * math.cos(3), found[3], 1e-8)
  end)
end)
