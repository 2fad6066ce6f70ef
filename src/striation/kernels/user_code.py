"""Compiles a user's plain Python function, for a geometry or a law of their own."""

import inspect
import math
import re
import types
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numba
import numpy as np

from striation.kernels.jit import inline, require_compiler

_formulas: dict[Hashable, Any] = {}


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _snapshot(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return tuple(map(_snapshot, value))
    return (type(value), value) if isinstance(value, Hashable) else id(value)


def _identity(function: Any) -> Hashable:
    """The code and the outside values that it reads. Compiling freezes those, so a change must compile anew."""
    names = sorted(set(_names(function.__code__)))
    read = [function.__globals__.get(name) for name in names]
    read += [cell.cell_contents for cell in function.__closure__ or ()]
    read += [vars(value).get(name) for value in read if inspect.ismodule(value) for name in names]
    return function.__code__, _snapshot(tuple(read))


def _reason(error: Exception) -> str:
    """The line of Numba's long report that says what is wrong."""
    lines = re.sub(r"\x1b\[[\d;]*m", "", str(error)).splitlines()
    telling = [line.strip() for line in lines if line.strip() and not line.startswith("Failed in")]
    return " ".join(telling[:2] if telling and telling[0].endswith(":") else telling[:1])[:200]


def _guarded(function: Any, arguments: int, pair: bool) -> Any:
    """The function of a tuple of floats. It gives NaN if it raises, since a kernel could not pass that on."""
    returns = numba.types.UniTuple(numba.float64, 2) if pair else numba.float64
    options = {"error_model": "numpy", "boundscheck": True}
    compiled = numba.njit(returns(*[numba.float64] * arguments), **options)(function)
    failure = (math.nan, math.nan) if pair else math.nan

    def guarded(values: tuple[float, ...]) -> Any:
        try:
            return compiled(*values)
        except Exception:
            return failure

    return numba.njit(returns(numba.types.UniTuple(numba.float64, arguments)), **options)(guarded)


def user_formula(function: Any, arguments: int, pair: bool, wrap: Callable[[Any, int], Any]) -> Any:
    """The `inline` formula that `wrap` makes from the compiled function and its number of arguments.

    The function returns a number, or a `pair` of them. Raises ValueError if it cannot be compiled.
    """
    require_compiler()
    key = _identity(function), pair, wrap
    if key not in _formulas:
        try:
            guarded = _guarded(function, arguments, pair)
        except MemoryError:
            raise
        except Exception as error:  # Numba raises many kinds
            raise ValueError(
                f"cannot be compiled ({_reason(error)}); it must return {'two numbers' if pair else 'one number'}, "
                "and may use arithmetic, math, NumPy and functions marked with numba.njit"
            ) from None
        formula = wrap(guarded, arguments)
        formula.__module__ = "user_function"  # outside the package, so that its machine code is never kept on disk
        _formulas[key] = inline(formula)
    return _formulas[key]
