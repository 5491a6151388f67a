-- What a file states besides its equations: functions, observables, events, tables and noise.
local evaluate = require("merkgen.formula.evaluate")
local noise = require("merkgen.equations.noise")
local problems = require("support.problems")

local function load(keys, files, overrides)
  local equations = keys:find("equations") and "" or [[equations = "c = u / k; u' = -c; v' = u", ]]
  return problems.load("parameters = { k = 2 }, " .. equations .. keys, files, overrides)
end

local function rate(keys, values, files)
  return evaluate.value(load(keys, files).equations.states[1].right, values)
end

local LINE = [[domain = { x = { from = 0, to = 1, points = 4000 } }, boundary = "periodic", ]]

describe("a function of the file", function()
  it("may come after its use, call another, and use definitions", function()
    local keys = [[equations = "u' = f(u, 3); f(a, b) = g(a) * b + c; g(a) = a^2; c = k * t"]]
    assert.equal(25 * 3 + 14, rate(keys, { u = 5, k = 2, t = 7 }))
  end)

  it("has arguments that hide other names only in its own body", function()
    local keys = [[equations = "u' = f(1, 10); f(u, c) = u + c + g(0); g(t) = t + c; c = 100 * u"]]
    assert.equal(511, rate(keys, { u = 5 }))
  end)

  it("takes the place of a built-in one, and leaves its linear terms to L", function()
    local state = load([[equations = "u' = sin(u); sin(a) = -k * a"]]).equations.states[1]
    assert.same({ -10, 0 }, { evaluate.value(state.linear, { u = 5, k = 2 }), state.rest })
  end)
end)

describe("a table", function()
  local KEYS = [[tables = { f = %s }, equations = "u' = f(t)"]]
  for what, content in pairs({
    plain = "0,1\n2,5\n3,4.5\n",
    ["a spreadsheet's"] = '\u{FEFF}Inflow;\r\n"t (h)";"q"\r\n0;1\r\n2;5\r\n3;4,5\r\n;\r\n',
    ["a swapped"] = "f (l/s),Time [s]\n1,0\n5,2\n4.5,3\n",
    ["a wider"] = ",t,g,f\n0,0,7,1\n1,2,7,5\n2,3,7,4.5\n",
    ["NumPy's"] = "# t q\n0.0e+00 1.0e+00\n2.0e+00 5.0e+00\n3.0e+00 4.5e+00\n",
  }) do
    it("is linear between rows and constant beyond them, from " .. what .. " CSV", function()
      for t, value in pairs({ [-1] = 1, [0] = 1, [0.5] = 2, [2] = 5, [2.5] = 4.75, [9] = 4.5 }) do
        assert.equal(value, rate(KEYS:format('"f.csv"'), { t = t }, { ["f.csv"] = content }))
      end
    end)
  end

  for content, message in pairs({
    ["t,q\n0,1\n\n2,5\n1,4\n"] = "f.csv:5: the table 'f' has 1 after 2",
    ["t,q\n0,1\n0,5\n"] = "f.csv:3: the table 'f' has 0 after 0.*for a jump",
    ["t,q\n0,1\n1,\n2,5\n"] = "f.csv:3: the row has 1 values",
    ["t,q\n0,1\n,3\n2,5\n"] = "f.csv:3: '' in column 1",
    ["t,p,q\n0,1,2\n"] = "f.csv:2: the table 'f' needs two columns",
    ["q,time\n1,0\n2,1\n"] = "has the time in its second column",
    ["t\tq\n0\t1,234\n"] = "f.csv:2: the comma in column 2",
  }) do
    it("is refused: " .. message, function()
      local files = { ["f.csv"] = content }
      assert.matches(message, problems.refusal(load, KEYS:format('"f.csv"'), files))
    end)
  end
end)

