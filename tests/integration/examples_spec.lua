-- Each example is built from an install, and its output is held against a closed form.
local Workspace = require("integration.workspace")

local expect = Workspace.expect

local function logistic(rate, start, t)
  return rate / (1 + (rate / start - 1) * math.exp(-rate * t))
end

describe("the example", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  for _, compiler in ipairs({ "g++ -std=c++11", "clang++ -std=c++20" }) do
    it("cpp links two integrators under " .. compiler, function()
      local variables = ("CXX='%s' CXXFLAGS='-Wall -Wextra -pedantic -Werror'"):format(compiler)
      here:make_example("cpp", "", variables)
      local output = here:run("cpp/build/main")
      expect(output, "stretch", { 1 - math.cos(20) }, 1e-7)
      expect(output, "amplitude", { math.cos(21), math.sin(21) }, 1e-7)
    end)
  end

  it("fortran finds the landing", function()
    here:make_example("fortran")
    local speed, t = 9.81 / 8, 0
    for _ = 1, 3 do
      t = 10 / speed + (1 - math.exp(-8 * t)) / 8
    end
    expect(here:run("fortran/build/main"), "landing", { t, -speed }, 1e-7)
  end)

  it("python samples up to its event", function()
    here:make_example("python")
    local output = here:run("cd python; PYTHONPATH=build " .. Workspace.PYTHON .. " main.py")
    expect(output, "u(0.75)", { logistic(3, 0.1, 0.75), logistic(3, 0.5, 0.75) }, 1e-7)
    expect(output, "EVENT", { math.log(10) / 3 }, 1e-7)
    assert.not_matches("u(1)", output, 1, true)
  end)

  it("threads is clean under ThreadSanitizer", function()
    here:make_example("threads", "-g -O1 -fsanitize=thread")
    local output = here:run("threads/build/main")
    assert.not_matches("ThreadSanitizer", output)
    for rate = 1, 4 do
      expect(output, "rate " .. rate, { logistic(rate, 0.1, 1) }, 1e-8)
    end
  end)

  for _, compiler in ipairs({ "gcc", "clang" }) do
    it("float promotes nothing to double under " .. compiler, function()
      here:make_example("float", "-Wdouble-promotion", "CC=" .. compiler)
      local rate = 400 * math.sin(math.pi / 200) ^ 2 + 0.5
      expect(here:run("float/build/main"), "middle", { math.exp(-2 * rate) }, 1e-4)
    end)
  end

  it("soliton keeps its shape", function()
    here:make_example("soliton")
    local output = here:run("soliton/build/main")
    expect(output, "t", { 3 }, 0)
    expect(output, "error", { 0 }, 1e-7)
  end)

  describe("embedded", function()
    lazy_setup(function()
      here:make_example("embedded", "-Wdouble-promotion")
    end)

    it("reaches the motor's steady state", function()
      -- 500 i + 50 w = 10000 and 40 i = 0.04 w^2
      local speed = (-50 + math.sqrt(50 ^ 2 + 2 * 10000)) / 1
      expect(here:run("embedded/build/main"), "u", { speed ^ 2 / 1000, speed }, 1e-2)
    end)

    it("links for a Cortex-M4F with no heap", function()
      local symbols = here:run("arm-none-eabi-nm embedded/build/firmware.elf")
      assert.matches("motor_step", symbols)
      assert.not_matches("malloc", symbols)
      assert.not_matches("sbrk", symbols)
    end)
  end)
end)
