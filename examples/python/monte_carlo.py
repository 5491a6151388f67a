"""How large an epidemic gets, if its rates are uncertain."""

import merkgen
import numpy

model = merkgen.Model(
    equations="S' = -beta * S * i; i' = beta * S * i - gamma * i",
    parameters={"beta": 0.4, "gamma": 0.2},
    initial={"S": 0.999, "i": 0.001},
)
random = numpy.random.default_rng(1)
beta, gamma = random.normal(0.4, 0.03, 10000), random.normal(0.2, 0.01, 10000)
infected = model.solve(numpy.arange(0, 151), beta=beta, gamma=gamma)["i"]  # (10000, 151)
print("peak =", *numpy.percentile(infected.max(axis=1), [5, 50, 95]).round(3))
