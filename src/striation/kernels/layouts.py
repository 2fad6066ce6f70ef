"""Memory layouts, each written once: as a class whose annotations give a record's fields, or a run of floats' parts."""

import functools
import itertools
import operator
import typing
from collections.abc import Mapping, Sequence
from typing import NewType, TypeVar

import numpy as np

from striation.core.arrays import Floats, PerSample, Table

Address = NewType("Address", int)  # of compiled code, or of an array that the workspace owns
Layout = TypeVar("Layout", bound=tuple[int, ...])
_GUARD = -1.2345678912345e-300


def dtype_of(record: type) -> np.dtype[np.void]:
    """The NumPy record with this class's fields, which is what a kernel that is annotated with the class gets."""
    kinds = {Address: np.int64, int: np.int64, bool: np.bool_, float: np.float64}
    return np.dtype([(name, kinds[kind]) for name, kind in typing.get_type_hints(record).items()], align=True)


def offsets(layout: type[Layout], unit: int = 1) -> Layout:
    """Where each part begins, given a NamedTuple whose defaults are the parts' sizes in `unit`s of floats."""
    return tuple.__new__(layout, (unit * start for start in itertools.accumulate(layout()[:-1], initial=0)))


_SEQUENCES = list, tuple  # a test for `Sequence` is several times slower


@functools.cache
def _sizes(layout: type) -> dict[str, int]:
    return {name: size for name, size in vars(layout)["_field_defaults"].items() if name != "end"}


def by_name(layout: type[tuple[int, ...]], **parts: PerSample | Sequence[PerSample]) -> list[PerSample]:
    """The parts' values in the layout's order. Refuses a wrong name or length; a part of size 0 may have any."""
    sizes = _sizes(layout)
    if parts.keys() != sizes.keys():
        raise TypeError(f"{layout.__name__}: missing or unknown parts {sorted(parts.keys() ^ sizes.keys())}")
    packed: list[PerSample] = []
    for name, size in sizes.items():
        values = part if isinstance(part := parts[name], _SEQUENCES) else [part]
        if size and len(values) != size:
            raise TypeError(f"{layout.__name__}.{name}: holds {size} values, not {len(values)}")
        packed += values  # type: ignore[arg-type]
    return packed


def filled(record: np.dtype[np.void], *rows: Mapping[str, float]) -> Table:
    """An array of records. Refuses a missing or an unknown field."""
    names = record.names or ()
    for fields in rows:
        if wrong := fields.keys() ^ names:
            raise TypeError(f"missing or unknown fields {sorted(wrong)}")
    return np.array([operator.itemgetter(*names)(fields) for fields in rows], dtype=record)


class Arena:
    """Named arrays of zeroed floats, each on a cache line's boundary, with a guard word on either side."""

    def __init__(self, sizes: Mapping[str, int]) -> None:
        *starts, total = itertools.accumulate(((size + 9) // 8 * 8 for size in sizes.values()), initial=8)
        floats = np.zeros(total + 8)
        unaligned = floats.__array_interface__["data"][0]
        self._floats, self._origin = floats[-unaligned % 64 // 8 :], unaligned + -unaligned % 64
        self._spans = {name: (start, start + sizes[name]) for name, start in zip(sizes, starts, strict=True)}
        self._guards = np.array([(start - 1, end) for start, end in self._spans.values()])
        self._floats[self._guards] = _GUARD

    def array(self, name: str) -> Floats:
        return self._floats[slice(*self._spans[name])]

    def address(self, name: str, offset: int = 0) -> Address:
        return Address(self._origin + 8 * (self._spans[name][0] + offset))

    def check(self) -> None:
        """Kernels have no bounds checks, so a write past an array's end must not go unseen."""
        if np.count_nonzero(broken := self._floats[self._guards] != _GUARD):
            name = list(self._spans)[broken.any(axis=1).argmax()]
            raise RuntimeError(f"a kernel wrote outside its array '{name}'; this is a fault in striation")
