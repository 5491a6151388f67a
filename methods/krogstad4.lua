-- Krogstad's ETDRK4-B (J. Comput. Phys. 203, 2005). Its order is 4 in the classical sense, and
-- lower on some stiff problems.
return {
  name = "krogstad4",
  order = 4,
  nodes = { c2 = "1/2", c3 = "1/2", c4 = "1" },
  groups = {
    { stages = { 2 } },
    { stages = { 3 }, forcing = "N + 4 * s * D2" },
    { stages = { 4 }, forcing = "N + 2 * s * D3" },
  },
  final = { forcing = "N + s * (2 * D2 + 2 * D3 - D4) - 2 * s^2 * (D2 + D3 - D4)" },
}
