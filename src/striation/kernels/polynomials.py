"""Fitted polynomials in several variables, written out as straight code, which vectorises where loops would not."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from striation.core.arrays import Floats, Integers

_Terms = list[tuple[list[int], float]]  # the powers of the variables, and the coefficient


def _horner(builder: Any, terms: _Terms, variables: Sequence[Any]) -> Any:
    double = ir.DoubleType()
    if not terms or not variables:
        return double(sum(coefficient for _, coefficient in terms))
    lower = _horner(builder, [(powers[1:], value) for powers, value in terms if powers[0] == 0], variables[1:])
    higher = [([powers[0] - 1, *powers[1:]], value) for powers, value in terms if powers[0] > 0]
    if not higher:
        return lower
    fma = builder.module.declare_intrinsic("llvm.fmuladd", [double], ir.FunctionType(double, [double] * 3))
    return builder.call(fma, [variables[0], _horner(builder, higher, variables), lower])


def written_out(powers: Integers, coefficients: Floats) -> Callable[[tuple[float, ...]], tuple[float, ...]]:
    """A function for compiled code, from a tuple of variables to the value of each polynomial.

    `powers` has a row for each variable, `coefficients` one for each polynomial, and both a column for each term.
    """

    def typed(_typing: Any, _variables: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            variables = cgutils.unpack_tuple(builder, arguments[0])
            rows = [list(zip(powers.T.tolist(), row, strict=True)) for row in coefficients.tolist()]
            values = [_horner(builder, [term for term in row if term[1]], variables) for row in rows]
            return context.make_tuple(builder, signature.return_type, values)

        given, returned = (types.UniTuple(types.float64, len(table)) for table in (powers, coefficients))
        return returned(given), generate

    evaluate: Callable[[tuple[float, ...]], tuple[float, ...]] = intrinsic(typed)
    return evaluate
