"""Checks of the arguments that the finite element functions share."""

from collections.abc import Collection, Iterable

import numpy as np

from striation.arguments import number
from striation.core.arrays import Floats
from striation.errors import InputError, nearest
from striation.fields import Number

LENGTH = Number("length", above=0)
STRESS = Number("stress")
POISSON = Number(least=0, most=0.45)  # nearer 0.5, these elements lock

_LARGEST_SHARE = 0.95
_SMALLEST_SHARE = 1e-5
_LARGEST_ASPECT = 10.0
_MARGIN = 1 + 1e-9  # a size set exactly on a limit is inside


def numbers(kind: Number, **values: object) -> list[float]:
    """Each value in base units. It may be a float, or text with a unit."""
    return [number(value, kind, key) for key, value in values.items()]


def rising(key: str, values: object, least: int, kind: Number = LENGTH) -> Floats:
    """A list of at least so many numbers, each above the last."""
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    parsed = np.array([number(value, kind, key) for value in listed])
    if len(parsed) < least or (np.diff(parsed) <= 0).any():
        raise InputError(f"{key}: must be a list of at least {least} values, each above the last")
    return parsed


def choice(key: str, value: object, known: Collection[str]) -> None:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{key}: {value!r} is not known; {nearest(str(value), known)}")


def fits(key: str, size: float, room: float, name: str) -> None:
    """Refuse a crack that leaves too thin a ligament to mesh, or is lost in the part."""
    if not _SMALLEST_SHARE / _MARGIN <= size / room <= _LARGEST_SHARE * _MARGIN:
        raise InputError(
            f"{key}: finite elements need {_SMALLEST_SHARE:g} to {_LARGEST_SHARE:g} of {name}, "
            f"which is {room * 1e3:.6g} mm; this is {size / room:.4g} of it"
        )


def aspect(a: float, c: float) -> None:
    if max(a / c, c / a) > _LARGEST_ASPECT * _MARGIN:
        limits = f"{1 / _LARGEST_ASPECT:g} to {_LARGEST_ASPECT:g}"
        raise InputError(f"a: finite elements need a/c from {limits}, not {a / c:.4g}")
