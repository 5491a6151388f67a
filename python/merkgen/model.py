"""A model: its builds, and `solve` for one run or many."""

from __future__ import annotations

import functools
import os
import threading
import uuid
import warnings
from collections.abc import Mapping
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import lua, notes
from .build import Build, Source
from .engine import Engine
from .errors import ModelError, ModelWarning, SolveError
from .layout import Array, listed, numbers
from .result import Result, Stats

_DEFAULT_ROWS = 101

# Fewer members than this are not worth building a batch for.
_FEWEST_IN_A_BATCH = 32

# A MERB step may cost as much as this many others.
_LEAST_GAIN = 4

_DOUBLE = numpy.dtype(numpy.double)


class _Builds:
    """All that the copies of one model share. Each build is made when it is first needed."""

    def __init__(self, source: Source) -> None:
        self.source, self._lock = source, threading.Lock()
        self._made: dict[tuple[str, ...], Build] = {}

    def get(self, *flags: str) -> Build:
        with self._lock:
            if flags not in self._made:
                self._made[flags] = Build(self.source, *flags)
            return self._made[flags]


@functools.lru_cache(maxsize=16)
def _builds_of(source: Source, identity: uuid.UUID) -> _Builds:
    """A worker process unpickles a model again for each task, and should load it once."""
    return _Builds(source)


def _plain(value: Any) -> Any:
    """An option as something that == compares, and that the caller cannot change."""
    return value if value is None or numpy.isscalar(value) else numpy.asarray(value).tolist()


