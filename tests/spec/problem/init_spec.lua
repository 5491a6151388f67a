local failure = require("merkgen.failure")
local methods = require("support.methods")
local path = require("pl.path")
local problem = require("merkgen.problem")
local problems = require("support.problems")
local tablex = require("pl.tablex")

local BASE = 'dimension = 2, L = "callback", '

local function load(keys, ...)
  return problems.load(BASE .. keys, ...)
end

describe("a problem", function()
  it("has defaults", function()
    local p = load("inner = nil")
    assert.same({ "double", "auto", "auto", false }, { p.scalar, p.kernel, p.unroll, p.threads })
    assert.same({ "merk4", "rk4" }, { p.method.name, p.inner.final.name })
    assert.same({ fortran = false, python = false }, p.bindings)
    assert.same({}, { p.N, p.substeps, p.initial, p.time, p.states, p.exact, p.warnings[1] })
  end)

  it("keeps what its file says", function()
    local p = load([==[scalar = "complex", substeps = 1e3, bindings = { "python" },
      parameters = { b = 2, a = 1 }, initial = { 1, { 2, 3 } }, time = { 1, -1 },
      N = [[
        out[0] = a; ]]]==])
    assert.same({ { name = "a", value = 1 }, { name = "b", value = 2 } }, p.parameters)
    assert.same({ { 1, { 2, 3 } }, { 1, -1 }, true }, { p.initial, p.time, p.bindings.python })
    assert.equal("1000", tostring(p.substeps))
    assert.same({ 4, 3 }, { p.N.location.line, p.at("N").line })
  end)

  it("lists each file that it read, found beside its own", function()
    local p = problems.load('dimension = 1, method = "m.lua", L = { file = "L.mtx" }', {
      ["m.lua"] = methods.source("merk2"),
      ["L.mtx"] = "%%MatrixMarket matrix array real general\n1 1\n5",
    })
    assert.same({ "p.lua", "m.lua", "rk4.lua", "L.mtx" }, tablex.imap(path.basename, p.files))
  end)

  it("warns at the line of an inner tableau that lowers the order", function()
    assert.matches("p.lua:2: warning: expect order 1", load('\ninner = "euler"').warnings[1])
  end)

  it("takes overrides, and blames no line for them", function()
    local p = load("substeps = 4", nil, { name = "q", kernel = "fused", substeps = false })
    assert.same({ "q", "fused" }, { p.name, p.kernel, p.substeps })
    assert.equal(
      "merkgen: unknown kernel 'fuse'; did you mean 'fused'?",
      problems.refusal(load, "", nil, { kernel = "fuse" })
    )
    assert.matches("^merkgen: unknown method", problems.refusal(load, "", nil, { method = "x" }))
  end)

  it("keeps its nodes only for its own method", function()
    local function c2(method)
      return tostring(
        load('method = "merk2", nodes = { c2 = "1/3" }', nil, { method = method }).method.nodes[2]
      )
    end
    assert.same({ "1/3", "1/3", "1/2" }, { c2(nil), c2("merk2"), c2("merk3") })
  end)

  for keys, message in pairs({
    ["dimenson = 1"] = "unknown key 'dimenson'; did you mean 'dimension'?",
    ["dimension = 2.5"] = 'dimension must be a whole number, 1 or more, or "runtime"',
    ["dimension = 1e12"] = "dimension is 1000000000000, over the limit of 1000000000",
    ['name = "my problem"'] = "the name 'my problem' is not a C identifier",
    ['method = "merk44"'] = "unknown method 'merk44'; did you mean 'merk4'?",
    ["substeps = 0"] = "substeps must be a whole number",
    ['threads = "yes"'] = "threads must be true or false",
    ['bindings = { "pyton" }'] = "unknown bindings[1] 'pyton'; did you mean 'python'?",
    ["parameters = { t = 1 }"] = "the parameter 't' is a name that N already has",
    ['parameters = { a = "1" }'] = "parameters.a must be a real number",
    ["parameters = { a = 1 / 0 }"] = "the parameter 'a' is infinite",
    ['parameters = { y1 = 1 }, N = "out[0] = y1(t);"'] = "the parameter 'y1' hides the function",
    ["N = function() end"] = "N must be the body of a C function",
    ["initial = { 1 }"] = "initial has 1 items, but the dimension is 2",
    ["initial = { 1, { 0, 1 } }"] = "initial[2] is complex",
    ["time = { 1, 1 }"] = "time starts and ends at 1",
    ['states = { "a", 2 }'] = "states[2] must be a name",
  }) do
    it("is refused with " .. keys, function()
      assert.matches("p.lua:2: " .. message, problems.refusal(load, "\n" .. keys), 1, true)
    end)
  end

  it("needs its required keys", function()
    assert.matches("^p.lua:1: the key 'L' is missing", problems.refusal(load, "L = nil"))
  end)

  it("is loaded or refused at a line, whatever type a value has", function()
    local places = [[name=@ dimension=@ L=@ N=@ exact=@ parameters=@ parameters={a=@} method=@
      nodes=@ nodes={c2=@} inner=@ inner={final=@} kernel=@ substeps=@ bindings=@ initial={1,@}
      time={0,@} states=@ L={dense=@} L={dense={@,@}} L={diagonal={1,@}} L={sparse={@}} L={file=@}
      L={sparse={{@,1,@}}} L={stencil=@,boundary=@} L={grid={@,1},stencil=@} L={blocks={@}}
      L={blocks={{size=@,sparse={}}}} L={[@]=1}]]
    for place in places:gmatch("%S+") do
      for value in ("false -1 0/0 1e300 '' '%s\\0' {} {{}} {a=1} type"):gmatch("%S+") do
        local keys = 'method = "merk2", ' .. place:gsub("@", { ["@"] = value })
        local loaded, mistake = failure.catch(load, keys)
        assert.equal(1, loaded and 1 or mistake.location.line, keys)
      end
    end
  end)

  it("is each of the paper's four", function()
    for _, name in ipairs({ "brusselator", "bidirectional", "one_directional" }) do
      local p = problem.load("examples/" .. name .. ".lua")
      assert.same({ name, 3, {} }, { p.name, p.dimension, p.warnings })
    end
    local p = problem.load("examples/reaction_diffusion.lua")
    assert.same({ { 400, -800, 400 }, 1001, 0.5 }, { p.L.weights, #p.initial, p.initial[201] })
  end)
end)
