local dir = require("pl.dir")
local path = require("pl.path")
local problems = require("support.problems")
local running = require("support.running")
local stringx = require("pl.stringx")
local utils = require("pl.utils")

local function read(file)
  return assert(utils.readfile(file))
end

local function prose_of(page)
  return (read(page):gsub("```.-```", ""))
end

-- As GitHub makes them from headings.
local function anchors_of(page)
  local anchors = {}
  for heading in ("\n" .. prose_of(page)):gmatch("\n#+ ([^\n]+)") do
    anchors[heading:lower():gsub("[^%w _-]", ""):gsub(" ", "-")] = true
  end
  return anchors
end

local function links_of(page)
  local prose, links = prose_of(page):gsub("`[^`\n]*`", ""), {}
  for target in prose:gsub('src="(.-)"', "](%1)"):gmatch("%]%((%S-)%)") do
    links[#links + 1] = not target:find("^%a+:") and target or nil
  end
  return links
end

local PAGES = dir.getfiles("docs", "*.md")

describe("the manual", function()
  it("has links and anchors that resolve", function()
    local broken, count = {}, 0
    for _, page in ipairs({ "README.md", table.unpack(PAGES) }) do
      for _, link in ipairs(links_of(page)) do
        local file, anchor = link:match("^([^#]*)#?(.*)")
        file = file == "" and page or path.join(path.dirname(page), file)
        local resolves = path.exists(file) and (anchor == "" or anchors_of(file)[anchor])
        broken[#broken + 1] = not resolves and page .. ": " .. link or nil
        count = count + 1
      end
    end
    assert.is_true(count > 100)
    assert.same({}, broken)
  end)

  it("has each page in a table of the README", function()
    for _, page in ipairs(PAGES) do
      assert.matches("](" .. page .. ") |", read("README.md"), 1, true)
    end
  end)

  it("opens with a gallery problem as its file has it", function()
    local example = read("examples/gallery/kuramoto_sivashinsky.lua"):match("return.*")
    assert.matches(example, read("README.md"), 1, true)
  end)

  it("gives each gallery problem at most 15 lines, a command and a picture", function()
    local page = read("docs/gallery.md")
    for _, file in ipairs(dir.getfiles("examples/gallery", "*.lua")) do
      local picture = path.basename(file):gsub("lua$", "png")
      assert.is_true(#stringx.splitlines(read(file)) <= 15, file)
      assert.matches("\nmerkgen run " .. file .. "[^\n]* %-%-plot " .. picture .. "\n", page)
      assert.matches("(images/gallery/" .. picture .. ")", page, 1, true)
    end
  end)

  it("has a tutorial whose sessions print what it shows", function()
    local page = read("docs/tutorial.md")
    local files =
      { ["spring.lua"] = page:match("```lua\n(.-)```"), ["main.c"] = page:match("```c\n(.-)```") }
    local bin = utils.quote_arg(path.abspath("generator/bin"))
    problems.with_files(files, function(folder)
      local commands, shown =
        { "cd " .. utils.quote_arg(folder), ("PATH=%s:$PATH"):format(bin) }, ""
      for session in page:gmatch("```console\n(.-)```") do
        for line in session:gmatch(".-\n") do
          commands[#commands + 1] = line:match("^%$ (.*)\n")
          shown = shown .. (line:find("^%$ ") and "" or line)
        end
      end
      local script = table.concat(commands, " && "):gsub("%-O3 %-march=native", "-O0")
      local ok, _, printed, errors = utils.executeex("(" .. script .. ")")
      assert.is_true(ok, errors)
      assert.equal(shown, printed .. errors)
      -- SciPy's DOP853 at rtol = 1e-12 gives -0.39818606.
      assert.matches("x = -0.398186 ", printed, 1, true)
    end)
  end)

  it("has steps for adding a kernel that give a working one", function()
    local steps = read("docs/contributing.md"):match("## Adding a kernel.*")
    local strict = "-std=c99 -Wall -Wextra -Wshadow -Wconversion -Wvla -pedantic -Werror"
    problems.with_files({}, function(folder)
      assert(utils.execute("cp -R generator methods templates examples " .. folder))
      for file, content in steps:gmatch("Write the %a+ in `(.-)`.-```%a+\n(.-)```") do
        assert(dir.makepath(path.dirname(path.join(folder, file))))
        assert(utils.writefile(path.join(folder, file), content))
      end
      local list, entry = steps:match("In `(.-)`, add `(.-)` to the list")
      local listed = read(list):gsub("kernels.ALL = {", "%0 " .. entry .. ",")
      assert(utils.writefile(path.join(folder, list), listed))

      local function run(command)
        local line = ("(cd %s && CFLAGS=-O0 %s)"):format(folder, command)
        local ok, _, printed, errors = utils.executeex(line)
        assert.is_true(ok, errors)
        return printed, errors
      end
      local command = steps:match("```sh\n(.-)\n")
      local printed, errors = run(command)
      assert.matches("taylor kernel", errors)
      local rows = running.rows(printed)
      assert.equal(101, #rows)
      for _, row in ipairs(rows) do
        -- The problem's closed form.
        local cos, sin = math.cos(50 * row.t), math.sin(50 * row.t)
        assert.near(cos, row.u, 1e-10)
        assert.near((5051 * math.exp(-row.t) - 49 * cos + 51 * sin) / 2501, row.w, 1e-5)
      end
      run(command:gsub(" run ", " generate ") .. " --name p && cc -fsyntax-only p.c " .. strict)
    end)
  end)
end)
