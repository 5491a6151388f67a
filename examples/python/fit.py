"""Fits six parameters to a drug's level in the blood, over four doses."""

import merkgen
import numpy
from scipy.optimize import least_squares

model = merkgen.Model(
    equations="""
        conc = blood / V
        gut' = -ka * gut
        blood' = ka * gut - Vmax * conc / (Km + conc) - k12 * blood + k21 * tissue
        tissue' = k12 * blood - k21 * tissue
    """,
    parameters={"ka": 1.2, "V": 30, "Vmax": 25, "Km": 4, "k12": 0.5, "k21": 0.25},
    events=[{"at": 0, "every": 12, "count": 4, "set": "gut = gut + 300"}],
    observables=["conc"],
    initial={"gut": 0, "blood": 0, "tissue": 0},
    rtol=1e-8,
)
times = numpy.arange(0.25, 72, 0.5)
noise = numpy.random.default_rng(1).normal(0, 0.002, len(times))
measured = model.solve(times)["conc"] * (1 + noise)


def misfit(logs):
    values = dict(zip(model.parameters, numpy.exp(logs)))
    return model.solve(times, **values)["conc"] / measured - 1


guess = numpy.log(list(model.parameters.values())) + 0.3
fit = least_squares(misfit, guess, diff_step=1e-5)
for name, value in zip(model.parameters, numpy.exp(fit.x)):
    print(f"{name} = {value:.3g}")
