-- A mass on a stiff spring. The force on it, N, is the caller's.
return {
  name = "spring",
  dimension = 2,
  parameters = { omega = 20 },
  L = { dense = { { 0, 1 }, { "-omega * omega", 0 } } },
}
