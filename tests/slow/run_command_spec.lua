-- run, through the executable. Expected values are closed forms, or from the authors' code.
local dir = require("pl.dir")
local npy = require("merkgen.input.npy")
local path = require("pl.path")
local problems = require("support.problems")
local running = require("support.running")
local utils = require("pl.utils")

-- u' = -k u + 1, so u = 1 / k + (2 - 1 / k) exp(-k t).
local DECAY = [=[dimension = 1, parameters = { k = 4 }, L = { diagonal = { "-k" } },
  N = "out[0] = 1;", initial = { 2 }, time = { 0, 1 }]=]

local function decay(k, t)
  return 1 / k + (2 - 1 / k) * math.exp(-k * t)
end

local function rows_of(result)
  assert.equal(0, result.status, result.errors)
  return running.rows(result.output)
end

local function assert_refused(result, status, pattern)
  assert.same({ status, "" }, { result.status, result.output })
  assert.matches(pattern, result.errors)
  assert.not_matches("traceback", result.errors)
end

describe("merkgen run", function()
  it("gives the authors' numbers and counts, with a fixed H and m", function()
    local result =
      running.merkgen("run examples/brusselator.lua --step 0.0125 --substeps 13 --outputs 21")
    local rows = rows_of(result)
    assert.matches("^t,u,v,w\n0,1.2,3.1,3\n0.1,", result.output)
    assert.same({ 21, 0.3, 2 }, { #rows, rows[4].t, rows[21].t })
    assert.near(0.7818042233557343, rows[21].u, 1e-11)
    assert.near(3.2796506182685787, rows[21].v, 1e-11)
    assert.matches("160 steps, 0 rejected, 960 slow evals, 25600 fast evals", result.errors)
  end)

  it("adapts to a tolerance, with a parameter set", function()
    local rows = rows_of(running.on_problem(DECAY, "run p.lua --set k=9 --rtol 1e-10 --atol 1e-12"))
    assert.equal(101, #rows)
    for _, row in ipairs(rows) do
      assert.near(decay(9, row.t), row.u0, 1e-8)
    end
  end)

  it("prints numbers that read back as the same doubles, and names as text", function()
    local keys = [=[dimension = 3, L = { diagonal = { 0, 0, 0 } }, N = ";", time = { 1 / 3, -1 },
      initial = { 0.1 + 0.2, -math.pi * 1e300, 5e-324 }, states = { "a,b", 'say "x"', "%s" }]=]
    local result = running.on_problem(keys, "run p.lua --outputs 2 --step 1")
    local heading, first = result.output:match("^(.-)\n(.-)\n%-1,")
    assert.equal('t,"a,b","say ""x""",%s', heading)
    local values = running.rows("t,a,b,c\n" .. first)[1]
    assert.same({ t = 1 / 3, a = 0.1 + 0.2, b = -math.pi * 1e300, c = 5e-324 }, values)
  end)

  it("prints the times and the columns that are asked for, on the points that are", function()
    local keys = [[domain = { x = { from = 0, to = 1, points = 9 } }, boundary = "periodic",
      parameters = { k = 1 }, equations = "u' = -k * u; v' = 1; late = 2 * t; other = 1",
      observables = { "late" }, initial = { u = "x", v = 0 }]]
    running.with_problem(keys, function(merkgen)
      local result =
        merkgen("run p.lua --points 2 --print late,u,v_1 --times 0.01:1:3:log --plot a.svg")
      local rows = rows_of(result)
      assert.matches("^t,late,u_0,u_1,v_1\n0.01,0.02,0,.*\n0.1,.*\n1,2,", result.output)
      assert.equal(3, #rows)
      assert.near(0.5 * math.exp(-0.1), rows[2].u_1, 1e-9)
      result = merkgen("run p.lua --points 2 --print late --time 1:9 --times 1,1.5")
      assert.equal("t,late\n1,2\n1.5,3\n", result.output)
      result = merkgen("run p.lua --points 2 --print u_1 --time 0:1 --sweep k=1:2:2 --plot a.svg")
      assert.near(0.5 * math.exp(-2), rows_of(result)[2].u_1, 1e-9)
      for words, refusal in pairs({
        ["--times 1 --print other"] = { 1, "add it to the key 'observables'" },
        ["--times 1 --print lat"] = { 1, "did you mean 'late'" },
        ["--times 2,1,3"] = { 1, "but 1 follows 2" },
        ["--times 0"] = { 1, "beyond the start" },
        ["--times 1 --points 4,4"] = { 1, "has 2 numbers" },
        ["--times 0:1:3:log"] = { 2, "above 0" },
        ["--times 1,,2"] = { 2, "a list such as" },
        ["--points 0"] = { 2, "whole numbers" },
      }) do
        assert_refused(merkgen("run p.lua " .. words), table.unpack(refusal))
      end
    end)
  end)

  it("gives a complex state two columns", function()
    local keys = [=[dimension = 1, scalar = "complex", L = { diagonal = { { 0, 3 } } },
      N = "out[0] = -u[0];", initial = { { 0, 1 } }, time = { 0, 1 }, states = { "z" }]=]
    local last = rows_of(running.on_problem(keys, "run p.lua --outputs 2"))[2]
    assert.near(-math.exp(-1) * math.sin(3), last.z_re, 1e-4)
    assert.near(math.exp(-1) * math.cos(3), last.z_im, 1e-4)
  end)

  it("says where the rounding of a float may add up", function()
    local result = running.on_problem(DECAY .. ', scalar = "float"', "run p.lua --step 1e-5")
    assert.matches("rounding in 100000 steps can add up to 0.006", result.errors)
  end)

  it("ends with a blow-up where a float runs out of range", function()
    -- exp(100 t) passes the largest float at t = 0.88723.
    local keys = [[equations = "u' = 100 * u", scalar = "float", initial = { u = 1 }]]
    local result = running.on_problem(keys, "run p.lua --time 0:0.8874")
    assert.equal(1, result.status)
    assert.matches("t = 0%.887[12].*check the signs", result.errors)
  end)

  it("runs in float, and lets --substeps replace the file's", function()
    local keys = DECAY .. ', scalar = "float", substeps = 2'
    local result = running.on_problem(keys, "run p.lua --outputs 2 --step 0.25 --substeps 12")
    assert.near(decay(4, 1), rows_of(result)[2].u0, 1e-5)
  end)

  it("takes a run-time dimension from initial, and builds threads with OpenMP", function()
    local keys =
      [=[dimension = "runtime", threads = true, time = { 0, 1 }, initial = { 1, -1, 1, -1 },
      L = { stencil = { 1, -2, 1 }, boundary = "periodic" }, N = [[
      #ifndef _OPENMP
      #error no OpenMP
      #endif
      ]]]=]
    local last = rows_of(running.on_problem(keys, "run p.lua --outputs 2"))[2]
    assert.near(-math.exp(-4), last.u3, 1e-5)
  end)

  it("passes on the words of CC and CFLAGS", function()
    local keys = DECAY:gsub("out%[0%] = 1", "out[0] = FIRST - SECOND")
    local prefix = "CC='cc -DFIRST=3' CFLAGS='-O0 -DSECOND=2'"
    local last = rows_of(running.on_problem(keys, "run p.lua --outputs 2", prefix))[2]
    assert.near(decay(4, 1), last.u0, 1e-5)
  end)

  it("plots from a folder with any name, and leaves nothing else", function()
    running.with_problem(DECAY, function(merkgen, parent)
      local folder = path.join(parent, 'it\'s "a" $HOME `x` \\ é;*\n-')
      assert(path.mkdir(folder) and os.rename(path.join(parent, "p.lua"), folder .. "/p.lua"))
      local prefix = ("cd %s; TMPDIR=."):format(utils.quote_arg(folder))
      assert.equal(1001, #rows_of(merkgen("run p.lua --plot \"a 'b'.PNG\"", prefix)))
      assert.matches("^\x89PNG.*IEND", utils.readfile(folder .. "/a 'b'.PNG", true))
      assert.same({ 2, 0 }, { #dir.getfiles(folder), #dir.getdirectories(folder) })
    end)
  end)

  it("says why and when an integration failed, and keeps the old plot", function()
    local keys = DECAY:gsub("out%[0%] = 1;", "out[0] = 1; if (t > 0.6) return -1;")
    running.with_problem(keys, function(merkgen, folder)
      utils.writefile(folder .. "/old.svg", "old")
      local result = merkgen("run p.lua --step 0.25 --outputs 5 --plot old.svg", "TMPDIR=.")
      assert.equal(1, result.status)
      assert.equal(
        "p.lua: the integration failed at t = 0.5: N returned a negative status\n",
        result.errors
      )
      assert.equal(3, #running.rows(result.output))
      assert.equal("old", utils.readfile(folder .. "/old.svg"))
      assert.same({}, dir.getdirectories(folder))
    end)
  end)

  for ending, cause in pairs({
    ["return -1"] = "first 3 of 5 frames, up to t = 0.5",
    ["raise(SIGINT)"] = "^merkgen: interrupted\n$",
    ["raise(SIGKILL)"] = "signal 9",
  }) do
    it("keeps the frames and rows before a " .. ending, function()
      local keys = DECAY:gsub("= 1;", "= 1; if (t > 0.6) " .. ending .. ";")
      running.with_problem(keys .. ', prelude = "#include <signal.h>"', function(merkgen, folder)
        local result = merkgen("run p.lua --step 0.25 --outputs 5 --frames new/o.npy")
        assert_refused(result, 1, cause)
        local saved = npy.read(utils.readfile(folder .. "/new/o.npy", true), {})
        assert.same({ 3, 1 }, saved.shape)
        assert.near(decay(4, 0.5), saved.at(2), 1e-9)
        assert.equal(3, #running.rows(merkgen("run p.lua --step 0.25 --outputs 5").output))
      end)
    end)
  end

  it("ends quietly at Ctrl-C while it compiles", function()
    local interrupting = [[CC='kill -INT $PPID; cc']]
    assert_refused(
      running.on_problem(DECAY, "run p.lua", interrupting),
      1,
      "^merkgen: interrupted\n$"
    )
  end)

  it("runs on one thread if the compiler has no OpenMP, and says so", function()
    running.with_problem(DECAY .. ", threads = true", function(merkgen, folder)
      local script = 'case "$*" in *-fopenmp*) echo unsupported option; exit 1;; esac; exec cc "$@"'
      utils.writefile(folder .. "/apple", script)
      local result = merkgen("run p.lua --outputs 2", "CC='sh apple'")
      assert.near(decay(4, 1), rows_of(result)[2].u0, 1e-5)
      assert.matches("does not take %-fopenmp.*libomp", result.errors)
    end)
  end)

  it("fails where the output cannot be written", function()
    for _, words in ipairs({ "list", "show merk4", "check merk3", "--version", "run --help" }) do
      assert_refused(running.merkgen(words .. " >/dev/full"), 1, "standard output: No space")
    end
  end)

  it("sees a pulse with --max-step or --stop, and names them otherwise", function()
    local keys = [=[dimension = 1, L = { diagonal = { 0 } }, initial = { 0 }, time = { 0, 100 },
      N = "out[0] = exp(-200 * (t - 37) * (t - 37));"]=]
    running.with_problem(keys, function(merkgen)
      assert.matches("pulse.*%-%-max%-step H", merkgen("run p.lua --rtol 0.1 --atol 0.1").errors)
      for _, words in ipairs({ "--max-step 0.05", "--stop 37 --stop 36.8 --stop 200" }) do
        local result = merkgen("run p.lua --outputs 2 " .. words)
        assert.near(math.sqrt(math.pi / 200), rows_of(result)[2].u0, 1e-5)
        assert.not_matches("note", result.errors)
      end
      assert.matches(
        "\nRaise %-%-max%-steps",
        merkgen("run p.lua --max-step 1 --max-steps 9").errors
      )
    end)
  end)

  it("points at the line of N that does not compile", function()
    local keys = DECAY:gsub('"out%[0%] = 1;"', "[[\n  out[0] = 1;\n  out[0] += sine(t);\n]]")
    assert_refused(running.on_problem(keys, "run p.lua"), 1, "^p.lua:4: [^\n]*sine")
  end)

  it("names a missing compiler or gnuplot, and how to get it", function()
    local result = running.on_problem(DECAY, "run p.lua", "CC=no-such-cc")
    assert_refused(result, 1, "C compiler 'no%-such%-cc'.*apt install gcc")
    result = running.on_problem(DECAY, "run p.lua --plot p.svg", "PATH=.")
    assert_refused(result, 1, "cannot find gnuplot.*apt install gnuplot")
  end)

  it("refuses a problem that it cannot run alone", function()
    for pattern, keys in pairs({
      ["N as C code"] = DECAY:gsub('N = "out%[0%] = 1;",', ""),
      ["L as a matrix"] = DECAY:gsub('{ diagonal = { "%-k" } }', '"callback"'),
      ["the key 'initial'"] = DECAY:gsub("initial = { 2 },", ""),
      ["the key 'time'"] = (DECAY:gsub(", time = { 0, 1 }", "")),
    }) do
      assert_refused(running.on_problem(keys, "run p.lua"), 1, "^p.lua:%d+: .*needs " .. pattern)
    end
  end)

  it("refuses settings that cannot work", function()
    running.with_problem(DECAY, function(merkgen)
      assert_refused(merkgen("run p.lua --set K=1"), 1, "no parameter 'K'; did you mean 'k'")
      assert_refused(merkgen("run p.lua --method mis_kw3"), 1, "add %-%-step")
      assert_refused(merkgen("run p.lua --rtol 0 --atol 0"), 1, "must not both be 0")
      for _, words in ipairs({
        "--set k",
        "--outputs 1",
        "--step=-1",
        "--rtol 1e999",
        "--plot p.pdf",
      }) do
        assert_refused(merkgen("run p.lua " .. words), 2, words:match("[%a-]+") .. " takes")
      end
    end)
  end)
end)

describe("the page on new methods", function()
  it("shows commands that run the new method, and generate its C", function()
    local commands = utils.readfile("docs/new-method.md"):match("```sh\n(.-)```")
    local run, generate = commands:match("^merkgen (run.-)\nmerkgen (generate.-)\n$")
    local result = running.merkgen(run)
    local rows = rows_of(result)
    assert.matches("exprk4s6", result.errors)
    assert.near(0.78180489, rows[#rows].u, 1e-4)
    problems.with_files({}, function(folder)
      local prefix = ("ln -s %s %s; cd %s;"):format(
        utils.quote_arg(path.abspath("examples")),
        folder,
        folder
      )
      local generated = running.merkgen(generate, prefix)
      os.remove(folder .. "/examples")
      assert.equal(0, generated.status, generated.errors)
      assert.matches("exprk4s6", utils.readfile(folder .. "/build/brusselator.c"))
    end)
  end)
end)
