"""Checks of the plain numbers that functions and commands take."""

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError, blaming
from striation.fields import Number, finite_array

PROBABILITY, CYCLES = Number(above=0, below=1), Number(least=0)


def number(value: object, kind: Number, label: str) -> float:
    with blaming(label):
        return kind.parse(value, needs_unit=False)


def numbers(values: object, kind: Number, label: str) -> Floats:
    """One number or a flat list, as an array of that shape."""
    if not hasattr(values, "__len__") or isinstance(values, str) or getattr(values, "ndim", 1) == 0:
        return np.array(number(values[()] if isinstance(values, np.ndarray) else values, kind, label))
    with blaming(label):
        array = finite_array(values, dimension=None if kind.dimension == "load" else kind.dimension)
    if not len(array) or not kind.allows(array).all():
        raise InputError(f"{label}: needs one or more values, each {kind.bounds()}")
    return array
