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

-- Diffusion for k = 0, and else a wave as well, which `rational` would cut into many pieces.
local DRIFT = {
  dimension = 300,
  L = { stencil = { "50 + k", -100, "50 - k" }, boundary = "periodic" },
}

-- Each run is K STEP SUBSTEPS END, as maps_probe.c takes them.
local SUBCYCLED =
  { "1 0.1 2 1", "1 0.1 3000 1", "30 0.05 0 1", "2e4 0.1 0 0.35", "1 0 0 1", "2e4 0 0 1" }
local EXACT = { "0.1 0.1 0 1", "1 0.002 0 1", "1e7 0.1 0 0.35", "1 0 0 1", "1e7 0 0 1" }

describe("kernels that take turns", function()
  -- stylua: ignore
  for _, case in ipairs({
    { rod(20), "rk4", "stages propagator", "propagator", SUBCYCLED },
    { rod(70), "rk4", "stages fused propagator", "propagator", SUBCYCLED },
    { dense(7), "rk4", "fused propagator", "propagator", SUBCYCLED },
    { dense(40), "exact", "propagator polynomial", "propagator", EXACT },
    { rod(500), "exact", "polynomial rational", "rational", EXACT },
    { DRIFT, "exact", "polynomial rational", "polynomial", { "0 0.5 0 1", "3000 0.5 0 1" } },
  }) do
    local keys, inner, names, reference, runs = table.unpack(case)
    it(("give the numbers of %s: %s at %d"):format(reference, names, keys.dimension), function()
      local common = { parameters = { k = 1 }, inner = inner }
      local compiled, written = kernels.compile(keys, common), {}
      for name in compiled.files[2].text:gmatch("\nstatic int take_step_by_(%a+)") do
        written[#written + 1] = name
      end
      assert.equal(names, table.concat(written, " "))

      runs = tablex.imap(function(run)
        return run .. START
      end, runs)
      local single = kernels.compile(keys, common, { kernel = reference })
      local expected = kernels.probe(single, "", runs, "maps_probe")
      for k, found in ipairs(kernels.probe(compiled, SANITIZED, runs, "maps_probe")) do
        local adapts = runs[k]:find("^%S+ 0 ")
        assert.equal(0, found[1], runs[k])
        assert.near(0, kernels.difference(found, expected[k]), adapts and 1e-5 or 1e-7, runs[k])
        if not adapts and (inner == "exact" or not runs[k]:find("^%S+ %S+ 0 ")) then
          assert.near(0, kernels.difference(found, expected[k]), 1e-10, runs[k])
        end
      end
    end)
  end
end)
