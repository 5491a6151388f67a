local flags = require("merkgen.emit.flags")
local linker = require("merkgen.emit.linker")

local REST = [[
/* ---- Idle ---- */

/* Nothing calls
 * this. */
static int idle(void) {
  return only_for_idle();
}

/* ---- Used ---- */

static int only_for_idle(void) {
  return 0;
}

static int leaf(void) {
  return 1; /* not idle() */
}

static inline int branch(int a,
                         int b) {
  return leaf();
}

static int served(void) {
  return 2;
}

int public(void) {
  return served();
}
]]

describe("the linker", function()
  it("keeps what the step and the public functions reach, and declares the step's", function()
    local prototypes, rest = linker.link("static int step(void) {\n  branch(1, 2);\n}", REST)
    assert.equal("static inline int branch(int a,\n                         int b);", prototypes)
    assert.equal("/* ---- Used ---- */\n\n" .. REST:match("static int leaf.*"), rest)
  end)
end)

describe("a template flag", function()
  it("is an error if it is misspelt", function()
    local set = flags.new({ WITH_FLOAT = true })
    assert.is_nil(set.WITH_THREADS)
    assert.error_matches(function()
      set.WITH_THRAEDS = true
    end, "WITH_THRAEDS is not declared")
    assert.error_matches(function()
      return set.WITH_FLAOT
    end, "WITH_FLAOT is not declared")
  end)
end)
