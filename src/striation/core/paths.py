"""Paths as a user gives them."""

import os
from pathlib import Path
from typing import TypeAlias

from striation.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

_PLOT_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps", "ps", "svgz", "tif", "tiff", "webp", "pgf")


def as_path(path: object, label: str, noun: str = "a path") -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{label}: must be {noun}, not {path!r:.60}")
    return Path(path)


def check_plot_name(path: Path | None) -> Path | None:
    """Refuses a name whose format Matplotlib cannot write, before any work is done. Returns the path."""
    if path and path.suffix[1:].lower() not in _PLOT_FORMATS:
        raise InputError(f"{path}: cannot save the plot: its name must end in .png, .svg or .pdf")
    return path
