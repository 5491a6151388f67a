-- The larger of two errors. A NaN counts as infinite, where math.max would drop it.
return function(a, b)
  return (a ~= a or b ~= b) and math.huge or math.max(a, b)
end
