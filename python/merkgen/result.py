"""What a run gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .layout import Array, Layout, listed


class Stats(NamedTuple):
    """The work of one call of `solve`, summed over the members of a batch."""

    steps: int
    rejected_steps: int
    slow_evals: int
    fast_evals: int


class Result(Mapping[str, Array]):
    """Each state and observable by its name, with the axes (members..., times, z, y, x).

    `t` has the times and `u` the whole states. `events` has the times at which each of the model's
    events fired. `status` is 0, or 1 if an event stopped the run, or negative after a failure; in a
    batch it has an entry for each member, as has each of `events`.
    """

    __slots__ = "t", "u", "status", "stats", "events", "_layout", "_observed"

    def __init__(
        self,
        layout: Layout,
        t: Array,
        u: Array,
        observed: Array | None,
        status: int | Array,
        stats: Stats,
        events: list[Array],
    ) -> None:
        self._layout, self.t, self.u, self._observed = layout, t, u, observed
        self.status, self.stats, self.events = status, stats, events

    @property
    def coordinates(self) -> dict[str, Array]:
        """The points of each axis, which are also found by name."""
        return {name: points.copy() for name, points in self._layout.coordinates.items()}

    def __getitem__(self, name: str) -> Array:
        if name in self._layout.states:
            return self._layout.field(self.u, name)
        if self._observed is not None and name in self._layout.observables:
            return self._observed[..., self._layout.observables[name]]
        if name in self._layout.coordinates:
            return self.coordinates[name]
        if name == "t":
            return self.t
        raise KeyError(f"{name!r} is none of {listed(self)}; a definition must be in `observables`")

    def __iter__(self) -> Iterator[str]:
        return iter([*self._layout.states, *self._layout.observables])

    def __len__(self) -> int:
        return len(self._layout.states) + len(self._layout.observables)

    def __repr__(self) -> str:
        return f"<Result of {listed(self)} at {len(self.t)} times, in {self.stats.steps} steps>"
