-- The Python package, installed outside the checkout, and the programs of its page.
local Workspace = require("integration.workspace")
local utils = require("pl.utils")

local PIP = Workspace.PYTHON
  .. " -m pip -q --no-cache-dir %s --no-build-isolation --no-index --no-deps"

-- Without optimisation the models compile sooner.
local function python(site)
  return ("CFLAGS=-O0 XDG_CACHE_HOME=$HERE/cache MPLBACKEND=agg PYTHONPATH=%s %s -B "):format(
    site,
    Workspace.PYTHON
  )
end

describe("the Python package", function()
  local here = Workspace.installed(lazy_setup, lazy_teardown)

  lazy_setup(function()
    here:run(
      [[
      mkdir source; cp -R "$CHECKOUT/python" source; cd source
      git init -q; git add .; git -c user.name=a -c user.email=a@example.org commit -qm source]]
    )
    here:run(PIP:format("wheel") .. " source/python")
    here:run(PIP:format("install") .. " --target wheeled merkgen-*.whl")
    here:copy_example("python")
  end)

  it("works from a wheel", function()
    here:run('cp "$CHECKOUT/tests/integration/fixtures/package_test.py" .')
    here:run("test -f wheeled/merkgen/py.typed")
    assert.matches("\nOK\n", here:run(python("wheeled") .. "-W error package_test.py"))
  end)

  it("installs from a git URL, and runs the manual's examples", function()
    here:run(
      PIP:format("install") .. ' --target cloned "git+file://$HERE/source#subdirectory=python"'
    )
    local version = here:run(python("cloned") .. "-c 'import merkgen; print(merkgen.__version__)'")
    assert.equal(require("merkgen.version") .. "\n", version)
    for _, page in ipairs({ "README.md", "docs/python.md" }) do
      here:write("example.py", utils.readfile(page):match("```python\n(.-)```"))
      assert.matches("%d", here:run(python("cloned") .. "example.py"))
    end
  end)

  local function run_job(name)
    local program = utils.readfile("examples/python/" .. name)
    assert.matches(program, utils.readfile("docs/python.md"), 1, true)
    return here:run(python("wheeled") .. "python/" .. name)
  end

  it("finds the parameters that made some data", function()
    local output = run_job("fit.py")
    for name, value in pairs({ ka = 1.2, V = 30, Vmax = 25, Km = 4, k12 = 0.5, k21 = 0.25 }) do
      Workspace.expect(output, name, { value }, 0.05 * value)
    end
  end)

  it("runs a Monte Carlo study", function()
    -- An epidemic peaks at 1 - (1 + log(R)) / R. Here R is 2, with a deviation of 0.18.
    local function peak(R)
      return 1 - (1 + math.log(0.999 * R)) / R
    end
    Workspace.expect(run_job("monte_carlo.py"), "peak", { peak(1.71), peak(2), peak(2.31) }, 0.004)
  end)

  it("draws a PDE", function()
    Workspace.expect(run_job("waves.py"), "height", { 2 }, 0.03) -- a soliton keeps its height
    here:run("test -s waves.png")
  end)
end)
