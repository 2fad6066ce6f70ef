"""Sixteen float32 values side by side, with the arithmetic of a float. One formula can so serve both.

Operators, `abs` and `math.sqrt` work lane by lane, and a plain number is spread over the lanes. A comparison gives a
mask, for `&`, `|` and `pick`. The width is the same on every processor, so the order of a sum is too.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vector: TypeAlias = Any

WIDTH = 16
INDEX = ir.IntType(32)
SINGLES, INDEXES, TRUTHS = (ir.VectorType(kind, WIDTH) for kind in (ir.FloatType(), INDEX, ir.IntType(1)))


class _Lanes(types.Type):
    pass


VECTOR, MASK = _Lanes("Vector"), _Lanes("Mask")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, SINGLES if kind == VECTOR else TRUTHS)


def shuffled(builder: Any, left: Any, right: Any, order: list[int]) -> Any:
    """Lanes picked from two vectors laid end to end."""
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(INDEX, len(order)), order))


def repeated(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, WIDTH)(ir.Undefined), value, INDEX(0))
    return shuffled(builder, first, first, [0] * WIDTH)


def widened(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """Each number as a vector, and each truth value as a mask."""
    return [
        value
        if isinstance(kind, _Lanes)
        else repeated(
            builder, value if isinstance(kind, types.Boolean) else context.cast(builder, value, kind, types.float32)
        )
        for kind, value in zip(kinds, values, strict=True)
    ]


def built_in(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Calls one of LLVM's own functions."""
    shape = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}"), arguments)


def lanewise(builder: Any, name: str, *vectors: Any) -> Any:
    return built_in(builder, f"{name}.v{WIDTH}f32", SINGLES, *vectors)


def _binary(symbol: Any, operand: _Lanes, result: _Lanes, build: Callable[..., Any]) -> None:
    plain = types.Boolean if operand == MASK else types.Number

    def result_type(left: Any, right: Any) -> Any:
        fits = all(kind == operand or isinstance(kind, plain) for kind in (left, right))
        return result if fits and operand in (left, right) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return build(builder, *widened(context, builder, signature.args, arguments))

    type_callable(symbol)(lambda _context: result_type)
    for pair in ((_Lanes, _Lanes), (_Lanes, plain), (plain, _Lanes)):
        lower_builtin(symbol, *pair)(generate)


def _arithmetic(instruction: str, *symbols: Any) -> None:
    for symbol in symbols:
        _binary(symbol, VECTOR, VECTOR, lambda builder, x, y: getattr(builder, instruction)(x, y, flags=["contract"]))


def _comparison(symbol: Any, sign: str) -> None:
    _binary(symbol, VECTOR, MASK, lambda builder, x, y: builder.fcmp_ordered(sign, x, y))


def _unary(symbol: Any, build: Callable[..., Any]) -> None:
    type_callable(symbol)(lambda _context: lambda kind: VECTOR if kind == VECTOR else None)
    lower_builtin(symbol, _Lanes)(lambda _context, builder, _signature, arguments: build(builder, *arguments))


_arithmetic("fadd", operator.add, operator.iadd)
_arithmetic("fsub", operator.sub, operator.isub)
_arithmetic("fmul", operator.mul, operator.imul)
_arithmetic("fdiv", operator.truediv)
_comparison(operator.lt, "<")
_comparison(operator.le, "<=")
_comparison(operator.gt, ">")
_comparison(operator.ge, ">=")
_comparison(operator.eq, "==")
_binary(operator.and_, MASK, MASK, ir.IRBuilder.and_)
_binary(operator.or_, MASK, MASK, ir.IRBuilder.or_)
_unary(operator.neg, ir.IRBuilder.fneg)
_unary(abs, lambda builder, x: lanewise(builder, "fabs", x))
_unary(math.sqrt, lambda builder, x: lanewise(builder, "sqrt", x))


def instruction(result: Any, *kinds: Any) -> Callable[[Callable[..., Any]], Any]:
    """Makes `build(builder, *arguments)` a function for compiled code, of one to four arguments of these types."""

    def make(build: Callable[..., Any]) -> Any:
        typed = result(*kinds), lambda _context, builder, _signature, arguments: build(builder, *arguments)
        # Numba reads the number of arguments off the function.
        by_count = lambda _, x: typed, lambda _, x, y: typed, lambda _, x, y, z: typed, lambda _, w, x, y, z: typed
        return intrinsic(by_count[len(kinds) - 1])

    return make


@instruction(VECTOR, types.float32)
def spread(builder: Any, value: Any) -> Any:
    return repeated(builder, value)


@instruction(VECTOR, VECTOR)
def floor(builder: Any, values: Any) -> Any:
    return lanewise(builder, "floor", values)


@instruction(MASK, types.int64)
def first_lanes(builder: Any, count: Any) -> Any:
    """A mask of so many lanes, which may be more than there are."""
    return builder.icmp_signed("<", INDEXES(list(range(WIDTH))), repeated(builder, builder.trunc(count, INDEX)))


@instruction(VECTOR, types.float32)
def counting_from(builder: Any, first: Any) -> Any:
    return builder.fadd(repeated(builder, first), SINGLES([float(lane) for lane in range(WIDTH)]))


@instruction(types.int64, MASK)
def count_of(builder: Any, mask: Any) -> Any:
    return builder.ctpop(builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64)))


def _larger(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), x, y)


def _folded(builder: Any, values: Any, combine: Callable[..., Any]) -> Any:
    while (half := values.type.count // 2) > 0:
        parts = (shuffled(builder, values, values, list(range(start, start + half))) for start in (0, half))
        values = combine(builder, *parts)
    return builder.fpext(builder.extract_element(values, INDEX(0)), ir.DoubleType())


@instruction(types.float64, VECTOR)
def total(builder: Any, values: Any) -> Any:
    return _folded(builder, values, ir.IRBuilder.fadd)


@instruction(types.float64, VECTOR)
def largest(builder: Any, values: Any) -> Any:
    return _folded(builder, values, _larger)


def _running(builder: Any, values: Any, combine: Callable[..., Any]) -> Any:
    for doubling in range(WIDTH.bit_length() - 1):
        order = list(range(WIDTH - 2**doubling, 2 * WIDTH - 2**doubling))
        values = combine(builder, values, shuffled(builder, SINGLES(None), values, order))
    return values


@instruction(VECTOR, VECTOR)
def running_sum(builder: Any, values: Any) -> Any:
    return _running(builder, values, ir.IRBuilder.fadd)


@instruction(VECTOR, VECTOR)
def running_largest(builder: Any, values: Any) -> Any:
    """Of values that are not below 0."""
    return _running(builder, values, _larger)


@instruction(VECTOR, VECTOR)
def last_lane(builder: Any, values: Any) -> Any:
    """In every lane."""
    return shuffled(builder, values, values, [WIDTH - 1] * WIDTH)


def window(start: int) -> Any:
    """A function of two vectors that gives WIDTH lanes from `start` on, of the two laid end to end."""
    order = list(range(start, start + WIDTH))
    return instruction(VECTOR, VECTOR, VECTOR)(lambda builder, left, right: shuffled(builder, left, right, order))
