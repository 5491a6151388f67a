--- A runner keeps a problem's start, parameters and output times in a temporary folder, where the
--- programs of templates/programs are built and run.
--- Data passes in binary files, so its size costs no compile time and no digits.
local compiler = require("merkgen.tools.run.compiler")
local culprit = require("merkgen.tools.run.culprit")
local failure = require("merkgen.failure")
local npy = require("merkgen.input.npy")
local remedies = require("merkgen.tools.run.remedies")
local shell = require("merkgen.tools.shell")
local workspace = require("merkgen.tools.workspace")

local runner = {}

---@class Runner
---@field problem Problem
---@field times number[] the start first
---@field folder Workspace
---@field compiler Compiler
---@field objects table<string, string> the path of each compiled template, by its text
local Runner = {}
Runner.__index = Runner

---@class Controls the solver's options; each that is absent keeps its default
---@field step number?
---@field substeps integer?
---@field rtol number?
---@field atol number?
---@field max_steps integer?

---@class Outcome what a program reports; each program has only some of the counts and norms
---@field failure string? why the run ended early
---@field is_cut_off boolean? whether that was its limit of time
---@field status integer? of the solver
---@field t number the time reached
---@field seconds number
---@field steps integer
---@field rejected_steps integer
---@field slow_evals integer
---@field fast_evals integer
---@field frames integer that were saved
---@field failed integer members of a sweep
---@field held_down integer? 1 if a stiff N has limited the steps
---@field stopped integer? 1 if an event has ended the run
---@field culprit integer? the component to blame for a failure, from 0
---@field culprit_size number
---@field undefined integer components whose rate is not finite
---@field size number the largest |u|
---@field start_distance number? of an exact solution from the initial state
---@field distance number? the largest difference from another solution

local CONTROLS = { "step", "substeps", "rtol", "atol", "max_steps" }

--- For string.pack: one component of the state.
---@type table<Scalar, string>
local PACKING = { double = "d", float = "f", complex = "dd" }

local SIGPIPE, SIGXCPU = 13, 24

--- Up to this dimension a run is mostly compiling. Past it, loops need -O3 to be vectorised.
local SMALL_STATE = 100

--- Refuses a problem that only a program of the user's own could run.
---@param problem Problem
---@param may_lack_start boolean? whether its start and its times may come later
function runner.check(problem, may_lack_start)
  local function refuse(key, message)
    failure.raise(problem.at(key), "to run this problem, merkgen needs %s", message)
  end
  if not problem.N then
    refuse("N", "N as C code, such as N = [[ out[0] = -u[0]; ]]; a callback needs your own program")
  elseif problem.L.kind == "callback" then
    refuse("L", "L as a matrix or a stencil; a callback needs your own program")
  elseif not (problem.initial or may_lack_start and problem.dimension) then
    refuse(
      "initial",
      "the key 'initial', a list with the first value of each component, or the name of a file"
    )
  elseif not (problem.time or may_lack_start) then
    refuse("time", "the key 'time', such as time = { 0, 1 }")
  end
end

--- Refuses options under which no run could start.
---@param problem Problem
---@param controls Controls
function runner.check_controls(problem, controls)
  if (controls.step or 0) == 0 and not problem.method.embedded_order then
    local template = "%s has no embedding to estimate its error, so it needs a step: add --step H"
    failure.raise(nil, template, problem.method.name)
  end
end

