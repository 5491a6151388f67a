"""What the package raises and warns of."""

from __future__ import annotations

from .result import Result


class ModelError(ValueError):
    """A model that cannot be built. `line` counts in its file, or else in its `equations`."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class SolveError(RuntimeError):
    """A run that failed at the time `t`. `result` holds what it had reached.

    `status` is the name of the C status, such as "ERROR_BLOW_UP". In a batch, `t` and `status` are
    those of the first member that failed.
    """

    def __init__(self, message: str, status: str, t: float, result: Result) -> None:
        super().__init__(message, status, t, result)  # all of them, so that it can be pickled
        self.status, self.t, self.result = status, t, result

    def __str__(self) -> str:
        return str(self.args[0])


class ModelWarning(UserWarning):
    """A run that may be slower or less accurate than it looks."""
