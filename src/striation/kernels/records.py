"""A bare pointer to an array of records, which can be indexed, and passed to a `Callback`."""

import operator
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from striation.kernels.layouts import Address, dtype_of
from striation.kernels.pointers import DOUBLES

Record = TypeVar("Record", covariant=True)


class RecordsOf(Protocol[Record]):
    """How a kernel's annotations name such a pointer."""

    def __getitem__(self, place: int, /) -> Record: ...


class Records(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(name=f"Records({record})")


@register_model(Records)
class _RecordsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Records) -> None:
        super().__init__(manager, kind, manager.lookup(kind.record).get_value_type())


def _records_from(_typing: Any, array: Any, start: Any) -> Any:
    """The records of an array, from an index on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.gep(builder.bitcast(data, context.get_value_type(signature.return_type)), [arguments[1]])

    return Records(array.dtype)(array, types.int64), generate


records_from: Any = intrinsic(_records_from)


@type_callable(operator.getitem)
def _index_type(_context: Any) -> Any:
    return lambda records, _index: records.record if isinstance(records, Records) else None


@lower_builtin(operator.getitem, Records, types.Integer)
def _index(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


def on_the_stack(record: type[Record]) -> Callable[[], Record]:
    """A function for compiled code that makes a zeroed record, which lasts until its caller returns."""
    kind = numba.from_dtype(dtype_of(record))

    def make(_typing: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
            room = cgutils.alloca_once(builder, context.get_data_type(kind), zfill=True)
            room.align = 8
            return room

        return kind(), generate

    return intrinsic(make)  # type: ignore[no-any-return]


def at_address(record: type[Record]) -> Callable[[Address], Record]:
    """A function for compiled code that gives the record at an address."""
    kind = numba.from_dtype(dtype_of(record))

    def cast(_typing: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(kind))

        return kind(types.int64), generate

    return intrinsic(cast)  # type: ignore[no-any-return]


def in_lanes(record: type[Record], lanes: int, start: int | None = None) -> Callable[..., Record]:
    """A function for compiled code that gives the record at a pointer, with its fields so many floats apart.

    With `start`, it also takes an index among such records, which begin so many floats on.
    """
    plain = dtype_of(record)
    names = plain.names or ()
    fields = {"names": names, "formats": [plain[name] for name in names], "offsets": 8 * lanes * np.arange(len(names))}
    kind = numba.from_dtype(np.dtype(fields, align=True))  # type: ignore[call-overload]

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pointer, *indexes = arguments
        for index in indexes:
            pointer = builder.gep(
                pointer, [builder.add(index.type(start), builder.mul(index, index.type(lanes * len(names))))]
            )
        return builder.bitcast(pointer, context.get_value_type(kind))

    if start is None:
        return intrinsic(lambda _typing, pointer: (kind(DOUBLES), generate))  # type: ignore[no-any-return]
    return intrinsic(lambda _typing, pointer, index: (kind(DOUBLES, types.int64), generate))  # type: ignore[no-any-return]
