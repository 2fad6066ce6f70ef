"""Vectors to and from memory."""

from typing import Any

from llvmlite import ir
from numba import types

from striation.kernels.pointers import DOUBLES
from striation.kernels.vectors import (
    INDEX,
    INDEXES,
    MASK,
    SINGLES,
    VECTOR,
    WIDTH,
    built_in,
    instruction,
    repeated,
    shuffled,
)

_FROM_SINGLES = types.CPointer(types.float32)
_WIDE = ir.VectorType(ir.DoubleType(), WIDTH)


def _place(builder: Any, pointer: Any, index: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), kind.as_pointer())


@instruction(VECTOR, _FROM_SINGLES, types.int64)
def load(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.load(_place(builder, pointer, index, SINGLES), align=4)


@instruction(types.void, _FROM_SINGLES, types.int64, VECTOR)
def store(builder: Any, pointer: Any, index: Any, values: Any) -> None:
    builder.store(values, _place(builder, pointer, index, SINGLES), align=4)


def _wanted_doubles(builder: Any, pointer: Any, index: Any, wanted: Any) -> Any:
    place = _place(builder, pointer, index, _WIDE)
    return built_in(builder, f"masked.load.v{WIDTH}f64.p0", _WIDE, place, INDEX(8), wanted, _WIDE(None))


@instruction(VECTOR, DOUBLES, types.int64, MASK)
def load_doubles(builder: Any, pointer: Any, index: Any, wanted: Any) -> Any:
    """Rounds them. The other lanes are 0, and their memory is not touched."""
    return builder.fptrunc(_wanted_doubles(builder, pointer, index, wanted), SINGLES)


@instruction(VECTOR, DOUBLES, types.int64, MASK, types.float64)
def load_scaled(builder: Any, pointer: Any, index: Any, wanted: Any, factor: Any) -> Any:
    """The same, times a factor. Only the product need lie within float32's range."""
    return builder.fptrunc(
        builder.fmul(_wanted_doubles(builder, pointer, index, wanted), repeated(builder, factor)), SINGLES
    )


@instruction(types.void, DOUBLES, types.int64, MASK, VECTOR)
def store_doubles(builder: Any, pointer: Any, index: Any, wanted: Any, values: Any) -> None:
    wide, place = builder.fpext(values, _WIDE), _place(builder, pointer, index, _WIDE)
    built_in(builder, f"masked.store.v{WIDTH}f64.p0", ir.VoidType(), wide, place, INDEX(8), wanted)


@instruction(types.void, DOUBLES, types.int64)
def prefetch(builder: Any, pointer: Any, index: Any) -> None:
    """Asks for the cache line of a place, which need not exist."""
    place = _place(builder, pointer, index, ir.IntType(8))
    built_in(builder, "prefetch.p0", ir.VoidType(), place, INDEX(0), INDEX(3), INDEX(1))


def _rows(builder: Any, table: Any, places: Any, length: int) -> list[Any]:
    """A short row of the table for each lane, as a vector for each column.

    Plain loads and shuffles are quicker than a processor's gather for every column.
    """
    starts, kind = builder.fptosi(places, INDEXES), ir.VectorType(ir.FloatType(), length)
    lanes = (builder.zext(builder.extract_element(starts, INDEX(lane)), ir.IntType(64)) for lane in range(WIDTH))
    parts = [builder.load(_place(builder, table, start, kind), align=4) for start in lanes]
    while len(parts) > length:
        order = list(range(2 * parts[0].type.count))
        parts = [shuffled(builder, *pair, order) for pair in zip(parts[::2], parts[1::2], strict=True)]
    for _ in range(length.bit_length() - 1):  # each round parts the even values from the odd ones
        pairs = list(zip(parts[::2], parts[1::2], strict=True))
        parts = [shuffled(builder, *pair, list(range(odd, 2 * WIDTH, 2))) for odd in (0, 1) for pair in pairs]
    return parts


def rows_of(length: int) -> Any:
    """A function of a table and whole places in it. It gives a vector of the values there, of the next, and so on."""

    def build(builder: Any, table: Any, places: Any) -> Any:
        columns = ir.ArrayType(SINGLES, length)(ir.Undefined)
        for place, column in enumerate(_rows(builder, table, places, length)):
            columns = builder.insert_value(columns, column, place)
        return columns

    return instruction(types.UniTuple(VECTOR, length), _FROM_SINGLES, VECTOR)(build)


singles_at, pairs_at, eights_at = rows_of(1), rows_of(2), rows_of(8)
