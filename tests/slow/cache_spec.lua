-- The cache of built solvers. A `cc` on the PATH counts what is compiled, and passes it on.
local dir = require("pl.dir")
local lfs = require("lfs")
local limits = require("merkgen.limits")
local path = require("pl.path")
local running = require("support.running")
local utils = require("pl.utils")

local CC = select(3, utils.executeex("command -v cc")):match("[^\n]+")

-- It reports a processor of our choice, as -march=native would.
local COUNTING = [[#!/bin/sh
case " $* " in *" -c "*) echo >>compiled;; *" -dM "*) cat processor;; esac
exec %s "$@"
]]

-- u' = L u + SOURCE + k from 0, with L in a matrix file and SOURCE in a header.
local KEYS = [=[dimension = 1, L = { file = "L.mtx" }, parameters = { k = 0 }, kernel = "stages",
  method = "merk2", prelude = '#include "source.h"', N = "out[0] = SOURCE + k;", initial = { 0 },
  time = { 0, 1 }]=]

local function matrix(value)
  return "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 " .. value .. "\n"
end

local function solution(rate, source)
  return source / rate * (1 - math.exp(-rate))
end

-- Calls action(run, folder). run(words, prefix) gives u(1), and how many files it compiled.
local function with_cache(keys, action)
  running.with_problem(keys, function(merkgen, folder)
    lfs.mkdir(folder .. "/bin")
    utils.writefile(folder .. "/bin/cc", COUNTING:format(CC))
    utils.writefile(folder .. "/L.mtx", matrix(-1))
    utils.writefile(folder .. "/source.h", "#define SOURCE 2\n")
    utils.writefile(folder .. "/processor", "first")
    assert(os.execute(("chmod +x %s/bin/cc"):format(folder)))
    action(function(words, prefix)
      utils.writefile(folder .. "/compiled", "")
      local own = 'export PATH="$PWD/bin:$PATH" XDG_CACHE_HOME="$PWD/kept"; ' .. (prefix or "")
      local result = merkgen("run p.lua --outputs 2 " .. (words or ""), own)
      assert.equal(0, result.status, result.errors)
      local last = running.rows(result.output)[2]
      return last.u0 or last.u, #utils.readfile(folder .. "/compiled"), result.errors
    end, folder)
  end)
end

local function expect(value, compiles, u, count)
  assert.near(value, u, 1e-4)
  assert.equal(compiles, count > 0)
end

describe("the cache", function()
  it("serves other settings, and never a build whose inputs have changed", function()
    with_cache(KEYS, function(run, folder)
      expect(solution(1, 2), true, run())
      assert.equal("rwx------", lfs.attributes(folder .. "/kept/merkgen", "permissions"))
      expect(solution(1, 5), false, run("--set k=3 --rtol 1e-7"))
      expect(solution(1, 2), true, run("--no-cache"))

      utils.writefile(folder .. "/source.h", "#define SOURCE 3\n")
      expect(solution(1, 3), true, run())
      utils.writefile(folder .. "/L.mtx", matrix(-2))
      expect(solution(2, 3), true, run())
      utils.writefile(
        folder .. "/p.lua",
        (utils.readfile(folder .. "/p.lua"):gsub("k = 0", "k = 1"))
      )
      expect(solution(2, 4), true, run())
      expect(solution(2, 4), true, run("--method merk3"))
      expect(solution(2, 4), false, run())
      expect(solution(2, 4), true, run("", "CFLAGS='-O0 -g'"))
      utils.writefile(folder .. "/processor", "second")
      expect(solution(2, 4), true, run())
      utils.writefile(folder .. "/bin/cc", COUNTING:format(CC) .. "# a new version\n")
      expect(solution(2, 4), true, run())
    end)
  end)

  it("notices an edit to merkgen itself", function()
    local keys =
      'dimension = 1, L = { diagonal = { 0 } }, N = ";", initial = { 1 }, time = { 0, 1 }'
    running.with_problem(keys, function(_, folder)
      assert(os.execute("cp -R generator templates methods " .. folder))
      local command = "cd %s; CFLAGS=-O0 XDG_CACHE_HOME=$PWD lua5.4 generator/bin/merkgen run p.lua"
      assert.is_true((utils.executeex(command:format(folder))))
      local template = folder .. "/templates/driver/create.c"
      utils.writefile(template, utils.readfile(template) .. "#error edited\n")
      assert.matches("edited", select(4, utils.executeex(command:format(folder))))
    end)
  end)

  it("costs only time if it is damaged, open to others or no folder", function()
    with_cache(KEYS, function(run, folder)
      run()
      for k, entry in ipairs(dir.getfiles(folder .. "/kept/merkgen")) do
        local bytes = utils.readfile(entry, true)
        utils.writefile(entry, bytes:sub(1, #bytes // 2) .. ("x"):rep(k % 2 * #bytes // 2), true)
      end
      expect(solution(1, 2), true, run())
      expect(solution(1, 2), false, run())
      expect(solution(1, 2), true, run("", "chmod go+w kept/merkgen;"))
      expect(solution(1, 2), true, run("", "XDG_CACHE_HOME=$PWD/p.lua"))
    end)
  end)

  it("drops what was used longest ago, and no file of another's", function()
    with_cache(KEYS, function(run, folder)
      local place = folder .. "/kept/merkgen/"
      local old, other = place .. "0123456789abcdef.entry.part", place .. "notes"
      local script = "mkdir -m 700 -p %s; truncate -s %d %s; touch -t 200001010000 %s %s"
      assert(os.execute(script:format(place, limits.cache_bytes, old, old, other)))
      run()
      assert.same({ false, true }, { path.isfile(old), path.isfile(other) })
      expect(solution(1, 2), false, run())
    end)
  end)

  it("serves processes that fill it at once", function()
    running.with_problem(KEYS:gsub('file = "L.mtx"', "diagonal = { -1 }"), function(merkgen, folder)
      utils.writefile(folder .. "/source.h", "#define SOURCE 2\n")
      local result = merkgen(
        "run p.lua --outputs 2 >$k.csv & done; wait",
        "export XDG_CACHE_HOME=$PWD; for k in 1 2 3; do"
      )
      for k = 1, 3 do
        local rows = running.rows(utils.readfile(("%s/%d.csv"):format(folder, k)))
        assert.near(solution(1, 2), rows[2].u0, 1e-4, result.errors)
      end
    end)
  end)
end)

describe("a first run", function()
  it("serves the next --set with a MERB method too", function()
    local keys = [[equations = "u' = -k * u^2", method = "merb3", parameters = { k = 1 },
      initial = { u = 1 }, time = { 0, 1 }]]
    with_cache(keys, function(run)
      expect(1 / 2, true, run("", "unset CFLAGS;"))
      expect(1 / 4, false, run("--set k=3", "unset CFLAGS;"))
    end)
  end)

  it("is optimised only if it proves long", function()
    local keys = [[equations = "u' = cos(w * t) * w", parameters = { w = 1 }, initial = { u = 0 },
      time = { 0, 1 }]]
    with_cache(keys, function(run)
      local u, _, errors = run("", "unset CFLAGS;")
      assert.near(math.sin(1), u, 1e-4)
      assert.matches("unoptimised", errors)
      u, _, errors = run("--set w=1e3 --rtol 1e-9", "unset CFLAGS;")
      assert.near(math.sin(1e3), u, 1e-4)
      assert.not_matches("unoptimised", errors)
    end)
  end)
end)
