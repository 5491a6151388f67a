-- A tablet every 12 hours for a week, in mg, litres and hours. The kidneys fail on the third day.
return {
  name = "dosing",
  parameters = { ka = 1, volume = 30, dose = 100 },
  tables = { clearance = { { 48, 4 }, { 72, 1.5 } } },
  equations = [[
    conc = body / volume
    gut' = -ka * gut
    body' = ka * gut - clearance(t) * conc
  ]],
  events = { { at = 0, every = 12, count = 14, set = "gut = gut + dose" } },
  observables = { "conc" },
  initial = { gut = 0, body = 0 },
  time = { 0, 240 },
}
