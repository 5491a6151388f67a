"""Times the way from a command or from Python to the first numbers. Prints `name seconds` lines.

Usage: first_numbers.py MERKGEN, where that is the command's path, with the package on PYTHONPATH.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import merkgen
import numpy
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import least_squares

ROBER = """return { name = "rober", method = "merb6s", parameters = { k = 0.04 }, equations = [[
  a' = -k * a + 1e4 * b * c; b' = k * a - 1e4 * b * c - 3e7 * b^2; c' = 3e7 * b^2 ]],
  initial = { a = 1, b = 0, c = 0 }, time = { 0, 1e5 } }"""

# The model of examples/python/fit.py.
TRUTH = {"ka": 1.2, "V": 30, "Vmax": 25, "Km": 4, "k12": 0.5, "k21": 0.25}
DOSE, DOSED_AT, END, RTOL, ATOL = 300, [0, 12, 24, 36], 72, 1e-8, 1e-9
TIMES = numpy.arange(0.25, END, 0.5)

Level = Callable[[dict[str, float]], Any]


def seconds(action: Callable[[], object], rounds: int = 1) -> float:
    shortest = float("inf")
    for _ in range(rounds):
        start = time.perf_counter()
        action()
        shortest = min(shortest, time.perf_counter() - start)
    return shortest


def build() -> merkgen.Model:
    return merkgen.Model(
        equations="""conc = blood / V; gut' = -ka * gut; tissue' = k12 * blood - k21 * tissue
            blood' = ka * gut - Vmax * conc / (Km + conc) - k12 * blood + k21 * tissue""",
        parameters=TRUTH,
        events=[{"at": 0, "every": 12, "count": len(DOSED_AT), "set": f"gut = gut + {DOSE}"}],
        observables=["conc"],
        initial={"gut": 0, "blood": 0, "tissue": 0},
        rtol=RTOL,
        atol=ATOL,
    )


def by_merkgen(model: merkgen.Model) -> Level:
    return lambda values: model.solve(TIMES, parameters=values)["conc"]


def by_scipy(values: dict[str, float], uses_odeint: bool = False) -> Any:
    ka, V, Vmax, Km, k12, k21 = map(float, values.values())

    def rates(t: float, u: Any) -> list[float]:
        gut, blood, tissue = u.tolist()
        conc, flow = blood / V, k12 * blood - k21 * tissue
        return [-ka * gut, ka * gut - Vmax * conc / (Km + conc) - flow, flow]

    u, levels = numpy.zeros(3), []
    for start, end in zip(DOSED_AT, [*DOSED_AT[1:], END]):
        times, u = [start, *TIMES[(TIMES > start) & (TIMES < end)], end], u + [DOSE, 0, 0]
        if uses_odeint:
            rows = odeint(rates, u, times, rtol=RTOL, atol=ATOL, tfirst=True)
        else:
            rows = solve_ivp(rates, (start, end), u, "LSODA", times, rtol=RTOL, atol=ATOL).y.T
        u = rows[-1]
        levels.append(rows[1:-1, 1] / V)
    return numpy.concatenate(levels)


def fit(level: Level, measured: Any) -> None:
    def misfit(logs: Any) -> Any:
        return level(dict(zip(TRUTH, numpy.exp(logs)))) / measured - 1

    truth = numpy.log(list(TRUTH.values()))
    found = least_squares(misfit, truth + 0.3, diff_step=1e-5).x
    if not numpy.allclose(found, truth, 0, 0.05):
        sys.exit(f"the fit ended at {numpy.exp(found)}")


def time_fits() -> None:
    measured = by_scipy(TRUTH) * numpy.random.default_rng(1).normal(1, 0.002, len(TIMES))
    print("fit_scipy", seconds(lambda: fit(by_scipy, measured), 3))
    print("fit_odeint", seconds(lambda: fit(lambda values: by_scipy(values, True), measured), 3))
    print("fit_first", seconds(lambda: fit(by_merkgen(build()), measured)))
    print("fit_cached", seconds(lambda: fit(by_merkgen(build()), measured), 3))
    level = by_merkgen(build())
    print("fit_built", seconds(lambda: fit(level, measured), 5))


def time_overhead() -> None:
    """The engine's job still describes the last run, so its C function can be called bare."""
    model, times = build(), TIMES[:2].copy()
    print("solve", seconds(lambda: model.solve(times, ka=1.3), 2000))
    kept, engine = model.solve(times, ka=1.3), model._engine(model._build, {})
    call, job = engine.build.functions["solve"], ctypes.addressof(engine.job)

    def solve_in_c() -> None:
        engine.job.t = 0
        call(engine.solver._solver, job)

    print("solve_in_c", seconds(solve_in_c, 2000))
    del kept


def time_commands(command: str, folder: Path) -> None:
    def run(*words: str) -> None:
        subprocess.run(words, check=True, capture_output=True)

    (folder / "rober.lua").write_text(ROBER)
    words = command, "run", str(folder / "rober.lua")
    print("run_first", seconds(lambda: run(*words, "--no-cache"), 3))
    run(*words)
    print("run_again", seconds(lambda: run(*words, "--set", "k=0.05"), 5))
    print("import_scipy", seconds(lambda: run(sys.executable, "-c", "import scipy.integrate"), 5))


with tempfile.TemporaryDirectory() as cache:
    os.environ.pop("CFLAGS", None)
    os.environ["XDG_CACHE_HOME"] = cache
    os.environ["PATH"] = os.path.dirname(sys.argv[1]) + os.pathsep + os.environ["PATH"]
    time_fits()
    time_overhead()
    time_commands(sys.argv[1], Path(cache))
