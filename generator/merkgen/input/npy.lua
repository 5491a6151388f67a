--- NumPy's .npy format: reads an array of numbers, and writes the header of one.
local failure = require("merkgen.failure")
local text = require("merkgen.input.text")

local npy = {}

---@class NumberArray
---@field shape integer[] the last axis runs fastest
---@field at fun(index: integer): number, number? re and im, counted from 0 in that order

npy.MAGIC = "\x93NUMPY"

--- Before the header's text, in a file that starts with npy.header. The last two give its length.
npy.PREAMBLE_BYTES = #npy.MAGIC + 4

local ALIGNMENT = 64

--- For string.unpack, by NumPy's name of the type.
local FORMATS = { f4 = "f", f8 = "d", c8 = "ff", c16 = "dd", b1 = "I1" }
for _, bytes in ipairs({ 1, 2, 4, 8 }) do
  FORMATS["i" .. bytes], FORMATS["u" .. bytes] = "i" .. bytes, "I" .. bytes
end

--- Where an item lies when the first axis runs fastest.
---@param index integer where it would with the last
---@param shape integer[]
---@return integer
local function in_fortran_order(index, shape)
  local place = 0
  for axis = #shape, 1, -1 do
    place, index = place * shape[axis] + index % shape[axis], index // shape[axis]
  end
  return place
end

---@param bytes string that start with npy.MAGIC
---@param at Location of the file
---@return NumberArray
function npy.read(bytes, at)
  local layout = bytes:byte(#npy.MAGIC + 1) == 1 and "<s2" or "<s4"
  local is_whole, header, start = pcall(string.unpack, layout, bytes, #npy.MAGIC + 3)
  local sizes = is_whole and header:match("shape['\"]%s*:%s*(%b())")
  if not sizes then
    failure.raise(at, "the header of this .npy file is damaged or cut short")
  end
  local order, kind = header:match("descr['\"]%s*:%s*['\"]([<>|=]?)(%w*)")
  if not FORMATS[kind or ""] then
    local template = "the array's type is %s; save it as float64, float32 or complex128"
    failure.raise(at, template, kind and "'" .. text.excerpt(kind) .. "'" or "a record")
  end
  local format, shape, count = (order == ">" and ">" or "<") .. FORMATS[kind], {}, 1.0
  for size in sizes:gmatch("%d+") do
    shape[#shape + 1], count = tonumber(size), count * tonumber(size)
  end
  local item_bytes, held = format:packsize(), #bytes - start + 1
  if count * item_bytes ~= held then
    local template = "the shape %s needs %.0f bytes, but %d follow; the file must hold one array"
    failure.raise(at, template, text.excerpt(sizes), count * item_bytes, held)
  end
  local is_fortran = header:find("fortran_order['\"]%s*:%s*True")
  return {
    shape = shape,
    at = function(index)
      local place = is_fortran and in_fortran_order(index, shape) or index
      local re, im = format:unpack(bytes, start + place * item_bytes)
      if kind == "u8" and re < 0 then -- Lua's integers have a sign
        re = (re >> 1 | re & 1) * 2.0
      end
      return re + 0.0, kind:find("^c") and im or nil
    end,
  }
end

--- What goes before an array in this machine's byte order, with the last axis fastest.
---@param kind string NumPy's name of the type, such as "f8"
---@param shape integer[]
---@return string
function npy.header(kind, shape)
  local order = ("=I2"):pack(1) == "\1\0" and "<" or ">"
  local template = "{'descr': '%s%s', 'fortran_order': False, 'shape': (%s,), }"
  local fields = template:format(order, kind, table.concat(shape, ", "))
  local padding = -(npy.PREAMBLE_BYTES + #fields + 1) % ALIGNMENT
  return npy.MAGIC .. "\1\0" .. ("<s2"):pack(fields .. (" "):rep(padding) .. "\n")
end

return npy
