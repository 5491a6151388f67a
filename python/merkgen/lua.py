"""Writes Python's values as a problem file. Only the generator knows what the keys mean."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy

_ESCAPES = {code: f"\\{code:03}" for code in (*range(32), ord('"'), ord("\\"))}


def _number(value: float) -> str:
    return {"inf": "1/0", "-inf": "-1/0", "nan": "0/0"}.get(repr(value), repr(value))


def _value(value: Any) -> str:
    if isinstance(value, (numpy.ndarray, numpy.generic)):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if value is None or isinstance(value, bool):
        return {None: "nil", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return '"' + value.translate(_ESCAPES) + '"'
    if isinstance(value, int):
        return str(value)
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, complex):
        return _value([value.real, value.imag])
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"[{_value(k)}] = {_value(v)}" for k, v in value.items()) + "}"
    if isinstance(value, (list, tuple, range)):
        return "{" + ", ".join(map(_value, value)) + "}"
    raise TypeError(f"a model holds numbers, text, lists and dicts, not a {type(value).__name__}")


def problem_file(keys: Mapping[str, Any]) -> str:
    """The equations keep their line numbers, and every other key has a line after them."""
    others, opening = dict(keys), "return {"
    if isinstance(keys.get("equations"), str):
        equations, level = others.pop("equations"), "="
        while f"]{level}" in equations:
            level += "="
        opening += f" equations = [{level}[ {equations}]{level}],"  # Lua would drop a first newline
    lines = [f"[{_value(key)}] = {_value(value)}," for key, value in others.items()]
    return "\n".join([opening, *lines, "}"])
