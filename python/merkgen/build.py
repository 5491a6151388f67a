"""Runs `merkgen build`, which has the cache, and loads what it writes."""

from __future__ import annotations

import ctypes
import json
import re
import shutil
import subprocess
import tempfile
import types
from pathlib import Path
from typing import Any, NamedTuple

import numpy

from .errors import ModelError
from .layout import Layout

# Of model.json. The generator has the same number.
_FORMAT = 1

_HOW_TO_INSTALL = """\
This package needs the command `merkgen` of the same version on the PATH, and a C compiler.
In a clone of merkgen's source, run:  make deps && make install PREFIX=$HOME/.local
and see that $HOME/.local/bin is on the PATH."""


class Source(NamedTuple):
    """A problem file's text as it was read. The paths in it start at the folder of `path`."""

    path: str
    text: bytes
    flags: tuple[str, ...]
    is_file: bool


def _mistake(source: Source, report: str) -> ModelError:
    """Quotes the line at fault. Only the equations of a model with no file have lines."""
    found = re.search(f"^{re.escape(source.path)}:(?:([0-9]+):)? ", report, re.MULTILINE)
    if not found:
        return ModelError(report)
    lines = source.text.decode(errors="replace").splitlines()
    line, cause = int(found[1] or 0), report[found.end():]
    quoted = lines[line - 1] if 0 < line <= len(lines) else ""
    if source.is_file:
        return ModelError(f"{found[0]}{cause}\n    {quoted.strip()}".rstrip(), line or None)
    quoted = re.sub(r"^return \{( equations = \[=+\[)?|\]=+\],$", "", quoted).strip()
    if not quoted or quoted.startswith('["'):
        return ModelError(cause)
    place = "" if cause.startswith("in line") else f"in line {line} of equations, "
    return ModelError(f"{place}{cause}\n    {quoted}", line)


def _run(source: Source, folder: Path, flags: tuple[str, ...]) -> str:
    """Returns the warnings."""
    command = shutil.which("merkgen")
    if not command:
        raise FileNotFoundError(f"cannot find merkgen. {_HOW_TO_INSTALL}")
    (folder / "text").write_bytes(source.text)
    words = [command, "build", source.path, f"--text={folder / 'text'}", f"--output={folder}"]
    ended = subprocess.run(
        [*words, *source.flags, *flags], stdin=subprocess.DEVNULL, capture_output=True
    )
    report = ended.stderr.decode(errors="replace").strip()
    if "unknown command" in report:
        raise RuntimeError(f"{command} is too old. {_HOW_TO_INSTALL}")
    if ended.returncode == 2:  # a wrong flag, after the usage
        raise ModelError(report[report.rfind("merkgen: "):])
    if ended.returncode != 0:
        raise _mistake(source, report)
    return report


class Build:
    """A loaded library, with its generated wrapper. Its files are gone once it is loaded."""

    def __init__(self, source: Source, *flags: str) -> None:
        with tempfile.TemporaryDirectory(prefix="merkgen-") as name:
            folder = Path(name)
            self.warnings = _run(source, folder, flags)
            self.facts: dict[str, Any] = json.loads((folder / "model.json").read_bytes())
            if self.facts["format"] != _FORMAT:
                raise RuntimeError(f"the command is of another version. {_HOW_TO_INSTALL}")
            self.layout = Layout(self.facts)
            self.start = numpy.fromfile(folder / "initial", self.layout.dtype)
            self.wrapper: Any = types.ModuleType(f"merkgen.{self.facts['name']}")
            code = compile((folder / "wrapper.py").read_bytes(), "<merkgen wrapper>", "exec")
            exec(code, vars(self.wrapper))
            self.library = ctypes.CDLL(str(folder / "library.so"))
            self.functions = self.wrapper._load(str(folder / "library.so"))
        self.wrapper._load = lambda path: self.functions
