"""exp, log, pow, cos and sin as branch-free polynomials, which vectorise where libm's do not.

Each is a truncated Taylor series after range reduction, good to 1e-12 or better. All but cos and sin also take a
`Vector`, and are then good to its rounding, about 2e-7.
"""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from striation.kernels import vectors
from striation.kernels.jit import for_type, inline
from striation.kernels.vectors import INDEXES, MASK, SINGLES, VECTOR, Vector, instruction


def _bit_cast(source: Any, target: Any) -> Any:
    @intrinsic
    def cast(_typing: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return cast


def _fma(_typing: Any, x: Any, y: Any, z: Any) -> Any:
    """x * y + z, in one instruction where the processor has it."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        shape = ir.FunctionType(double, [double] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd", [double], shape), arguments)

    return types.float64(types.float64, types.float64, types.float64), generate


def _pick(_typing: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """A choice between two values that are both already computed, so with no branch to mispredict."""
    kind = types.unliteral(if_true)
    if condition == MASK:

        def by_lane(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.select(*vectors.widened(context, builder, signature.args, arguments))

        return VECTOR(condition, if_true, if_false), by_lane

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    return kind(types.boolean, kind, kind), generate


fma: Any = intrinsic(_fma)
pick: Any = intrinsic(_pick)
bits: Any = _bit_cast(types.float64, types.uint64)
from_bits: Any = _bit_cast(types.uint64, types.float64)
_U: Any = types.uint64

_LN2 = math.log(2)
_ROUNDER = 1.5 * 2**52 + 1023  # adding it leaves round(x) + 1023, a biased exponent, in the low bits
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000
_TWO_52_BITS = 0x4330000000000000
_SINGLE_ROUNDER = 1.5 * 2**23 + 127
_SINGLE_SQRT_HALF_BITS, _SINGLE_ONE_BITS = 0x3F3504F3, 0x3F800000
_E = tuple(1 / math.factorial(k) for k in range(11))
_COS = tuple((-1) ** k / math.factorial(2 * k) for k in range(10))
_SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(10))


@inline
def larger(x: float, y: float) -> float:
    """max in one instruction; y if either is NaN."""
    return pick(x > y, x, y)


@inline
def smaller(x: float, y: float) -> float:
    """min in one instruction; y if either is NaN."""
    return pick(x < y, x, y)


@instruction(VECTOR, VECTOR)
def _two_to_the(builder: Any, rounded: Any) -> Any:
    return builder.bitcast(builder.shl(builder.bitcast(rounded, INDEXES), INDEXES(23)), SINGLES)


def _shifted_bits(builder: Any, x: Any) -> Any:
    return builder.add(builder.bitcast(x, INDEXES), INDEXES(_SINGLE_ONE_BITS - _SINGLE_SQRT_HALF_BITS))


@instruction(VECTOR, VECTOR)
def _exponent(builder: Any, x: Any) -> Any:
    return builder.sitofp(builder.sub(builder.lshr(_shifted_bits(builder, x), INDEXES(23)), INDEXES(127)), SINGLES)


@instruction(VECTOR, VECTOR)
def _mantissa(builder: Any, x: Any) -> Any:
    fraction = builder.and_(_shifted_bits(builder, x), INDEXES(2**23 - 1))
    return builder.bitcast(builder.add(fraction, INDEXES(_SINGLE_SQRT_HALF_BITS)), SINGLES)


def _vector_exp(x: Vector) -> Vector:
    x = smaller(85.0, larger(-85.0, x))
    rounded = x * (1 / _LN2) + _SINGLE_ROUNDER
    r = x - (rounded - _SINGLE_ROUNDER) * _LN2
    r2 = r * r
    high = _E[4] + _E[5] * r + _E[6] * r2
    return (1.0 + r + r2 * (_E[2] + _E[3] * r + r2 * high)) * _two_to_the(rounded)


def _vector_log(x: Vector) -> Vector:
    mantissa = _mantissa(x)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    return _exponent(x) * _LN2 + s * (2.0 + s2 * (2 / 3 + s2 * (2 / 5 + s2 * (2 / 7))))


@for_type(VECTOR, _vector_exp)
def exp(x: float) -> float:
    """e^x, with x held to -700 .. 700; in a vector, to -85 .. 85."""
    x = smaller(700.0, larger(-700.0, x))
    rounded = fma(x, 1 / _LN2, _ROUNDER)
    r = fma(rounded - _ROUNDER, -_LN2, x)
    r2 = r * r
    r4 = r2 * r2
    low = fma(fma(_E[3], r, _E[2]), r2, 1.0 + r)
    middle = fma(fma(_E[7], r, _E[6]), r2, fma(_E[5], r, _E[4]))
    high = fma(_E[10], r2, fma(_E[9], r, _E[8]))
    return fma(fma(high, r4, middle), r4, low) * from_bits(bits(rounded) << _U(52))


@for_type(VECTOR, _vector_log)
def log(x: float) -> float:
    """ln x for finite x > 0; about -709 for 0, and meaningless otherwise."""
    shifted = bits(x) + _U(_ONE_BITS - _SQRT_HALF_BITS)
    exponent = from_bits((shifted >> _U(52)) | _U(_TWO_52_BITS)) - (2.0**52 + 1023)
    mantissa = from_bits((shifted & _U(2**52 - 1)) + _U(_SQRT_HALF_BITS))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    s4 = s2 * s2
    low = fma(fma(2 / 7, s2, 2 / 5), s4, fma(2 / 3, s2, 2.0))
    high = fma(fma(2 / 15, s2, 2 / 13), s4, fma(2 / 11, s2, 2 / 9))
    return fma(exponent, _LN2, s * fma(high, s4 * s4, low))


@inline
def power(x: float, y: float) -> float:
    """x^y for x > 0."""
    return exp(y * log(x))


@inline
def _even_series(x: float, terms: tuple[float, ...]) -> float:
    x2 = x * x
    x4 = x2 * x2
    x8 = x4 * x4
    low = fma(fma(terms[3], x2, terms[2]), x4, fma(terms[1], x2, terms[0]))
    middle = fma(fma(terms[7], x2, terms[6]), x4, fma(terms[5], x2, terms[4]))
    return fma(fma(fma(terms[9], x2, terms[8]), x8, middle), x8, low)


@inline
def cos(x: float) -> float:
    """cos x for |x| <= pi/2."""
    return _even_series(x, _COS)


@inline
def sin(x: float) -> float:
    """sin x for |x| <= pi/2."""
    return x * _even_series(x, _SIN)
