--- The benchmark's command line. bench.mk runs it twice: to learn which programs to build, and then
--- to time them. A wrong answer or a broken program is an error.
package.path = "?.lua;generator/?.lua;generator/?/init.lua;" .. package.path

local argparse = require("argparse")
local failure = require("merkgen.failure")
local markdown = require("bench.markdown")
local shell = require("bench.shell")
local tablex = require("pl.tablex")

---@class Bench the command's arguments
---@field directory string where the programs are
---@field images string where the plots go
---@field compile string the C compiler and its flags
---@field merkgen string the generator's command
---@field sundials string? the version; nil if it is missing, as for the next two
---@field gsl string?
---@field boost string?
---@field only string[] sections; none means all
---@field case string[] likewise
---@field rounds integer?
---@field programs boolean?

---@class Section
---@field cases string[]
---@field programs fun(bench: Bench, case: string): { program: string }[] what the case will run
---@field report fun(bench: Bench, cases: string[]) measures, and prints Markdown

--- Each is the module bench.sections.NAME.
local SECTIONS = {
  "large",
  "spectral",
  "stiff",
  "single_rate",
  "sundials",
  "adaptive",
  "batch",
  "python",
  "kernels",
  "auto",
  "scaling",
  "examples",
  "peak",
}
local PEERS = { { "sundials", "SUNDIALS" }, { "gsl", "GSL" }, { "boost", "Boost" } }

---@return Bench
local function read_arguments()
  local parser = argparse("bench/main.lua", "Times merkgen and its rivals; use `make bench`.")
  parser:option("--directory", "Where the programs are."):count(1)
  parser:option("--images", "Where to put the plots."):count(1)
  parser:option("--compile", "The C compiler and its flags."):count(1)
  parser:option("--merkgen", "The generator's command."):count(1)
  for _, peer in ipairs(PEERS) do
    parser:option("--" .. peer[1], ("The version of %s; empty if it is missing."):format(peer[2]))
  end
  parser:option("--only", "Run this section."):count("*")
  parser:option("--case", "Run this case."):count("*")
  parser:option("--rounds", "Time each program so many times."):convert(function(word)
    return word:find("^[1-9]%d*$") and math.tointeger(word) or nil
  end)
  parser:flag("--programs", "List the programs to build, and run nothing.")
  local bench = parser:parse()
  for _, peer in ipairs(PEERS) do
    bench[peer[1]] = bench[peer[1]] ~= "" and bench[peer[1]] or nil
  end
  return bench
end

---@param kind string
---@param words string[]
---@param choices string[]
local function check_words(kind, words, choices)
  for _, word in ipairs(words) do
    if not tablex.find(choices, word) then
      failure.raise(nil, "there is no %s '%s'%s", kind, word, failure.hint(word, choices))
    end
  end
end

---@param bench Bench
---@return { section: Section, cases: string[] }[]
local function choose(bench)
  check_words("section", bench.only, SECTIONS)
  local chosen, known = {}, {}
  for _, name in ipairs(#bench.only > 0 and bench.only or SECTIONS) do
    local section, cases = require("bench.sections." .. name), {}
    for _, case in ipairs(section.cases) do
      known[tablex.find(known, case) or #known + 1] = case
      if #bench.case == 0 or tablex.find(bench.case, case) then
        cases[#cases + 1] = case
      end
    end
    if #cases > 0 then
      chosen[#chosen + 1] = { section = section, cases = cases }
    end
  end
  check_words("case", bench.case, known)
  return chosen
end

---@param bench Bench
local function list_programs(bench)
  for _, peer in ipairs(PEERS) do
    if not bench[peer[1]] then
      io.stderr:write(peer[2], " is missing and is left out; `scripts/deps bench` installs it.\n")
    end
  end
  for _, choice in ipairs(choose(bench)) do
    for _, case in ipairs(choice.cases) do
      for _, run in ipairs(choice.section.programs(bench, case)) do
        print(bench.directory .. "/" .. run.program)
      end
    end
  end
end

---@param bench Bench
local function measure(bench)
  local processor = "sed -n 's/^model name.*: //p' /proc/cpuinfo 2>/dev/null | grep . || uname -m"
  local peers = tablex.imap(function(peer)
    return peer[2] .. " " .. (bench[peer[1]] or "is missing")
  end, PEERS)
  markdown.paragraph(
    "%s, %s cores; `%s`, %s; %s.",
    shell.first_line(processor),
    shell.first_line("getconf _NPROCESSORS_ONLN"),
    bench.compile,
    shell.first_line(bench.compile .. " --version"),
    table.concat(peers, ", ")
  )
  for _, choice in ipairs(choose(bench)) do
    choice.section.report(bench, choice.cases)
  end
end

io.stdout:setvbuf("line")
local bench = read_arguments()
local _, mistake = failure.catch(bench.programs and list_programs or measure, bench)
if mistake then
  io.stderr:write("bench: ", mistake.message, "\n")
  os.exit(1)
end
