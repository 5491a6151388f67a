"""From differential equations to NumPy arrays, through a solver that merkgen writes in C.

    model = merkgen.Model(equations="u' = -k * u", parameters={"k": 2}, initial={"u": 1})
    model.solve([0, 0.5, 1], k=3)["u"]
"""

from .errors import ModelError, ModelWarning, SolveError
from .model import Model, load
from .result import Result, Stats

__all__ = ["Model", "ModelError", "ModelWarning", "Result", "SolveError", "Stats", "load"]
__version__ = "0.1.0"
