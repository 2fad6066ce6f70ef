"""Raw pointers and calls by address, for compiled code.

Pointers carry no bounds: the Python side that allocates an array answers for its size and keeps it alive.
"""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from striation.core.arrays import PerSample
from striation.errors import InputError
from striation.kernels.jit import inline
from striation.kernels.layouts import Address


class Doubles(Protocol):
    """A pointer to float64 values."""

    def __getitem__(self, place: int, /) -> float: ...
    def __setitem__(self, place: int, value: float, /) -> None: ...


Singles: TypeAlias = Doubles  # the same, to float32 values
Constants: TypeAlias = tuple[float, ...]
DOUBLES = types.CPointer(types.float64)


def _doubles(_typing: Any, address: Any) -> Any:
    """The floats at an address."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(DOUBLES))

    return DOUBLES(types.int64), generate


def _integers(_typing: Any, address: Any) -> Any:
    """The int64 values at an address."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], ir.IntType(64).as_pointer())

    return types.CPointer(types.int64)(types.int64), generate


def _as_singles(_typing: Any, pointer: Any) -> Any:
    """The same memory, read as float32."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.FloatType().as_pointer())

    return types.CPointer(types.float32)(DOUBLES), generate


def _shifted(_typing: Any, pointer: Any, places: Any) -> Any:
    """The pointer to `pointer[places]`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return pointer(pointer, types.int64), generate


def _call(_typing: Any, address: Any, *values: Any) -> Any:
    """Call the `Callback` at an address. It returns a float; the arguments must have its exact types."""
    argument_types = [types.unliteral(value) for value in values]

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        shape = ir.FunctionType(ir.DoubleType(), [context.get_value_type(kind) for kind in argument_types])
        function = builder.inttoptr(arguments[0], shape.as_pointer())
        return builder.call(function, cgutils.unpack_tuple(builder, arguments[1]))

    return types.float64(types.int64, types.StarArgTuple.from_types(argument_types)), generate


def _gather(_typing: Any, pointer: Any, spacing: Any) -> Any:
    """CONSTANTS values, `spacing` apart, as a tuple. The compiler drops the loads that nobody uses."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, step = arguments
        places = [builder.gep(first, [builder.mul(step, step.type(k))]) for k in range(CONSTANTS)]
        return context.make_tuple(builder, signature.return_type, [builder.load(place) for place in places])

    return types.UniTuple(types.float64, CONSTANTS)(DOUBLES, types.int64), generate


def _on_the_stack(kind: Any) -> Any:
    def make(_typing: Any, count: Any) -> Any:
        """Room for a constant number of floats, until the calling function returns."""
        if not isinstance(count, types.IntegerLiteral):
            return None

        def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
            room = cgutils.alloca_once(builder, context.get_value_type(kind), size=count.literal_value)
            room.align = 64 if count.literal_value >= 32 else 8  # so that no vector straddles two cache lines
            return room

        return types.CPointer(kind)(count), generate

    return intrinsic(prefer_literal=True)(make)


CONSTANTS = 12  # the most numbers that a geometry, a law or an interaction model can pack

doubles: Callable[[Address], Doubles] = intrinsic(_doubles)
integers: Callable[[Address], list[int]] = intrinsic(_integers)
as_singles: Callable[[Doubles], Singles] = intrinsic(_as_singles)
shifted: Callable[[Doubles, int], Doubles] = intrinsic(_shifted)
call: Callable[..., float] = intrinsic(_call)
gather: Callable[[Doubles, int], Constants] = intrinsic(_gather)
stack_doubles: Callable[[int], Doubles] = _on_the_stack(types.float64)
stack_singles: Callable[[int], Singles] = _on_the_stack(types.float32)


@inline
def later(address: int, floats: int) -> int:
    """The address of the float that lies so many places on."""
    return address + 8 * floats


def padded(constants: Sequence[PerSample]) -> list[PerSample]:
    """Exactly CONSTANTS numbers. One more would shift every later place in a sample's parameters."""
    if len(constants) > CONSTANTS:
        raise InputError(
            f"_pack: gives {len(constants)} constants, but a geometry, law or interaction model may pack at most "
            f"{CONSTANTS}; combine some, or put those of a geometry or law in _data"
        )
    return [*constants, *[0.0] * (CONSTANTS - len(constants))]
