-- Every kernel that takes exact solves must give the numbers of finely subcycled `stages`, on
-- seeded random operators. One program serves all the families, through its parameters.
local exact = require("support.exact")
local tablex = require("pl.tablex")

local DRAWS, STEP, SUBSTEPS = 3, 0.1, 500
local PARAMETERS = { spread = 0, turn = 0, drift = 0, rate = 0 }
local N = [[
  for (size_t i = 0; i < n; ++i)
    out[i] = (p_scalar)(cos(t) + sin(creal(u[i] + u[(i + 1) % n] / 4)));
]]

local function between(low, high)
  return low * (high / low) ^ math.random()
end

-- L = spread * diffusion + turn * skew + drift * upwind + rate * I. With closed ends, upwind alone
-- is one Jordan block. Diffusion is singular, unless the ends leak.
-- stylua: ignore
local FAMILIES = {
  { "symmetric", function() return { spread = between(0.1, 60), rate = -between(0.1, 20) } end },
  { "singular", function() return { spread = between(0.1, 60) } end },
  { "skew", function() return { turn = between(1, 50) } end },
  { "upwind", function() return { drift = between(1, 60), spread = between(0.01, 5) } end },
  { "defective", function() local a = between(1, 20) return { drift = a, rate = a } end },
  { "growing", function() return { spread = between(0.1, 30), rate = between(0.5, 30) } end },
}

local function stencil(scale)
  local function weight(formula)
    return ("%s * (%s)"):format(scale or 1, formula)
  end
  return {
    weight("spread + drift - turn"),
    weight("rate - 2 * spread - drift"),
    weight("spread + turn"),
  }
end

-- The same on a graph whose edges have random weights.
local function on_graph(size, edges)
  local entries, diagonal = {}, tablex.new(size, "rate")
  for _, edge in ipairs(edges) do
    local low, high, weight = edge[1], edge[2], math.random(2, 8) / 8
    entries[#entries + 1] = { high, low, ("%s * (spread + drift - turn)"):format(weight) }
    entries[#entries + 1] = { low, high, ("%s * (spread + turn)"):format(weight) }
    diagonal[low] = ("%s - %s * spread"):format(diagonal[low], weight)
    diagonal[high] = ("%s - %s * spread"):format(diagonal[high], weight)
  end
  for row, value in ipairs(diagonal) do
    entries[#entries + 1] = { row, row, value .. " - drift" }
  end
  return { sparse = entries }
end

local function chain(size, shortcuts)
  local edges = {}
  for row = 2, size do
    edges[#edges + 1] = { row - 1, row }
    edges[#edges + 1] = shortcuts and row > 2 and { math.random(row - 2), row } or nil
  end
  return on_graph(size, edges)
end

-- stylua: ignore
local FORMS = {
  { "a periodic stencil", function()
    return { dimension = 24, L = { stencil = stencil(), boundary = "periodic" }, method = "merk4" }
  end },
  { "a stencil with closed ends", function()
    local L = { stencil = stencil(), boundary = "dirichlet" }
    return { dimension = 19, L = L, method = "merk5s" }
  end },
  { "a grid", function()
    local axes = { x = stencil(0.5), y = stencil(0.25) }
    local L = { grid = { 6, 5 }, stencil = axes, boundary = { x = "periodic", y = "even" } }
    return { dimension = 30, L = L, method = "krogstad4" }
  end },
  { "a band that varies", function()
    return { dimension = 17, L = chain(17), method = "mis_kw3" }
  end },
  { "a matrix with no pattern", function()
    return { dimension = 14, L = chain(14, true), method = "merk3" }
  end },
  { "a complex stencil", function()
    local side = "(spread + I * turn)"
    local weights = { side .. " + drift", "rate - drift - 2 * " .. side, side }
    local L = { stencil = weights, boundary = "periodic" }
    return { dimension = 12, L = L, scalar = "complex", method = "merk3q" }
  end },
}

describe("every exact kernel matches finely subcycled stages", function()
  for seed, form in ipairs(FORMS) do
    it("on " .. form[1], function()
      math.randomseed(seed)
      local keys, runs = form[2](), {}
      keys.parameters, keys.unroll = PARAMETERS, "none"
      keys.N = keys.scalar and N or N:gsub("creal", "")
      for _, family in ipairs(FAMILIES) do
        for _ = 1, DRAWS do
          runs[#runs + 1] =
            { family = family[1], parameters = family[2](), step = STEP, time = 2.6 * STEP }
        end
      end
      local subcycled = tablex.imap(function(run)
        return tablex.union(run, { substeps = SUBSTEPS })
      end, runs)
      local reference = tablex.union(keys, { kernel = "stages", inner = "verner6" })
      local expected = exact.run(reference, "", subcycled)

      keys.inner, keys.unroll = "exact", nil
      local names = exact.kernels(keys)
      assert.is_truthy(tablex.find(names, "polynomial"))
      for _, name in ipairs(names) do
        for k, found in ipairs(exact.run(tablex.union(keys, { kernel = name }), "", runs)) do
          local family = runs[k].family
          local label = ("%s on %s L (run %d): %s"):format(name, family, k, found.status)
          assert.equal("success", expected[k].status)
          if found.status == "success" then
            local difference = exact.difference(found, expected[k])
            assert.is_true(difference < 1e-9, ("%s, off by %g"):format(label, difference))
          else
            -- A kernel may turn down a spectrum at run time, if it names one that serves it.
            assert.is_true(name ~= "polynomial" and family ~= "symmetric", label)
            assert.matches("polynomial", found.status)
          end
        end
      end
    end)
  end
end)
