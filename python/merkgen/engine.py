"""One solver of a build, and the calls of templates/programs/model.c around it."""

from __future__ import annotations

import ctypes
import weakref
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy

from .build import Build
from .layout import Array
from .result import Stats

_POINTER, _SIZE = ctypes.c_void_p, ctypes.c_size_t


class _Job(ctypes.Structure):
    _fields_ = [
        ("options", _POINTER),
        ("values", _POINTER),
        ("start", _POINTER),
        ("times", _POINTER),
        ("count", _SIZE),
        ("rows", _POINTER),
        ("dimension", _SIZE),
        ("u", _POINTER),
        ("t", ctypes.c_double),
        ("reached", _SIZE),
        ("stats", ctypes.c_longlong * len(Stats._fields)),
        ("tried_steps", ctypes.c_longlong),
        ("is_held_down", ctypes.c_int),
        ("firings", ctypes.POINTER(ctypes.c_double)),
        ("firing_count", _SIZE),
        ("firing_room", _SIZE),
        ("private", _POINTER),
    ]


class Ends(NamedTuple):
    """How the members of a batch ended."""

    rows: Array
    t: Array
    status: Array
    stats: Stats
    events: list[Array]


def _address(array: Array) -> int:
    """Three times as quick as array.ctypes.data."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array)) if array.size else 0  # type: ignore


class Engine:
    """It serves one thread. `u` is where its last run ended."""

    def __init__(self, build: Build, options: Mapping[str, Any]) -> None:
        self.build, self.job = build, _Job()
        layout, job = build.layout, self.job
        library = build.library
        library.merkgen_model_solve.argtypes = _POINTER, _POINTER
        library.merkgen_model_start.argtypes = _SIZE, _POINTER, _SIZE, _POINTER
        if layout.observables:
            library.merkgen_model_observe.argtypes = _POINTER, _POINTER, _SIZE, _POINTER, _POINTER
        weakref.finalize(self, library.merkgen_model_free, ctypes.byref(job)).atexit = False
        build.functions["solve"] = library.merkgen_model_solve
        if build.wrapper.DIMENSION is None:
            options = dict(options, dimension=layout.dimension)
        self._job_address = (ctypes.addressof(job),)
        self.solver = build.wrapper.Solver(user=ctypes.addressof(job), **options)
        self._values = (ctypes.c_double * len(build.wrapper.PARAMETERS))()
        self.u = numpy.empty(layout.dimension, layout.dtype)
        job.options = ctypes.addressof(self.solver._options)
        job.values = ctypes.addressof(self._values)
        job.dimension, job.u = layout.dimension, _address(self.u)

    def starts(self, values: Array) -> Array:
        """The model's own start for each row of parameters."""
        layout = self.build.layout
        starts = numpy.empty((*values.shape[:-1], layout.dimension), layout.dtype)
        if self.build.facts["start_follows_parameters"]:
            count = starts.size // layout.dimension
            arguments = count, _address(values), layout.dimension, _address(starts)
            self.build.library.merkgen_model_start(*arguments)
        else:
            starts[...] = self.build.start if self.build.start.size else numpy.nan
        return starts

    def run(
        self, values: list[Any], t0: float, start: Array | None, times: Array
    ) -> tuple[int, Array]:
        """Gives the status, and rows of which `job.reached` are filled. With no start, it takes
        that which follows from the parameters' values."""
        job, solver = self.job, self.solver
        self._values[:] = values
        rows = numpy.empty((len(times), len(self.u)), self.u.dtype)
        job.t, job.start = t0, None if start is None else _address(start)
        job.times, job.count, job.rows = _address(times), len(times), _address(rows)
        status: int = solver._enter_c("solve", self._job_address, False)
        if solver._callbacks.raised:
            solver._check(0)  # raises what a signal's handler has raised
        return status, rows

    def events(self) -> list[Array]:
        """The times at which each event fired in the last run."""
        count = self.build.facts["event_count"]
        if not count:
            return []
        times: list[list[float]] = [[] for _ in range(count)]
        firings = iter(self.job.firings[:2 * self.job.firing_count])
        for event, t in zip(firings, firings):
            times[int(event)].append(t)
        return list(map(numpy.array, times))

    def observe(self, times: Array, rows: Array, values: Array | None = None) -> Array | None:
        """The observables of the last run's rows, or of those of members with these values."""
        layout, job = self.build.layout, self.job
        if not layout.observables:
            return None
        out = numpy.empty((*rows.shape[:-1], len(layout.observables)), layout.dtype)
        if values is not None or not job.reached == job.count == len(times):
            job.times, job.count, job.rows = _address(times), len(times), _address(rows)
        members = (1, None) if values is None else (len(rows), _address(values))
        observe = self.build.library.merkgen_model_observe
        observe(self.solver._solver, *self._job_address, *members, _address(out))
        return out

    def run_many(self, t0: float, values: Array, starts: Array, times: Array) -> Ends:
        """A member has NaN in the rows that it does not reach."""
        if hasattr(self.solver, "sample_many") and len(times):
            before, columns = self.solver.stats, zip(self.build.wrapper.PARAMETERS, values.T)
            members = self.solver.sample_many(t0, starts, times, columns, check=False)
            work = numpy.subtract(self.solver.stats, before)[:len(Stats._fields)]
            return Ends(members.rows, members.t, members.status, Stats(*work.tolist()), [])
        rows = numpy.full((len(starts), len(times), starts.shape[1]), numpy.nan, starts.dtype)
        t, status = numpy.empty(len(starts)), numpy.empty(len(starts), numpy.intc)
        work = numpy.zeros(len(Stats._fields), numpy.int64)
        events = [numpy.empty(len(starts), object) for _ in range(self.build.facts["event_count"])]
        for k, start in enumerate(starts):
            status[k], own_rows = self.run(values[k].tolist(), t0, start, times)
            t[k], rows[k, :self.job.reached] = self.job.t, own_rows[:self.job.reached]
            work += self.job.stats[:]
            for members_times, own in zip(events, self.events()):
                members_times[k] = own
        return Ends(rows, t, status, Stats(*work.tolist()), events)
