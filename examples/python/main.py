"""Samples two populations until the larger one reaches 2."""

import growth
import numpy


def reaches_two(t, u, values):
    values[0] = u.max() - 2


u = numpy.array([0.1, 0.5])
solver = growth.Solver(
    dimension=u.size, rtol=1e-9, parameters={"rate": 3}, event_count=1, events=reaches_two
)
times = numpy.linspace(0, 2, 9)
t, status, rows = solver.sample(0, u, times)

for time, row in zip(times, rows):
    print(f"u({time:g}) = {row[0]:.9f} {row[1]:.9f}")
print(f"{status.name} = {t:.9f}")
print(solver.stats)
