"""Where each name lies in a state, as `merkgen build` describes it."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def numbers(name: str, values: ArrayLike, dtype: Any) -> Array:
    """A new array. Values that would lose their kind, as complex ones do as real, are refused."""
    array = numpy.asarray(values)
    if array.dtype != dtype and not numpy.can_cast(array.dtype, dtype, "same_kind"):
        raise TypeError(f"{name} must hold {numpy.dtype(dtype)}, not {array.dtype}")
    return array.astype(dtype, "C")


def listed(names: Iterable[str]) -> str:
    """For a message, which has no room for thousands."""
    return textwrap.shorten(", ".join(names), 200, placeholder=" ...")


class Layout:
    """The states are fields of one `shape`, which is () for ordinary equations."""

    def __init__(self, description: Mapping[str, Any]) -> None:
        self.dtype = numpy.dtype(description["dtype"])
        self.shape: tuple[int, ...] = tuple(description["shape"])
        self.size = int(numpy.prod(self.shape))
        self.states = {name: k for k, name in enumerate(description["states"])}
        self.observables = {name: k for k, name in enumerate(description["observables"])}
        self.dimension = len(description["states"]) * self.size
        self.coordinates: dict[str, Array] = {
            axis["name"]: axis["first"] + axis["step"] * numpy.arange(axis["points"])
            for axis in description["axes"]
        }

    def field(self, states: Array, name: str) -> Array:
        """A view of one name, in an array whose last axis is the whole state."""
        first = self.states[name] * self.size
        return states[..., first:first + self.size].reshape(states.shape[:-1] + self.shape)

    def whole(self, initial: ArrayLike) -> Array:
        """States that are given flat or in their shape, with the last axis flat."""
        array = numbers("initial", initial, self.dtype)
        shapes = (len(self.states), *self.shape), self.shape, (self.dimension,)
        for shape in shapes:
            leading = array.ndim - len(shape)
            if array.shape[leading:] == shape and numpy.prod(shape) == self.dimension:
                return array.reshape(*array.shape[:leading], self.dimension)
        raise ValueError(f"initial has the shape {array.shape}, but a state has {shapes[0]}")

    def parts(self, initial: Mapping[str, ArrayLike]) -> dict[str, tuple[Array, tuple[int, ...]]]:
        """The values for some states, each with the shape of the members that it asks for."""
        parts = {}
        for name, values in initial.items():
            if name not in self.states:
                raise ValueError(f"there is no state {name!r}, only {listed(self.states)}")
            array = numbers(f"initial[{name!r}]", values, self.dtype)
            leading = max(array.ndim - len(self.shape), 0)
            if any(a not in (1, b) for a, b in zip(array.shape[::-1], self.shape[::-1])):
                raise ValueError(
                    f"initial[{name!r}] has the shape {array.shape}, but a field has {self.shape}"
                )
            parts[name] = array, array.shape[:leading]
        return parts
