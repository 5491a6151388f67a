local expand = require("merkgen.problem.expand")
local matrix = require("merkgen.problem.matrix")
local recognise = require("merkgen.problem.recognise")

local function form_of(size, value_at)
  local entries = matrix.new(size)
  for row = 1, size do
    for column = 1, size do
      matrix.append(entries, row, column, value_at(row, column) or 0)
    end
  end
  return recognise.form(entries)
end

describe("recognise", function()
  it("tells the kinds apart by their patterns", function()
    local function kind(size, is_filled)
      return form_of(size, function(row, column)
        return is_filled(row, column) and row
      end).kind
    end
    -- stylua: ignore start
    assert.equal("diagonal", kind(9, function() end))
    assert.equal("diagonal", kind(9, function(i, j) return i == j end))
    assert.equal("banded", kind(9, function(i, j) return math.abs(i - j) < 2 end))
    assert.equal("dense", kind(3, function() return true end))
    assert.equal("dense", kind(40, function(i, j) return i >= j end))
    assert.equal("sparse", kind(40, function(i, j) return i == 1 or j == 1 end))
    -- stylua: ignore end
  end)

  it("gives a band's offsets", function()
    local form = form_of(10, function(row, column)
      return (column == row - 1 or column == row + 3) and row
    end)
    assert.same({ -1, 3 }, form.offsets)
  end)

  it("finds a lopsided stencil with its boundary, unless one entry differs", function()
    math.randomseed(1)
    for trial = 1, 150 do
      local weights = {}
      for i = 1, 2 * math.random(3) + 1 do
        weights[i] = math.random() + 0.5
      end
      local boundary = expand.BOUNDARIES[trial % 3 + 1]
      local form = {
        kind = "stencil",
        size = math.random(8, 20),
        weights = weights,
        ends = { { low = boundary, high = boundary } },
      }
      local entries = expand.entries(form)
      assert.same(form, recognise.form(entries))
      entries.values[math.random(#entries.values)] = 9.0
      assert.not_equal("stencil", recognise.form(entries).kind)
    end
  end)
end)
