--- A few kernels behind the interface of one, for a problem where only run time can know which is
--- quickest. Each gets a step of its own, and templates/fast/composite/ picks one for each step.
local code = require("merkgen.emit.code")
local tablex = require("pl.tablex")

local composite = {}

--- The driver's questions that go to the kernel in use, and their answers if it has no function.
-- stylua: ignore
local QUESTIONS = {
  { "prepare", "int", { "merk_solver *solver", "double H" }, "MERK_OK" },
  { "is_judged", "int", { "const merk_solver *solver" }, "0" },
  { "judge", "int", { "merk_solver *solver", "double H" }, "MERK_OK" },
  { "longest_step", "double", { "const merk_solver *solver" }, "HUGE_VAL" },
  { "rung", "double", { "const merk_solver *solver", "double length" }, "length" },
  { "state_at", "const scalar *",
    { "merk_solver *solver", "trajectory *path", "int k", "double along" } },
}

---@param member Member
---@return string
local function constant_of(member)
  return "KERNEL_" .. member.job.kernel.name:upper()
end

--- Writes the statements that return one of these answers, by the kernel's number.
---@param out Code
---@param members Member[]
---@param number string
---@param answers string[]
local function dispatch(out, members, number, answers)
  for k, member in ipairs(members) do
    if answers[k] ~= answers[#members] then
      out:line("if (%s == %s)", number, constant_of(member))
      out:line("  return %s;", answers[k])
    end
  end
  out:line("return %s;", answers[#members])
end

--- Defines a function of the step that calls NAME_by_KERNEL for the kernel in use.
---@param unit Unit
---@param members Member[]
---@param name string
---@param parameters string[] after the solver
function composite.define_switch(unit, members, name, parameters)
  local out = unit:open_function("int", name, parameters, nil, unit.step)
  local arguments = table.concat(parameters, ","):gsub("[^,]*[ *]([%w_]+)", " %1")
  dispatch(
    out,
    members,
    "solver->choice.kernel",
    tablex.imap(function(member)
      return ("%s_by_%s(solver,%s)"):format(name, member.job.kernel.name, arguments)
    end, members)
  )
  out:close()
end

--- The functions that the members have in one role, each once.
---@param members Member[]
---@param role string
---@return string[]
local function functions_in(members, role)
  local names = {}
  for _, member in ipairs(members) do
    local name = member.stepper.control[role]
    names[#names + 1] = not tablex.find(names, name) and name or nil
  end
  return names
end

---@param unit Unit
---@param members Member[]
---@param control KernelControl receives the functions' names
---@return string
local function dispatchers(unit, members, control)
  local out, ok = code.new(), unit.prefix:upper() .. "_OK"
  for _, question in ipairs(QUESTIONS) do
    local role, result, parameters, default = table.unpack(question)
    local names = functions_in(members, role)
    local list = table.concat(parameters, ", "):gsub("merk_", unit.prefix .. "_")
    local arguments = list:gsub("[^,]*[ *]([%w_]+)", " %1"):sub(2)
    if #names > 0 or role == "prepare" then
      control[role] = "chosen_" .. role
      out:open("static %s%s%s(%s)", result, result:find("*$") and "" or " ", control[role], list)
      dispatch(
        out,
        members,
        "solver->choice.kernel",
        tablex.imap(function(member)
          local name = member.stepper.control[role]
          return name and ("%s(%s)"):format(name, arguments) or default:gsub("MERK_OK", ok)
        end, members)
      )
      out:close()
      out:blank()
    end
  end

  unit:open_function("double", "units_of_work", { "int kernel", "double H" }, nil, out)
  out:line("(void)solver, (void)kernel, (void)H;")
  dispatch(
    out,
    members,
    "kernel",
    tablex.imap(function(member)
      return member.cost.counter and member.cost.counter .. "(solver, H)" or "0"
    end, members)
  )
  out:close()

  for _, role in ipairs({ "restart", "renew" }) do
    control[role] = role .. "_kernels"
    unit:open_function("int", control[role], {}, nil, out)
    out:line("int status = %s;", ok)
    out:line(role == "restart" and "solver->choice.last_length = 0;" or "(void)solver;")
    for _, name in ipairs(functions_in(members, role)) do
      out:line("if (status == %s)", ok)
      out:line("  status = %s(solver);", name)
    end
    out:line("return status;")
    out:close()
  end

  unit:open_function("void", "reset_kernels", {}, nil, out)
  out:line("solver->choice = (kernel_choice){0};")
  for _, name in ipairs(functions_in(members, "reset")) do
    out:line("%s(solver);", name)
  end
  out:close()
  return out:text()
end

---@param unit Unit
---@param members Member[]
local function declare_costs(unit, members)
  local rows = code.new()
  rows:line("enum { %s, KERNEL_COUNT };", table.concat(tablex.imap(constant_of, members), ", "))
  local names = rows:text()
  rows = code.new()
  for _, member in ipairs(members) do
    local fields = {}
    for _, field in ipairs({ "step", "unit", "upkeep", "setup", "doubling", "ladder" }) do
      local value = member.cost[field]
      fields[#fields + 1] = value ~= 0 and (".%s = %.2g"):format(field, value) or nil
    end
    rows:line("[%s] = {%s},", constant_of(member), table.concat(fields, ", "))
  end
  unit.declarations:blank()
  unit.declarations:verbatim(
    unit:render("fast/composite/types.c", { kernels = names, costs = rows:text() })
  )
  unit.declarations:blank()
end

---@param members Member[] a run begins with the first
---@param name string of the one that stands for them all
---@return Kernel
function composite.new(members, name)
  local function declare(unit, _, parts)
    for _, member in ipairs(members) do
      member.stepper = member.job.kernel.declare(unit, member.job, parts)
      unit.renames = nil
    end
    declare_costs(unit, members)
    unit.fields:line("kernel_choice choice;")
    local control = { reset = "reset_kernels" }
    unit:include("fast/composite/choice.c", { dispatch = dispatchers(unit, members, control) })
    control.prepare = "choose_and_prepare"
    return { control = control, members = members }
  end
  return { name = name, declare = declare, members = members }
end

return composite