class Model:
    """Model(equations="u' = -k * u", parameters={"k": 2}, initial={"u": 1}).

    The keywords are a problem file's keys, and paths start at the working directory. With
    cache=False it is built anew and not kept. A model serves several threads at once.
    """

    def __init__(self, *, cache: bool = True, **keys: Any) -> None:
        text = lua.problem_file({"name": "model", **keys}).encode()
        self._begin(Source(os.path.abspath("<model>"), text, _flags(cache, {}), False))

    def _begin(self, source: Source) -> None:
        self.__setstate__((source, uuid.uuid4()))
        if self._build.warnings:
            warnings.warn(self._build.warnings, ModelWarning, stacklevel=3)

    def __getstate__(self) -> tuple[Source, uuid.UUID]:
        return self._builds.source, self._identity

    def __setstate__(self, state: tuple[Source, uuid.UUID]) -> None:
        self._builds, self._identity = _builds_of(*state), state[1]
        self._flags: tuple[str, ...] = ()
        self._build, self._local = self._builds.get(), threading.local()
        facts = self._build.facts
        self._places = {name: k for k, name in enumerate(self._build.wrapper.PARAMETERS)}
        self._defaults: list[float] = facts["parameters"]
        self._t0: float = facts["time"][0] if facts["time"] else 0.0

    @property
    def name(self) -> str:
        return str(self._build.facts["name"])

    @property
    def parameters(self) -> dict[str, float]:
        """The defaults, by name."""
        return dict(zip(self._places, self._defaults))

    @property
    def states(self) -> list[str]:
        """The names of the states or fields, in their order in `Result.u`."""
        return list(self._build.layout.states)

    @property
    def coordinates(self) -> dict[str, Array]:
        """The points of each axis of the domain."""
        return {name: points.copy() for name, points in self._build.layout.coordinates.items()}

    def __repr__(self) -> str:
        return f"<Model {self.name} of {listed(self.states)}, with {self.parameters}>"

    def solve(
        self,
        times: ArrayLike | None = None,
        *,
        initial: Mapping[str, ArrayLike] | ArrayLike | None = None,
        t0: float | None = None,
        rtol: float | None = None,
        atol: Mapping[str, float] | ArrayLike | None = None,
        tables: Mapping[str, ArrayLike] | None = None,
        parameters: Mapping[str, ArrayLike] | None = None,
        options: Mapping[str, Any] | None = None,
        check: bool = True,
        **named: ArrayLike,
    ) -> Result:
        """Integrates from `t0`, by default the model's first time, and gives a row for each time.

        Other keywords set parameters, as does `parameters` for a name that is taken. `initial` has
        values for some states by name, or the whole state. Arrays of either are broadcast, and run
        as a batch. `tables` replace the model's. `options` are those of the C interface, such as
        `max_step`.

        A run that fails raises a SolveError, unless check=False: then see `Result.status`.
        """
        t0 = self._t0 if t0 is None else t0
        times = self._even_times(t0) if times is None else numbers("times", times, _DOUBLE)
        if times.ndim != 1:
            raise ValueError(f"times must be a list of times, not of the shape {times.shape}")
        is_plain = rtol is None and atol is None and tables is None and options is None
        settings = {} if is_plain else self._settings(rtol, atol, tables, options)
        build = self._build
        engine = self._engine(build, settings)
        given = {**parameters, **named} if parameters else named
        values: list[Any] = self._defaults.copy()
        has_arrays = False
        for name, value in given.items():
            if name not in self._places:
                raise TypeError(f"{self.name} has no parameter {name!r}, only {list(self._places)}")
            if isinstance(value, (float, int)):
                values[self._places[name]] = value
            else:
                has_arrays = True

        start: Array | None
        if has_arrays or initial is not None or not build.start.size:
            rows_of_values, starts = self._members(engine, values, given, initial)
            if starts.ndim > 1:
                return self._solve_many(settings, t0, times, rows_of_values, starts, check)
            values, start = rows_of_values.tolist(), starts
        else:
            start = None if build.facts["start_follows_parameters"] else build.start

        engine, status, rows = self._run(engine, settings, values, t0, start, times)
        job = engine.job
        if status:
            times, rows = self._checked(t0, times)[:job.reached], rows[:job.reached]
        if status > 0 and not numpy.isclose(times[-1:], job.t, 1e-15, 0).any():
            times, rows = numpy.append(times, job.t), numpy.vstack((rows, engine.u))
        observed, stats = engine.observe(times, rows), Stats(*job.stats[:])
        result = Result(build.layout, times, rows, observed, status, stats, engine.events())
        is_stiff = job.is_held_down and not engine.build.facts["is_linearised"]
        if status < 0 and check:
            raise self._error("the integration failed", status, job.t, result, is_stiff)
        self._warn(stats.steps, settings, is_stiff)
        return result

    def _run(
        self,
        engine: Engine,
        settings: dict[str, Any],
        values: list[Any],
        t0: float,
        start: Array | None,
        times: Array,
    ) -> tuple[Engine, int, Array]:
        """A model that leaves its method open changes it for good, if N proves stiff."""
        status, rows = engine.run(values, t0, start, times)
        if not (engine.job.is_held_down and engine.build.facts["may_change_method"]):
            return engine, status, rows
        flags = (f"--method={engine.build.facts['stiff_method']}",)
        try:
            other = self._engine(self._builds.get(*flags), settings)
        except ModelError:  # the equations may have no derivative
            return engine, status, rows
        other_status, other_rows = other.run(values, t0, start, times)
        if other_status < 0 or _LEAST_GAIN * other.job.stats[0] > engine.job.stats[0]:
            return engine, status, rows
        self._flags, self._build = flags, other.build
        warnings.warn(notes.for_change(engine.build.facts), ModelWarning, stacklevel=3)
        return other, other_status, other_rows

    def _even_times(self, t0: float) -> Array:
        if not self._build.facts["time"]:
            raise ValueError(f"{self.name} has no key 'time', so solve needs its times")
        return numpy.linspace(t0, float(self._build.facts["time"][1]), _DEFAULT_ROWS)

    @staticmethod
    def _checked(t0: float, times: Array) -> Array:
        gaps = numpy.diff(times, prepend=t0)
        if not (numpy.isfinite(gaps).all() and ((gaps >= 0).all() or (gaps <= 0).all())):
            raise ValueError(f"times must be finite, and lead away from the start, t0 = {t0}")
        return times

    def _settings(self, rtol: Any, atol: Any, tables: Any, options: Any) -> dict[str, Any]:
        """The options of the C interface."""
        settings = {name: _plain(value) for name, value in (options or {}).items()}
        if tables and not self._build.wrapper.TABLES:
            raise TypeError(f"{self.name} has no tables")
        if tables:
            settings["tables"] = {name: _plain(rows) for name, rows in tables.items()}
        if rtol is not None:
            settings["rtol"] = float(rtol)
        if isinstance(atol, Mapping):
            if set(atol) != set(self.states):
                raise ValueError(f"atol must have a value for each of {self.states}")
            atol = [atol[name] for name in self.states]
        if isinstance(atol, float) or atol is not None and numpy.ndim(atol) == 0:
            settings["atol"] = float(atol)
        elif atol is not None:
            repeats = self._build.layout.size if len(atol) == len(self.states) else 1
            settings["atol_vector"] = numpy.repeat(atol, repeats).tolist()
        return settings

    def _engine(self, build: Build, settings: dict[str, Any]) -> Engine:
        """Each thread keeps its last solver of each build."""
        engines = self._local.__dict__
        kept = engines.get(build)  # type: ignore[call-overload]
        if kept is None or kept[0] != settings:
            kept = engines[build] = settings, Engine(build, settings)  # type: ignore[index]
        engine: Engine = kept[1]
        return engine

    def _members(
        self, engine: Engine, defaults: list[float], given: Mapping[str, ArrayLike], initial: Any
    ) -> tuple[Array, Array]:
        """The parameters and the start of each member, along the last axis."""
        layout = self._build.layout
        columns = {name: numbers(name, value, _DOUBLE) for name, value in given.items()}
        shapes = {name: column.shape for name, column in columns.items()}
        parts, whole = {}, None
        if initial is None or isinstance(initial, Mapping):
            parts = layout.parts(initial or {})
            shapes.update({f"initial[{name!r}]": shape for name, (_, shape) in parts.items()})
            missing = [name for name in layout.states if name not in parts]
            if missing and not self._build.start.size:
                raise ValueError(f"{self.name} has no key 'initial', so give {listed(missing)}")
        else:
            whole = layout.whole(initial)
            shapes["initial"] = whole.shape[:-1]
        try:
            shape = numpy.broadcast_shapes(*shapes.values())
        except ValueError:
            raise ValueError(f"the members' shapes do not broadcast: {shapes}") from None

        values = numpy.empty((*shape, len(defaults)))
        values[...] = defaults
        for name, column in columns.items():
            values[..., self._places[name]] = column
        starts = engine.starts(values)
        if whole is not None:
            starts[...] = whole
        for name, (part, _) in parts.items():
            layout.field(starts, name)[...] = part
        return values, starts

    def _solve_many(
        self,
        settings: dict[str, Any],
        t0: float,
        times: Array,
        values: Array,
        starts: Array,
        check: bool,
    ) -> Result:
        shape, layout = starts.shape[:-1], self._build.layout
        times, count = self._checked(t0, times), starts.size // layout.dimension
        values = values.reshape(count, len(self._places))
        starts = starts.reshape(count, layout.dimension)
        if count and self._build.facts["may_change_method"]:  # the first member speaks for all
            engine = self._engine(self._build, settings)
            self._run(engine, settings, values[0].tolist(), t0, starts[0], times)
        is_batch = count >= _FEWEST_IN_A_BATCH and self._build.facts["gains_from_batch"]
        build = self._builds.get(*self._flags, "--batch") if is_batch else self._build
        engine = self._engine(build, settings)
        rows, t, status, stats, events = engine.run_many(t0, values, starts, times)
        observed = engine.observe(times, rows, values)
        if observed is not None:
            observed[numpy.isnan(rows[..., 0])] = numpy.nan
            observed = observed.reshape(shape + observed.shape[1:])
        rows, events = rows.reshape(shape + rows.shape[1:]), [e.reshape(shape) for e in events]
        result = Result(layout, times, rows, observed, status.reshape(shape), stats, events)
        failed = numpy.flatnonzero(status < 0)
        if check and len(failed):
            first = [int(k) for k in numpy.unravel_index(failed[0], shape)]
            what = f"{len(failed)} of {count} members failed; the first, {first},"
            raise self._error(what, int(status[failed[0]]), float(t[failed[0]]), result, False)
        if count:
            self._warn(stats.steps / count, settings, False, depth=4)
        return result

    def _error(self, what: str, code: int, t: float, result: Result, is_stiff: bool) -> SolveError:
        build = self._build
        status, cause = build.wrapper.Status(code).name, build.functions["strerror"](code).decode()
        remedy = notes.for_stiffness(build.facts) if is_stiff else notes.REMEDIES.get(status, "")
        message = f"{self.name}: {what} at t = {t}: {cause}\n{remedy}"
        return SolveError(message.strip(), status, t, result)

    def _warn(self, steps: float, settings: dict[str, Any], is_stiff: bool, depth: int = 3) -> None:
        facts = self._build.facts
        is_guided = "step" in settings or "max_step" in settings or "stops" in settings
        note = is_stiff and notes.for_stiffness(facts) or notes.for_success(facts, steps, is_guided)
        if note:
            warnings.warn(note, ModelWarning, stacklevel=depth)


def _flags(cache: bool, overrides: Mapping[str, Any]) -> tuple[str, ...]:
    flags = [] if cache else ["--no-cache"]
    for name, value in overrides.items():
        words = value if isinstance(value, (list, tuple)) else [value]
        flags.append(f"--{name.replace('_', '-')}={','.join(map(str, words))}")
    return tuple(flags)


def load(path: str | os.PathLike[str], *, cache: bool = True, **overrides: Any) -> Model:
    """The model in a problem file. Keywords override it as the flags of `merkgen run` do, such as
    method="merb5" or points=(128, 64)."""
    with open(path, "rb") as file:
        source = Source(os.path.abspath(path), file.read(), _flags(cache, overrides), True)
    model = Model.__new__(Model)
    model._begin(source)
    return model
