"""Paths as a user gives them."""

import os
from pathlib import Path
from typing import TypeAlias

from striation.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def as_path(path: object, label: str, noun: str = "a path") -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{label}: must be {noun}, not {path!r:.60}")
    return Path(path)
