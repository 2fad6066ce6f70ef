"""Eight float32 values in one vector register, for loops too short for the compiler to vectorise well."""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Vector: TypeAlias = Any  # such a register, which +, - and * work on lane by lane

_VECTOR = ir.VectorType(ir.FloatType(), 8)
_INDEX = ir.IntType(32)


class _Float32x8(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Float32x8")


_EIGHT = _Float32x8()


@register_model(_Float32x8)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _lanewise(symbol: Any, instruction: str) -> None:
    type_callable(symbol)(lambda _context: lambda left, right: _EIGHT if left == right == _EIGHT else None)
    lower_builtin(symbol, _Float32x8, _Float32x8)(
        lambda _context, builder, _signature, arguments: getattr(builder, instruction)(*arguments, flags=["contract"])
    )


_lanewise(operator.add, "fadd")
_lanewise(operator.sub, "fsub")
_lanewise(operator.mul, "fmul")


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, 8), order))


def _place(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), _VECTOR.as_pointer())


def _load(_typing: Any, pointer: Any, index: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_place(builder, *arguments), align=4)

    return _EIGHT(types.CPointer(types.float32), types.int64), generate


def _store(_typing: Any, pointer: Any, index: Any, values: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _place(builder, *arguments[:2]), align=4)

    return types.void(types.CPointer(types.float32), types.int64, _EIGHT), generate


def _spread(_typing: Any, value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _shuffled(builder, builder.insert_element(_VECTOR(ir.Undefined), arguments[0], _INDEX(0)), [0] * 8)

    return _EIGHT(types.float32), generate


def _first_only(_typing: Any, wanted: Any) -> Any:
    """1 in the first lane if `wanted`, and 0 everywhere else."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(arguments[0], _VECTOR([1.0] + [0.0] * 7), _VECTOR([0.0] * 8))

    return _EIGHT(types.boolean), generate


def _lowest(_typing: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)

    return _EIGHT(_EIGHT, _EIGHT), generate


def _highest(_typing: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return _EIGHT(_EIGHT, _EIGHT), generate


def _total(_typing: Any, values: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = arguments[0]
        for distance in (4, 2, 1):
            vector = builder.fadd(vector, _shuffled(builder, vector, [k ^ distance for k in range(8)]))
        return builder.fpext(builder.extract_element(vector, _INDEX(0)), ir.DoubleType())

    return types.float64(_EIGHT), generate


def _count_at_most(_typing: Any, values: Any, limits: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered("<=", *arguments), ir.IntType(8))
        return builder.ctpop(builder.zext(mask, ir.IntType(64)))

    return types.int64(_EIGHT, _EIGHT), generate


count_at_most: Any = intrinsic(_count_at_most)
first_only: Any = intrinsic(_first_only)
load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
spread: Any = intrinsic(_spread)
lowest: Any = intrinsic(_lowest)
highest: Any = intrinsic(_highest)
total: Any = intrinsic(_total)