describe("noise()", function()
  local function start(keys, overrides)
    local equations = [[equations = "u' = 0; v' = 0", initial = { u = "noise()", v = "noise()" }, ]]
    return load(LINE .. equations .. keys, nil, overrides).initial
  end

  it("is SplitMix64, whose first output from 0 is 0xE220A8397B1DCDAF", function()
    assert.equal(0xE220A8397B1DCDAF, noise.symbol(0, 1).index)
    assert.near(2 * 0xE220A8397B1DC / 2 ^ 52 - 1, noise.value({ index = 0 }, 0), 1e-15)
  end)

  it("is uniform, and unrelated between points and between fields", function()
    local values, mean, square, beside, across = start(""), 0, 0, 0, 0
    for i = 1, 4000 do
      local u = values[i]
      assert.is_true(math.abs(u) < 1)
      mean, square = mean + u / 4000, square + u * u / 4000
      beside, across = beside + u * values[i + 1] / 4000, across + u * values[i + 4000] / 4000
    end
    for _, error in ipairs({ mean, square - 1 / 3, beside, across }) do
      assert.near(0, error, 0.03)
    end
  end)

  it("follows the seed, which a command may override", function()
    assert.equal(start("seed = 7")[9], start("seed = 1", { seed = 7 })[9])
    assert.not_equal(start("seed = 7")[9], start("")[9])
  end)
end)

describe("a file is refused", function()
  local doubling = { "u' = f40(u)", "f0(a) = sin(a)" }
  for i = 1, 40 do
    doubling[i + 2] = ("f%d(a) = f%d(f%d(a))"):format(i, i - 1, i - 1)
  end
  for keys, message in pairs({
    [ [[equations = "u' = f(u); f(a) = g(a); g(a) = f(a)"]] ] = "a function cannot call itself",
    [ [[equations = "u' = f(u, 1); f(a) = a"]] ] = "'f' takes 1 argument, not 2",
    [ [[equations = "u' = f; f(a) = a"]] ] = "'f' is a function",
    [ [[equations = "u' = 1; f(a) = b"]] ] = "unknown name 'b'",
    [ [[equations = "u' = 1; u(0) = 1"]] ] = "a start goes into initial",
    [ [[equations = "u' = 1; f(a, a) = 1"]] ] = "two arguments named 'a'",
    [("equations = %q"):format(table.concat(doubling, ";"))] = "calls of functions pass the limit",
    [ [[equations = "u' = noise()"]] ] = "noise() serves only in initial",
    ["seed = 0.5"] = "seed must be a whole number",
    ["atol = { u = 1e-9 }"] = "nothing for the state 'v'",
    ["atol = { u = 1, v = 1, w = 1 }"] = "no state",
    ["rtol = -1"] = "rtol must be a finite number",
    ["observables = { 'u' }"] = "'u' is a state",
    ["observables = { 'energy' }"] = "'energy' is no definition",
    ["observables = { 'c', 'c' }"] = "listed twice",
    ["tables = { k = { { 0, 1 } } }"] = "'k' is a parameter",
    ["tables = { f = {} }"] = "has no rows",
    ["tables = { f = { { 0, 1 }, { 1 } } }"] = "tables.f[2] must be two numbers",
    ["tables = { f = { { 1, 1 }, { 0, 1 } } }"] = "in row 2, the table 'f' has 0 after 1",
    ["tables = { f = 'missing.csv' }"] = "cannot read",
    ["events = { at = 1, set = 'u = 0' }"] = "events must be a list",
    ["events = { { set = 'u = 0' } }"] = "needs either a time",
    ["events = { { at = 1 } }"] = "does nothing",
    ["events = { { at = 1, set = 'k = 0' } }"] = "in events[1].set, 'k' is no state",
    ["events = { { at = 1, set = 'u = 0; u = 1' } }"] = "'u' is set twice",
    ["events = { { at = 'u', stop = true } }"] = "cannot depend on a state",
    ["events = { { at = { 1, 2 }, stop = true } }"] = "give each time an event",
    ["events = { { at = 1, every = 'k - 2', stop = true } }"] = "must be above 0",
    ["events = { { at = 1, count = 2, stop = true } }"] = "it needs every",
    ["events = { { at = 1, every = 1, count = 2.5, stop = true } }"] = "a whole number",
    ["events = { { when = 'u == 1', stop = true } }"] = "steps would pass over",
    ["events = { { when = 'u - 1', stop = true } }"] = "must be a comparison",
    ["time = { 1, 0 }, events = { { at = 0.5, stop = true } }"] = "must run forwards",
    [LINE .. "events = { { at = 0.5, stop = true } }"] = "not fields",
  }) do
    it("with: " .. message, function()
      assert.matches(message, problems.refusal(load, keys), 1, true)
    end)
  end
end)
