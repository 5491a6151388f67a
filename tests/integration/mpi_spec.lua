local Workspace = require("integration.workspace")

-- Open MPI does not run as root. Its ranks talk through shared memory, on this machine alone.
local MPIRUN = [[
  [ "$(id -u)" != 0 ] || ordinary='setpriv --reuid=65534 --regid=65534 --clear-groups'
  HOME=$HERE $ordinary timeout 30 mpirun --oversubscribe --mca pml ob1 --mca btl self,vader \
    --mca oob_tcp_if_include lo -n %d mpi/build/main %s
]]

describe("the MPI example", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  lazy_setup(function()
    here:make_example("mpi")
    here:run("chmod -R a+rX .")
  end)

  -- The output on one rank, which 2 and 4 ranks must repeat to the last digit.
  local function agreed(arguments)
    local alone = here:run(MPIRUN:format(1, arguments))
    assert.equal(alone, here:run(MPIRUN:format(2, arguments)))
    assert.equal(alone, here:run(MPIRUN:format(4, arguments)))
    return alone
  end

  -- The travelling wave of the differential equation; the grid is good to 3e-4.
  local function expect_front(output)
    local t, width = tonumber(output:match("\nt = (%S+)")), math.sqrt(0.02)
    for _, x in ipairs({ 2, 2.5, 3 }) do
      local exact = 1 / (1 + math.exp((x - 2.4) / width - t / 2))
      Workspace.expect(output, ("u(%g)"):format(x), { exact }, 3e-4)
    end
    return t
  end

  it("has an integrator that does not depend on MPI", function()
    assert.not_matches("mpi", here:run("nm -u mpi/build/front.o"):lower())
  end)

  it("keeps ranks in step through failures, with events and an observer", function()
    local source = '"$CHECKOUT/tests/integration/fixtures/ranks.c"'
    local output = here:run("cc -O1 -Impi/build " .. source .. " mpi/build/front.o -lm; ./a.out")
    assert.is_true(tonumber(output:match("^runs = (%d+)\n$")) > 100)
  end)

  for _, case in ipairs({
    { "with a fixed step", "0.1" },
    { "with an adaptive step", "0" },
    { "when one rank's N asks for a shorter step", "0 N 20 1" },
    { "when one rank's L asks for a shorter step", "0 L 700 1" },
  }) do
    it("gives the one-rank answer " .. case[1], function()
      local output = agreed(case[2])
      assert.matches("^success", output)
      assert.equal(3, expect_front(output))
    end)
  end

  for _, case in ipairs({
    { "N fails in a fixed step", "0.1 N 40 -1" },
    { "L fails in a fixed step", "0.1 L 700 -1" },
    { "N fails in an adaptive step", "0 N 20 -1" },
    { "L fails in an adaptive step", "0 L 700 -1" },
    { "L fails while its spectrum is estimated", "0 L 2 -1" },
  }) do
    it("stops all ranks at the last good step when one rank's " .. case[1], function()
      local output = agreed(case[2])
      assert.matches("^a callback failed", output)
      assert.is_true(expect_front(output) < 3)
    end)
  end
end)
