--- How each family of methods shapes the C of a step. templates/family/ has its side of the driver.
local linearised = require("merkgen.c.linearised")

local families = {}

---@class Family
---@field comment string on take_step()
---@field stage string with which the name of a stage's value starts
---@field result string the name of the last fast problem's value
---@field has_own_trial boolean? whether that value is something else than the new u
--- Adds to the solver, before the kernel does. What it returns is called after that, and gives the
--- driver's part and the C that stands beside N.
---@field declare fun(unit: Unit, problem: Problem, parts: Operator[]): fun(): string, string?
---@field begin fun(writer: StepWriter, is_step: boolean) names the sources that need no stage
---@field evaluate fun(writer: StepWriter, time: string, value: string, result: string) a stage
---@field deliver string the call that ends a step

--- MERK and MIS methods differ only in their plans.
---@type Family
local split = {
  comment = "One step. Nj is N at stage j, and Dj = Nj - N. `next` may be the state of u.",
  stage = "U",
  result = "u_next",
  deliver = "leave_space(solver, u_next, next)",
}

function split.declare(unit)
  return function()
    return unit:render("family/split.c")
  end
end

function split.begin(writer, is_step)
  if not is_step then
    return
  elseif writer.job.unrolled then
    writer.pool:declare("N")
  else
    writer.out:line("scalar *const N = solver->slow;")
  end
  writer:check("first_slow(solver, t, u, N, keep)")
end

function split.evaluate(writer, time, value, result)
  writer:check("evaluate_slow(solver, %s, %s, %s)", time, value, result)
end

---@type Family
local merb = {
  comment = "One step, once it is linearised. Zj is stage j less u, and Dj is F there less its "
    .. "tangent.",
  stage = "Z",
  result = "z_next",
  has_own_trial = true,
  declare = linearised.declare,
  deliver = "status == MERK_OK ? deliver_increment(solver, z_next, next) : status",
}

function merb.begin(writer, is_step)
  local out = writer.out
  if writer.unit.flags.WITH_DRIFT then
    out:line("const scalar *const HV = %s;", is_step and "drift_over(solver, H)" or "solver->zero")
  end
  if is_step then
    out:line("const scalar *const N = solver->slow, *const zero = u;")
    out:line("(void)t;")
    writer.values[1] = "zero"
  end
end

function merb.evaluate(writer, time, value, result)
  writer.out:line("evaluate_remainder(solver, %s, %s, %s);", time, value, result)
end

---@param plan Plan
---@return Family
function families.of(plan)
  return plan.linearises and merb or split
end

return families
