"""Fits the poles of the rational kernel, and prints their tables.

Usage: python3 scripts/poles.py >templates/fast/rational/poles.c

exp(x) is fitted on the edge of a region by a sum of weight / (place - x) over some poles and their
conjugates. Vector fitting (Gustavsen and Semlyen, 1999) moves the poles, and Lawson's reweighting
levels the error. The last digits depend on the machine, so tests/spec/fast/poles_spec.lua checks
what a table promises. It needs NumPy, with a long double that is wider than a double.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

GROWTH = 1.0
ROUNDS = 40


class Region(NamedTuple):
    """Re x <= GROWTH and |Im x| <= height + slope (GROWTH - Re x)."""

    name: str
    height: float
    slope: float


class PoleSet(NamedTuple):
    name: str
    poles: int
    region: Region
    error: float
    penalty: float  # on the weights, as large ones would cancel in the sum


NARROW, WIDE = Region("NARROW", 1, 0.2), Region("WIDE", 2, 2)
SETS = [
    PoleSet("COARSE", 4, NARROW, 5e-7, 0),
    PoleSet("FINE", 8, NARROW, 4e-13, 3e-16),
    PoleSet("WIDE", 16, WIDE, 5e-12, 2e-15),
]


def samples(region: Region) -> tuple[Array, Array]:
    """Points on the upper half of the edge and around 0, and how much each counts."""
    depth = np.concatenate([np.linspace(0, 40, 300), np.geomspace(40.5, 1e6, 100)])
    side = GROWTH - depth + 1j * (region.height + region.slope * depth)
    front = GROWTH + 1j * np.linspace(0, region.height, 20, endpoint=False)
    # The phi functions divide the error by powers of x.
    circle = 0.3 * np.exp(1j * np.linspace(0, np.pi, 12))
    points = np.concatenate([front, side, circle, [0]]).astype(np.clongdouble)
    counts = np.concatenate([np.ones(front.size + side.size), np.full(circle.size, 3), [90]])
    return points, counts


def least_squares(matrix: Array, values: Array) -> Array:
    """By Householder's reflections, as NumPy's own solver has no extended precision."""
    columns = matrix.shape[1]
    both = np.column_stack([matrix, values])
    for k in range(columns):
        normal = both[k:, k].copy()
        normal[0] += np.copysign(np.sqrt(normal @ normal), normal[0])
        both[k:, k:] -= np.outer(normal, 2 * (normal @ both[k:, k:]) / (normal @ normal))
    solution = np.zeros(columns, np.longdouble)
    for k in reversed(range(columns)):
        solution[k] = (both[k, -1] - both[k, :-1] @ solution) / both[k, k]
    return solution


def fractions(places: Array, points: Array) -> Array:
    """What the real parts of the weights multiply at each point, and then the imaginary parts."""
    own, conjugate = 1 / (places - points[:, None]), 1 / (places.conj() - points[:, None])
    return np.hstack([own + conjugate, 1j * (own - conjugate)])


def fit(basis: Array, values: Array, scale: Array, penalties: Array) -> Array:
    """The real coefficients of the basis that come nearest the values."""
    basis, values = basis * scale[:, None], values * scale
    matrix = np.vstack([basis.real, basis.imag, np.diag(penalties)])
    return least_squares(matrix, np.concatenate([values.real, values.imag, 0 * penalties]))


def as_complex(parts: Array) -> Array:
    half = parts.size // 2
    return np.asarray(parts[:half] + 1j * parts[half:])


def zeros_of(places: Array, weights: Array) -> Array:
    """Those of 1 + the sum over the poles, above the real axis."""
    places = np.concatenate([places, places.conj()]).astype(complex)
    weights = np.concatenate([weights, weights.conj()]).astype(complex)
    zeros = np.linalg.eigvals(np.diag(places) + weights[:, None])
    return zeros[np.argsort(zeros.imag)][places.size // 2:]


def fit_set(wanted: PoleSet) -> tuple[Array, Array]:
    """The places and weights of the best round."""
    points, counts = samples(wanted.region)
    values, shares = np.exp(points), np.ones(points.size)
    penalties = np.full(2 * wanted.poles, wanted.penalty)
    rise = np.linspace(0.05, 1, wanted.poles)
    places = 7 - wanted.poles * rise**3 + 2.5j * wanted.poles * rise
    rounds: list[tuple[float, Array, Array]] = []
    for _ in range(ROUNDS):
        scale = counts * np.sqrt(shares / shares.sum())
        basis = fractions(places, points)
        basis = np.hstack([basis, -values[:, None] * basis])
        parts = fit(basis, values, scale, np.tile(penalties, 2))
        places = zeros_of(places, as_complex(parts[penalties.size:]))
        basis = fractions(places, points)
        parts = fit(basis, values, scale, penalties)
        errors = counts * np.abs(basis @ parts - values)
        rounds.append((errors.max(), places, as_complex(parts).astype(complex)))
        shares = shares * np.sqrt(errors / errors.max()) + 1e-6 * shares.max()
    return min(rounds, key=lambda found: found[0])[1:]


def main() -> None:
    if np.finfo(np.longdouble).eps > 1e-18:
        sys.exit("poles.py: NumPy has no extended precision on this machine")
    print("/* Written by scripts/poles.py. */")
    for wanted in SETS:
        print(f"\nstatic const pole {wanted.name}_POLES[] = {{")
        for place, weight in zip(*fit_set(wanted)):
            print(f"    {{.place = {{{place.real}, {place.imag}}},")
            print(f"     .weight = {{{weight.real}, {weight.imag}}}}},")
        print(f"}};\nenum {{ {wanted.name}_POLE_COUNT = {wanted.poles} }};")
    print(f"\n#define MOST_GROWTH {GROWTH}")
    print("\nstatic const pole_region REGIONS[REGION_COUNT] = {")
    for name, height, slope in (NARROW, WIDE):
        print(f"    [{name}_REGION] = {{.height = {height}, .slope = {slope}}},")
    print("};\n\nstatic const pole_set POLE_SETS[] = {")
    for name, poles, region, error, _ in SETS:
        print(
            f"    [{name}_SET] = {{.poles = {name}_POLES, .count = {poles}, "
            f".region = {region.name}_REGION, .error = {error}}},"
        )
    print("};")


if __name__ == "__main__":
    main()
