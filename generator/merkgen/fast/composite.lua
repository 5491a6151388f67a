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

--- Ends a function by returning each member's answer, by the kernel's number.
---@param out Code
---@param members Member[]
---@param number string
---@param answer_of fun(member: Member): string
local function dispatch(out, members, number, answer_of)
  local last = answer_of(members[#members])
  for _, member in ipairs(members) do
    if answer_of(member) ~= last then
      out:line("if (%s == %s)", number, constant_of(member))
      out:line("  return %s;", answer_of(member))
    end
  end
  out:line("return %s;", last)
  out:close()
  out:blank()
end

--- Defines a function of the step that calls NAME_by_KERNEL for the kernel in use.
---@param unit Unit
---@param members Member[]
---@param name string
---@param parameters string[] after the solver
function composite.define_switch(unit, members, name, parameters)
  local out = unit:open_function("int", name, parameters, nil, unit.step)
  local arguments = table.concat(parameters, ","):gsub("[^,]*[ *]([%w_]+)", " %1")
  dispatch(out, members, "solver->choice.kernel", function(member)
    return ("%s_by_%s(solver,%s)"):format(name, member.job.kernel.name, arguments)
  end)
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
---@param rivals Member[] those that solve exactly, or by micro steps
---@param control KernelControl receives the functions' names
---@return string
local function dispatchers(unit, members, rivals, control)
  local out = code.new()
  for _, question in ipairs(QUESTIONS) do
    local role, result, parameters, default = table.unpack(question)
    local names = functions_in(members, role)
    local list = table.concat(parameters, ", ")
    local arguments = list:gsub("[^,]*[ *]([%w_]+)", " %1"):sub(2)
    if #names > 0 or role == "prepare" then
      control[role] = "chosen_" .. role
      out:open("static %s%s%s(%s)", result, result:find("*$") and "" or " ", control[role], list)
      dispatch(out, members, "solver->choice.kernel", function(member)
        local name = member.stepper.control[role]
        return name and ("%s(%s)"):format(name, arguments) or default
      end)
    end
  end

  unit:open_function("double", "units_of_work", { "int kernel", "double H" }, nil, out)
  out:line("(void)solver, (void)kernel, (void)H;")
  dispatch(out, members, "kernel", function(member)
    return member.cost.counter and member.cost.counter .. "(solver, H)" or "0"
  end)

  for _, role in ipairs({ "restart", "renew" }) do
    control[role] = role .. "_kernels"
    unit:open_function("int", control[role], {}, nil, out)
    out:line("int status = MERK_OK;")
    out:line(role == "restart" and "solver->choice.last_length = 0;" or "(void)solver;")
    for _, name in ipairs(functions_in(rivals, role)) do
      out:line("if (status == MERK_OK)")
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

---@param member Member
---@return string initialiser of a `kernel_cost`
local function cost_row(member)
  local fields = tablex.imap(function(field)
    return (".%s = %.2g"):format(field, member.cost[field])
  end, { "step", "unit", "upkeep", "setup", "doubling", "ladder" })
  return ("[%s] = {%s},"):format(constant_of(member), table.concat(fields, ", "))
end

---@param rivals Member[] a run begins with the first
---@param name string of the one that stands for them all
---@param implicit Member? which comes before them all in an adaptive run
---@return Kernel
function composite.new(rivals, name, implicit)
  local members = tablex.insertvalues(tablex.copy(rivals), { implicit })
  local function declare(unit, _, parts)
    for _, member in ipairs(members) do
      member.stepper = member.job.kernel.declare(unit, member.job, parts)
      unit.renames = nil
    end
    local names = table.concat(tablex.imap(constant_of, members), ", ")
    unit.declarations:blank()
    unit.declarations:verbatim(unit:render("fast/composite/types.c", {
      kernels = ("enum { %s, KERNEL_COUNT, RIVAL_KERNELS = %d };"):format(names, #rivals),
      costs = table.concat(tablex.imap(cost_row, members), "\n"),
    }))
    unit.fields:line("kernel_choice choice;")
    local control = { reset = "reset_kernels" }
    local dispatch_text = dispatchers(unit, members, rivals, control)
    unit:include("fast/composite/choice.c", { dispatch = dispatch_text })
    if implicit then
      unit:include("fast/composite/implicit.c")
      control.restart, control.renew = "restart_either", "renew_either"
    end
    control.prepare = "choose_and_prepare"
    return { control = control, members = members }
  end
  return { name = name, declare = declare, members = members, has_implicit = implicit ~= nil }
end

return composite
