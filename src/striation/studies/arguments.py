"""Checks of the plain arguments that a study's answers take."""

from typing import Any

import numpy as np

from striation.errors import InputError
from striation.fields import Floats, Number, finite_array

PROBABILITY, CYCLES = Number(above=0, below=1), Number(least=0)


def number(value: Any, kind: Number, label: str) -> float:
    try:
        return kind.parse(value, needs_unit=False)
    except ValueError as error:
        raise InputError(f"{label}: {error}") from None


def numbers(values: Any, kind: Number, label: str) -> Floats:
    """One number or a flat list, as an array of that shape."""
    if not hasattr(values, "__len__") or isinstance(values, str) or getattr(values, "ndim", 1) == 0:
        return np.array(number(values[()] if isinstance(values, np.ndarray) else values, kind, label))
    try:
        array = finite_array(values)
    except ValueError as error:
        raise InputError(f"{label}: {error}") from None
    if not len(array) or not kind.allows(array).all():
        raise InputError(f"{label}: needs one or more values, each {kind.bounds()}")
    return array
