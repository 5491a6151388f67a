--- The vectors of one step. In an unrolled step they are small local arrays, which the compiler
--- keeps in registers. Otherwise they take turns in the solver's buffers.
local vectors = {}

---@class Vectors
---@field out Code
---@field dimension integer? set if the step is unrolled
---@field type string of a component
---@field free integer[] buffers that can be used again
---@field buffer_of table<string, integer>
---@field count integer of buffers
local Vectors = {}
Vectors.__index = Vectors

---@param out Code
---@param dimension integer? set if the step is unrolled
---@return Vectors
function vectors.new(out, dimension)
  local pool =
    { out = out, dimension = dimension, type = "scalar", free = {}, buffer_of = {}, count = 0 }
  return setmetatable(pool, Vectors)
end

---@return integer buffer
function Vectors:take()
  if #self.free > 0 then
    return table.remove(self.free)
  end
  self.count = self.count + 1
  return self.count - 1
end

--- Declares a vector in the solver's memory, which can outlive the step.
---@param name string
---@return string name
function Vectors:lasting(name)
  self.buffer_of[name] = self:take()
  self.out:line("scalar *const %s = solver->vectors[%d];", name, self.buffer_of[name])
  return name
end

---@param name string
---@return string name
function Vectors:declare(name)
  if not self.dimension then
    return self:lasting(name)
  end
  self.out:line("%s %s[%d];", self.type, name, self.dimension)
  return name
end

--- Says that a vector is read no more.
---@param name string
function Vectors:release(name)
  self.free[#self.free + 1], self.buffer_of[name] = self.buffer_of[name], nil
end

--- Keeps a vector's buffer to the end of the step and beyond, whoever releases it.
---@param name string
function Vectors:pin(name)
  self.buffer_of[name] = nil
end

return vectors
