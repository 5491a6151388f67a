"""A tall soliton of the KdV equation overtakes a low one."""

import matplotlib.pyplot as plt
import merkgen
import numpy

model = merkgen.Model(
    domain={"x": {"from": -20, "to": 20, "points": 256}},
    boundary="periodic",
    space="fourier",
    equations="u' = -3 * dx(u^2) - dx(u, 3)",
    initial={"u": "2 / cosh(x + 14)^2 + 0.5 / cosh((x + 4) / 2)^2"},
)
result = model.solve(numpy.linspace(0, 7, 200))
print("height =", result["u"][-1].max().round(2))

plt.pcolormesh(result["x"], result.t, result["u"])
plt.colorbar(label="u")
plt.xlabel("x")
plt.ylabel("t")
plt.savefig("waves.png")
