--- The order in which a sparse LU eliminates its unknowns, and the entries that it then fills.
--- Pivots are on the diagonal. Each is the one that changes the fewest entries (Markowitz, 1957).
local ordering = {}

--- All counts from 1. Rows and columns are numbered by their turn.
---@class Elimination
---@field unknowns integer[] by turn
---@field turns integer[] by unknown
---@field rows integer[][] the columns of each row of the factors, rising
---@field entries integer of the factors
---@field work integer multiply-adds that find them

---@param heap integer[]
---@param key integer
local function push(heap, key)
  local at = #heap + 1
  while at > 1 and heap[at // 2] > key do
    heap[at], at = heap[at // 2], at // 2
  end
  heap[at] = key
end

---@param heap integer[]
---@return integer least
local function pop(heap)
  local least, key = heap[1], table.remove(heap)
  local at, size = 1, #heap
  while 2 * at <= size do
    local child = 2 * at < size and heap[2 * at + 1] < heap[2 * at] and 2 * at + 1 or 2 * at
    if heap[child] >= key then
      break
    end
    heap[at], at = heap[child], child
  end
  heap[at] = size > 0 and key or nil
  return least
end

---@param size integer
---@param patterns Matrix[] the matrix has the entries of them all, and a diagonal
---@param most_work integer
---@return Elimination? nothing if it takes more work than that
function ordering.find(size, patterns, most_work)
  local across, down, width, height, lower = {}, {}, {}, {}, {}
  for i = 1, size do
    across[i], down[i], width[i], height[i], lower[i] = {}, {}, 0, 0, {}
  end
  local function fill(i, j)
    across[i][j], down[j][i], width[i], height[j] = true, true, width[i] + 1, height[j] + 1
  end
  for _, pattern in ipairs(patterns) do
    for k, i in ipairs(pattern.rows) do
      if i ~= pattern.columns[k] and not across[i][pattern.columns[k]] then
        fill(i, pattern.columns[k])
      end
    end
  end

  local heap, result = {}, { unknowns = {}, turns = {}, rows = {}, entries = 0, work = 0 }
  local function key_of(i)
    return math.min(width[i] * height[i], most_work + 1) * size + i - 1
  end
  for i = 1, size do
    push(heap, key_of(i))
  end
  for turn = 1, size do
    local key, pivot
    repeat -- past the keys that are out of date
      key = pop(heap)
      pivot = key % size + 1
    until not result.turns[pivot] and key == key_of(pivot)
    result.unknowns[turn], result.turns[pivot] = pivot, turn
    result.work = result.work + key // size
    if result.work > most_work then
      return nil
    end
    for i in pairs(down[pivot]) do
      local row = across[i]
      row[pivot], width[i] = nil, width[i] - 1
      table.insert(lower[i], turn)
      for j in pairs(across[pivot]) do
        if not row[j] and i ~= j then
          fill(i, j)
        end
      end
    end
    for j in pairs(across[pivot]) do
      down[j][pivot], height[j] = nil, height[j] - 1
      push(heap, key_of(j))
    end
    for i in pairs(down[pivot]) do
      if not across[pivot][i] then
        push(heap, key_of(i))
      end
    end
  end

  for turn, unknown in ipairs(result.unknowns) do
    local row = lower[unknown]
    row[#row + 1] = turn
    for j in pairs(across[unknown]) do
      row[#row + 1] = result.turns[j]
    end
    table.sort(row)
    result.rows[turn], result.entries = row, result.entries + #row
  end
  return result
end

return ordering
