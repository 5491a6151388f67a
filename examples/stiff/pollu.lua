-- POLLU: Verwer's model of air pollution (SIAM J. Sci. Comput. 15, 1994), with 20 species and 25
-- reactions. The equations are written from the list of reactions.
local initial = { NO = 0.2, O3 = 0.04, HCHO = 0.1, CO = 0.3, ALD = 0.01, SO2 = 0.007 }
local species = "NO2 NO O3P O3 HO2 OH HCHO CO ALD MEO2 C2O3 CO2 PAN CH3O HNO3 O1D SO2 SO4 NO3 N2O5"
local reactions = {
  { "NO2", "NO O3P", 0.35 },
  { "NO O3", "NO2", 26.6 },
  { "HO2 NO", "NO2 OH", 12300 },
  { "HCHO", "HO2 HO2 CO", 8.6e-4 },
  { "HCHO", "CO", 8.2e-4 },
  { "HCHO OH", "HO2 CO", 15000 },
  { "ALD", "MEO2 HO2 CO", 1.3e-4 },
  { "ALD OH", "C2O3", 24000 },
  { "C2O3 NO", "NO2 MEO2 CO2", 16500 },
  { "C2O3 NO2", "PAN", 9000 },
  { "PAN", "C2O3 NO2", 0.022 },
  { "MEO2 NO", "CH3O NO2", 12000 },
  { "CH3O", "HCHO HO2", 1.88 },
  { "NO2 OH", "HNO3", 16300 },
  { "O3P", "O3", 4.8e6 },
  { "O3", "O1D", 3.5e-4 },
  { "O3", "O3P", 0.0175 },
  { "O1D", "OH OH", 1e8 },
  { "O1D", "O3P", 4.44e11 },
  { "SO2 OH", "SO4 HO2", 1240 },
  { "NO3", "NO", 2.1 },
  { "NO3", "NO2 O3P", 5.78 },
  { "NO2 O3", "NO3", 0.0474 },
  { "NO3 NO2", "N2O5", 1780 },
  { "N2O5", "NO3 NO2", 3.12 },
}

local lines, sums = {}, {}
for k, reaction in ipairs(reactions) do
  lines[k] = ("r%d = %g * %s"):format(k, reaction[3], (reaction[1]:gsub(" ", " * ")))
  for side, sign in ipairs({ " - r", " + r" }) do
    for name in reaction[side]:gmatch("%S+") do
      sums[name] = (sums[name] or "0") .. sign .. k
    end
  end
end
for name in species:gmatch("%S+") do
  lines[#lines + 1] = name .. "' = " .. sums[name]
  initial[name] = initial[name] or 0
end

return {
  name = "pollu",
  method = "merb6s",
  equations = table.concat(lines, "\n"),
  initial = initial,
  time = { 0, 60 },
}