---@param problem Problem
---@return string flag for the compiler
function runner.optimisation_for(problem)
  if
    problem.linearisation
    and problem.inner.implicit
    and not problem.domain
    and problem.dimension > SMALL_STATE
  then
    return "-O3 -DPLAIN_FORMULAS"
  end
  return (problem.dimension or #problem.initial) > SMALL_STATE and "-O3" or "-O2"
end

--- Evenly spaced times, both ends among them.
---@param problem Problem
---@param count integer
---@return number[]
function runner.even_times(problem, count)
  local first, last, times = problem.time[1], problem.time[2], {}
  for k = 1, count - 1 do
    times[k] = first + (last - first) * (k - 1) / (count - 1)
  end
  times[count] = last
  return times
end

---@param values (number|number[])[]
---@param format string
---@return string
local function pack(values, format)
  local packed = {}
  for i, value in ipairs(values) do
    packed[i] = type(value) == "table" and format:pack(value[1], value[2]) or format:pack(value, 0)
  end
  return table.concat(packed)
end

--- Declare it `<close>`.
---@param problem Problem one that passes runner.check
---@param times number[]
---@param optimisation string? for Runner:optimise, which must come before any compiling
---@return Runner
function runner.new(problem, times, optimisation)
  local self = setmetatable({ problem = problem, times = times }, Runner)
  if optimisation then
    self:optimise(optimisation)
  end
  self.folder = workspace.new()
  self.folder:write("times", pack(times, "d"))
  self.folder:write("initial", pack(problem.initial or {}, PACKING[problem.scalar]))
  local values = {}
  for i, parameter in ipairs(problem.parameters) do
    values[i] = parameter.value
  end
  self.folder:write("parameters", pack(values, "d"))
  return self
end

---@param optimisation string the compiler's flag from now on, unless $CFLAGS is set
function Runner:optimise(optimisation)
  self.compiler, self.objects = compiler.find(optimisation), {}
end

function Runner:__close()
  local _ <close> = self.folder
  if self.compiler then
    failure.catch(self.compiler.finish, self.compiler)
  end
end

--- The words with which a program takes the solver's options, and then some more.
---@param controls Controls
---@param ... string
---@return string[]
function runner.words(controls, ...)
  local words = {}
  for i, name in ipairs(CONTROLS) do
    words[i] = controls[name] and ("%.17g"):format(controls[name]) or "-"
  end
  return table.move({ ... }, 1, select("#", ...), #words + 1, words)
end

--- Runs a program in the runner's folder.
---@param program string its path
---@param words string[]
---@param most_seconds number? of processor time, after which it is cut off
---@return Outcome
function Runner:run(program, words, most_seconds)
  local limit = most_seconds and math.ceil(math.min(most_seconds, 1e9))
  local limits = limit and ("ulimit -c 0; ulimit -S -t %d 2>/dev/null; "):format(limit) or ""
  local exit = shell.execute(limits .. self.folder:command({ program, table.unpack(words) }))
  if limit and exit.signal == SIGXCPU then
    local cause = ("it was cut off after %d s"):format(limit)
    return {
      failure = cause,
      is_cut_off = true,
      t = self.times[1],
      seconds = limit,
      steps = 0,
      slow_evals = 0,
      fast_evals = 0,
    }
  elseif exit.signal == SIGPIPE then
    os.exit(128 + SIGPIPE, true) -- the reader has had enough, as `head` does; end as filters do
  elseif exit.signal then
    local template = "the compiled problem died of signal %d; check that its C code stays within "
      .. "u[n] and out[n]"
    failure.raise(self.problem.N.location, template, exit.signal)
  end
  local report = exit.ok and self.folder:take("outcome")
  if not report then
    failure.raise({ file = self.problem.path }, "the compiled problem did not run to its end")
  end
  local outcome = {}
  for name, value in report:gmatch("(%S+) ([^\n]*)") do
    outcome[name] = name == "failure" and value or tonumber(value) or math.huge
  end
  return outcome
end

--- Ends with a Failure if a run did.
---@param outcome Outcome
---@param what string that was run
---@param controls Controls? those that the user gave it, for advice on them
---@return Outcome
function Runner:expect_success(outcome, what, controls)
  if outcome.failure then
    local template = "%s failed at t = %.15g: %s"
    local remedy = controls and remedies.for_failure(self.problem, controls, outcome)
    local blame = culprit.describe(self.problem, outcome)
    local cause = outcome.failure
      .. (blame and "\n" .. blame or "")
      .. (remedy and "\n" .. remedy or "")
    failure.raise({ file = self.problem.path }, template, what, outcome.t, cause)
  end
  return outcome
end

---@alias Sampler fun(row: integer, component: integer): number, number? re and im, counted from 1

--- Calls `action` with a function that reads single values of a saved solution. The observables
--- count as components after the state's.
---@generic T
---@param saved string the path of a .npy file that a program wrote
---@param action fun(value_at: Sampler): T
---@return T
function Runner:read_solution(saved, action)
  local problem, format = self.problem, PACKING[self.problem.scalar]
  local states <close> = assert(io.open(saved, "rb"))
  local observed <close> = io.open(self.folder:file("observed"), "rb")
  local start = npy.PREAMBLE_BYTES + ("<I2"):unpack(states:read(npy.PREAMBLE_BYTES), -2)
  local size, dimension = format:packsize(), #problem.initial
  local function reader(file, offset, count)
    local loaded, bytes
    return function(row, component)
      if row ~= loaded then
        file:seek("set", offset + (row - 1) * count * size)
        loaded, bytes = row, file:read(count * size)
      end
      local re, im = format:unpack(bytes, (component - 1) * size + 1)
      return re, #format == 2 and im or nil
    end
  end
  local state_at, observable_at =
    reader(states, start, dimension), reader(observed, 0, #problem.observables)
  return action(function(row, component)
    if component > dimension then
      return observable_at(row, component - dimension)
    end
    return state_at(row, component)
  end)
end

return runner
