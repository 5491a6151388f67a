--- One C file in the making. Operators and kernels add to its sections, which templates/
--- integrator.c then puts in their places.
local code = require("merkgen.emit.code")
local names = require("merkgen.problem.names")
local stringx = require("pl.stringx")
local tablex = require("pl.tablex")
local template = require("merkgen.emit.template")
local tuning = require("merkgen.tuning")

local unit = {}

local CHUNK = tuning.components_for_a_thread

---@class Unit
---@field scratch table<string, string> the names of the vectors that each owner has asked for
---@field idle integer[]? those of solver->vectors that are free between steps
---@field scalar Scalar
---@field flags table<string, boolean>
---@field declarations Code constants, tables and types, before the solver's struct
---@field fields Code of the solver's struct
---@field reserve Code statements that give those fields their memory
---@field load Code statements to run when the parameters change; they may clear `finite`
---@field functions Code those that nothing calls are left out of the file
---@field step Code take_step() and its like, which stand ahead of the functions
---@field control KernelControl? set with the step
---@field aligned_index integer? where the loops over state vectors start, if not at 0
---@field renames table<string, string>? for the templates that are included from now on
---@field included table<string, boolean>
local Unit = {}
Unit.__index = Unit

---@param scalar Scalar
---@param flags table<string, boolean>
---@return Unit
function unit.new(scalar, flags)
  local result = { scalar = scalar, flags = flags, included = {}, scratch = {} }
  for _, section in ipairs({ "declarations", "fields", "reserve", "load", "functions", "step" }) do
    result[section] = code.new()
  end
  return setmetatable(result, Unit)
end

---@param name string
---@param sections table<string, string>?
---@param renames table<string, string>?
---@return string
function Unit:render(name, sections, renames)
  local filling = {
    scratch = self.scratch,
    flags = self.flags,
    sections = sections,
    renames = renames or self.renames,
  }
  return template.render(name, filling)
end

--- Renders templates a second time, for other numbers. All that they define gets a suffix.
---@param files string[]
---@param suffix string
---@param given table<string, string> what stands for the names that they use
---@return string ... one for each
function Unit:instantiate(files, suffix, given)
  local renames, texts = tablex.copy(given), {}
  for k, file in ipairs(files) do
    texts[k] = self:render(file)
    for name in pairs(names.defined(texts[k])) do
      renames[name] = renames[name] or name .. suffix
    end
  end
  for k, text in ipairs(texts) do
    texts[k] = text:gsub("%f[%w_][%w_]+", renames)
  end
  return table.unpack(texts)
end

--- Adds a template to the functions, unless it is there already.
---@param name string
---@param sections table<string, string>?
function Unit:include(name, sections)
  if not self.included[name] then
    self.included[name] = true
    self.functions:blank()
    self.functions:verbatim(self:render(name, sections))
  end
end

---@param name string
---@param value integer
---@param meaning string
function Unit:constant(name, value, meaning)
  self.declarations:line("enum { %s = %d }; /* %s */", name, value, meaning)
end

--- Adds an array to the solver.
---@param type string
---@param name string
---@param count string|integer a C expression
function Unit:workspace(type, name, count)
  self.fields:line("%s *%s;", type, name)
  self.reserve:line("solver->%s = reserve(memory, %s, sizeof(%s));", name, count, type)
end

--- Adds a state vector to the solver.
---@param name string
function Unit:vector(name)
  self.fields:line("scalar *%s;", name)
  self.reserve:line("solver->%s = reserve_state(solver, memory);", name)
end

--- Adds `count` vectors of the step's space to the solver, as an array of pointers.
---@param name string
---@param count integer
function Unit:vectors(name, count)
  self.fields:line("scalar *%s[%d];", name, count)
  self.reserve:line("for (int k = 0; k < %d; ++k)", count)
  self.reserve:line("  solver->%s[k] = reserve_vector(solver, memory);", name)
end

--- Gives each owner its scratch vectors, out of the idle ones. Owners take turns: what one leaves
--- there is lost when another runs.
function Unit:declare_scratch()
  for owner, list in tablex.sort(self.scratch) do
    self.fields:line("struct { scalar *%s; } %s; /* scratch */", list:gsub(" ", ", *"), owner)
    for k, name in ipairs(stringx.split(list)) do
      self.reserve:line("solver->%s.%s = solver->vectors[%d];", owner, name, self.idle[k])
    end
  end
end

--- Opens a static function whose first parameter is the solver.
---@param result string
---@param name string
---@param parameters string[]
---@param comment string?
---@param section Code? the functions, if left out
---@return Code
function Unit:open_function(result, name, parameters, comment, section)
  local out = section or self.functions
  out:blank()
  if comment then
    out:comment("%s", comment)
  end
  local all = { "merk_solver *solver", table.unpack(parameters) }
  out:open("static %s %s(%s)", result, name, table.concat(all, ", "))
  return out
end

--- Shares the loop that follows among threads, if there are any and `condition` holds.
---@param out Code
---@param condition string
function Unit:parallel(out, condition)
  if self.flags.WITH_THREADS then
    out:verbatim(
      ("%sOPENMP(omp parallel for num_threads(solver->threads) if (%s))"):format(
        out.indent,
        condition
      )
    )
  end
end

--- A loop of independent iterations over i, from `first` to before `last`.
---@param out Code
---@param first string|integer
---@param last string|integer
---@param body fun()
function Unit:loop(out, first, last, body)
  if self.flags.WITH_THREADS then
    self:parallel(out, ("%s > %s + %d"):format(last, first, 2 * CHUNK))
    out:open("for (size_t chunk = %s; chunk < %s; chunk += %d)", first, last, CHUNK)
    out:line("const size_t stop = chunk + %d < %s ? chunk + %d : %s;", CHUNK, last, CHUNK, last)
    first, last = "chunk", "stop"
  end
  out:open("for (size_t i = %s; i < %s; ++i)", first, last)
  body()
  out:close()
  if self.flags.WITH_THREADS then
    out:close()
  end
end

return unit
