-- Where `auto` writes several kernels, a run must get the numbers of one, whichever it turns to.
local kernels = require("support.kernels")
local tablex = require("pl.tablex")

local SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all"
local START = " 1 0.5 0.25 2"

local function rod(size)
  return { dimension = size, L = { stencil = { "k", "-2 * k", "k" }, boundary = "neumann" } }
end

local function dense(size)
  local rows = {}
  for i = 1, size do
    rows[i] = tablex.imap(function(j)
      return i == j and "-4 * k" or ("k / %d"):format((i - j) * (i - j))
    end, tablex.range(1, size))
  end
  return { dimension = size, L = { dense = rows } }
end

-- Diffusion for k = 0, and else a wave as well, which `rational` would cut into many pieces. The
-- empty start keeps `transform` out.
local DRIFT = {
  dimension = 300,
  initial = tablex.new(300, 0),
  L = { stencil = { "500 + k", -1000, "500 - k" }, boundary = "periodic" },
}

-- Each run is K STEP SUBSTEPS END, as maps_probe.c takes them.
local SUBCYCLED =
  { "1 0.1 2 1", "1 0.1 3000 1", "30 0.05 0 1", "2e4 0.1 0 0.35", "1 0 0 1", "2e4 0 0 1" }
local EXACT = { "0.1 0.1 0 1", "1 0.002 0 1", "1e7 0.1 0 0.35", "1 0 0 1", "1e7 0 0 1" }
local DRIFTS = { "0 0.5 0 1", "3000 0.5 0 1", "0 0 0 10" }

-- Makes each kernel's step print MARK plus its number whenever it takes over. Returns their names.
local MARK = 1000000
local function mark_turns(source)
  local names = {}
  for name in source.text:gmatch("\nstatic int take_step_by_(%a+)") do
    names[#names + 1] = name
  end
  for k, name in ipairs(names) do
    local report = ('if (in_use != %d) printf("%%%%d\\n", %d + (in_use = %d));'):format(k, MARK, k)
    source.text = source.text:gsub("\nstatic int take_step_by_" .. name .. "%b() {", "%0" .. report)
  end
  source.text = "#include <stdio.h>\nstatic int in_use;\n" .. source.text
  return names
end

-- Parts what the probe printed into its own numbers, and the kernels of its first run in turn.
local function take_marks(printed, names)
  local numbers, turns = {}, {}
  for _, value in ipairs(printed) do
    local name = names[value - MARK]
    turns[#turns + 1] = #numbers == 0 and name or nil
    numbers[#numbers + 1] = not name and value or nil
  end
  return numbers, turns
end

describe("kernels that take turns", function()
  -- stylua: ignore
  for _, case in ipairs({
    { rod(20), "rk4", "stages propagator", "propagator", SUBCYCLED },
    { rod(70), "rk4", "stages fused propagator", "propagator", SUBCYCLED },
    { dense(7), "rk4", "fused propagator", "propagator", SUBCYCLED },
    { dense(40), "exact", "propagator polynomial", "propagator", EXACT },
    { rod(500), "exact", "polynomial rational", "rational", EXACT },
    { DRIFT, "exact", "polynomial rational", "polynomial", DRIFTS },
  }) do
    local keys, inner, names, reference, runs = table.unpack(case)
    it(("give the numbers of %s: %s at %d"):format(reference, names, keys.dimension), function()
      local common = { parameters = { k = 1 }, inner = inner }
      local compiled = kernels.compile(keys, common)
      local written, used, changes = mark_turns(compiled.files[2]), {}, 0
      assert.equal(names, table.concat(written, " "))

      runs = tablex.imap(function(run)
        return run .. START
      end, runs)
      local single = kernels.compile(keys, common, { kernel = reference })
      local expected = kernels.probe(single, "", runs, "maps_probe")
      for k, printed in ipairs(kernels.probe(compiled, SANITIZED, runs, "maps_probe")) do
        local found, turns = take_marks(printed, written)
        used, changes = tablex.insertvalues(used, turns), changes + #turns - 1
        local adapts = runs[k]:find("^%S+ 0 ")
        assert.equal(0, found[1], runs[k])
        assert.near(0, kernels.difference(found, expected[k]), adapts and 1e-5 or 1e-7, runs[k])
        if not adapts and (inner == "exact" or not runs[k]:find("^%S+ %S+ 0 ")) then
          assert.near(0, kernels.difference(found, expected[k]), 1e-10, runs[k])
        end
      end
      for _, name in ipairs(written) do
        assert.is_truthy(tablex.find(used, name), "no run took " .. name)
      end
      assert.is_true(changes > 0, "no run changed its kernel on the way")
    end)
  end
end)
