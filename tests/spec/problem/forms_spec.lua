local entry = require("merkgen.problem.entry")
local problems = require("support.problems")

local function read(dimension, L, keys)
  local template = "dimension = %s, parameters = { k = 1 }, %s L = %s"
  return problems.load(template:format(dimension, keys or "", L)).L
end

describe("L", function()
  it("has its entries sorted, added up and rid of zeros", function()
    local L = read(
      4,
      '{ sparse = { { 4, 1, 1 }, { 1, 3, "1/2" }, { 2, 2, 5 }, { 4, 1, 2 }, { 2, 2, -5 } } }'
    )
    assert.same(
      { kind = "sparse", size = 4, rows = { 1, 4 }, columns = { 3, 1 }, values = { 0.5, 3 } },
      L
    )
    assert.equal("float", math.type(L.values[2]))
  end)

  it("is recognised whatever was written", function()
    assert.equal(
      "a dense L that is diagonal",
      read(2, "{ dense = { { 1, 0 }, { 0, 2 } } }").recognised
    )
    local L = read(
      8,
      [[{ sparse = (function()
      local s = { { 1, 2, "2 * k" }, { 8, 7, "k" }, { 8, 7, "k" } }
      for i = 2, 7 do s[#s + 1] = { i, i - 1, "k" }; s[#s + 1] = { i, i + 1, "k" } end
      return s end)() }]]
    )
    assert.same({ "a sparse L that is a stencil", "neumann" }, { L.recognised, L.ends[1].low })
  end)

  it("may have a run-time dimension as a stencil or a callback", function()
    assert.same({ kind = "callback" }, read('"runtime"', '"callback"'))
    assert.same({
      kind = "stencil",
      weights = { 1, -2, 1 },
      ends = { { low = "periodic", high = "periodic" } },
    }, read('"runtime"', '{ stencil = { 1, -2, 1 }, boundary = "periodic" }'))
  end)

  it("is a grid, with a zero for an axis left out", function()
    assert.same(
      {
        kind = "grid",
        size = 6,
        shape = { 2, 3 },
        weights = { { 0 }, { 1, 2, 3 } },
        ends = { { low = "neumann", high = "neumann" }, { low = "odd", high = "even" } },
      },
      read(
        6,
        [[{ grid = { 2, 3 }, stencil = { y = { 1, 2, 3 } },
      boundary = { x = "neumann", y = { low = "odd", high = "even" } } }]]
      )
    )
  end)

  it("has its blocks flattened, and joined if all are diagonal", function()
    local L = read(
      4,
      [[{ blocks = {
        { diagonal = { 1 } },
        { blocks = { { size = 2, sparse = { { 1, 2, 5 } } }, { dense = { { 7 } } } } },
      } }]]
    )
    assert.equal(3, #L.blocks)
    assert.same(
      { { 1, 0, 0, 0 }, { 0, 0, 5, 0 }, { 0, 0, 0, 0 }, { 0, 0, 0, 7 } },
      problems.dense(L)
    )
    L = read(3, "{ blocks = { { diagonal = { 1, 0 } }, { dense = { { 7 } } } } }")
    assert.same({ "diagonal", 3, { 1, 3 }, { 1, 7 } }, { L.kind, L.size, L.rows, L.values })
  end)

  it("takes a complex constant as a pair or as an expression", function()
    local L = read(2, '{ diagonal = { { 1.5, 2 }, "1.5 + 2 * I" } }', 'scalar = "complex",')
    assert.same({ "(1.5 + 2.0 * I)", true }, { entry.code(L.values[1]), L.values[1].complex })
    assert.same(L.values[1], L.values[2])
  end)

  for message, case in pairs({
    ["1: unknown key 'diagnal' in L; did you mean 'diagonal'?"] = { 1, "{ diagnal = { 1 } }" },
    ["1: unknown L 'calback'; did you mean 'callback'?"] = { 1, '"calback"' },
    ["1: L names no form"] = { 1, "{}" },
    ["2: 'sparse' does not go with 'dense'"] = { 1, "{ dense = {},\nsparse = {} }" },
    ["1: L.diagonal gives 1 rows, but the dimension is 2"] = { 2, "{ diagonal = { 1 } }" },
    ["2: L.dense[2] has 1 entries, but there are 2 rows"] = {
      2,
      "{ dense = { { 1, 2 },\n{ 3 } } }",
    },
    ["2: L.diagonal[2] is \"-K\": unknown parameter 'K'; did you mean 'k'?"] = {
      2,
      '{ diagonal = { 1,\n"-K" } }',
    },
    ["1: L.diagonal[1] is NaN"] = { 1, "{ diagonal = { 0 / 0 } }" },
    ["1: L.diagonal[1] is complex, which needs"] = { 1, "{ diagonal = { { 0, 1 } } }" },
    ["1: L.diagonal[1] is 1e+39, too"] = { 1, "{ diagonal = { 1e39 } }", 'scalar = "float",' },
    ["1: L.sparse[1] has the row 0; rows and columns count from 1"] = {
      1,
      "{ sparse = { { 0, 1, 1 } } }",
    },
    ["1: the sum of the entries at row 1, column 1 is infinite"] = {
      1,
      "{ sparse = { { 1, 1, 1e308 }, { 1, 1, 1e308 } } }",
    },
    ["1: L has 1000000000 rows, over the limit"] = { 1e9, "{ sparse = {} }" },
    ["1: L.stencil has 2 weights"] = { 9, '{ stencil = { -1, 1 }, boundary = "periodic" }' },
    ["1: L.boundary is periodic at one end only"] = {
      9,
      '{ stencil = { 1 }, boundary = { low = "periodic", high = "odd" } }',
    },
    ["1: L.boundary must be one of"] = { 9, "{ stencil = { 1, -2, 1 } }" },
    ["1: unknown L.boundary 'nuemann'"] = {
      9,
      '{ stencil = { 1 }, boundary = "nuemann" }',
    },
    ["1: unknown key 'z' in L.stencil"] = { 4, "{ grid = { 2, 2 }, stencil = { z = { 1 } } }" },
    ["1: the grid has more points than"] = { 4, "{ grid = { 1e9, 1e9, 1e9 }, stencil = {} }" },
    ["1: L.blocks[1].size must be a whole number"] = { 1, "{ blocks = { { sparse = {} } } }" },
    ["1: a block cannot be a callback"] = { 1, '{ blocks = { "callback" } }' },
    ["1: the nesting of blocks passes the limit"] = {
      1,
      "(function() local b = {} b.blocks = { b } return b end)()",
    },
    ['1: dimension = "runtime" needs a stencil'] = { '"runtime"', "{ diagonal = { 1 } }" },
    ["2: cannot read"] = { 1, '{\nfile = "absent.mtx" }' },
  }) do
    it("is refused at line " .. message, function()
      assert.matches("p.lua:" .. message, problems.refusal(read, table.unpack(case)), 1, true)
    end)
  end
end)
