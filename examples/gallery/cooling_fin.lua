-- A cooling fin: its base is held at 100 degrees, and its other sides lose heat to air at 20.
return {
  name = "cooling_fin",
  domain = { x = { from = 0, to = 2, points = 120 }, y = { from = 0, to = 1, points = 60 } },
  boundary = {
    x = { low = { value = 100 }, high = { slope = "-loss" } },
    y = { low = { slope = "loss" }, high = { slope = "-loss" } },
  },
  parameters = { biot = 1 },
  equations = "T' = lap(T); loss = biot * (T - 20)",
  initial = { T = 20 },
  time = { 0, 2 },
}
