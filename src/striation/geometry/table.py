"""A user's own geometry, as a table of factors in one or two dimensions."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from striation.core.arrays import Floats, PerSample
from striation.core.quantities import unit_factor
from striation.fields import Area, KeyProblem, LengthUnit, finite_array, in_file
from striation.geometry.base import Geometry, Range
from striation.geometry.lanes import Factors, Formula, two_tips
from striation.geometry.table_file import keys_from_file
from striation.kernels.jit import inline
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Constants, Doubles, shifted
from striation.model import Problem

_ROUNDING = 1 + 1e-9  # a size set exactly on an edge of the table is inside


@inline
def _cell(nodes: Doubles, count: int, x: float) -> tuple[int, float]:
    """The interval that holds x, and how far along it x lies. Beyond an end, that end holds."""
    first, span = 0, count - 1
    while span > 1:
        half = span >> 1
        first += half * (nodes[first + half] <= x)
        span -= half
    return first, smaller(larger((x - nodes[first]) / (nodes[first + 1] - nodes[first]), 0.0), 1.0)


@inline
def _bilinear(corner: Doubles, columns: int, down: float, across: float) -> float:
    upper = corner[0] + across * (corner[1] - corner[0])
    lower = corner[columns] + across * (corner[columns + 1] - corner[columns])
    return upper + down * (lower - upper)


@inline
def factor_table(p: Constants, data: Doubles, a: float, c: float, _through: bool) -> Factors[float]:
    """K = Y S sqrt(pi a) at both tips, with Y linear between the nodes. `data` is both axes, then each tip's Y."""
    rows, columns, by_a_over_c = int(data[0]), int(data[1]), p[0] > 0.0
    row, down = _cell(shifted(data, 2), rows, a)
    column, across = _cell(shifted(data, 2 + rows), columns, a / c if by_a_over_c else c)
    corner, root = shifted(data, 2 + rows + columns + row * columns + column), math.sqrt(math.pi * a)
    y_c = _bilinear(shifted(corner, rows * columns), columns, down, across)
    return two_tips(root * _bilinear(corner, columns, down, across), root * y_c, 1.0)


def _rows_of_two_or_four(values: ArrayLike) -> Floats:
    try:
        columns = np.shape(values)[1:]
    except ValueError:
        columns = ()
    if columns not in ((2,), (4,)):
        raise ValueError("must be a list of rows: [a, Y] for one tip, or [a, c, Y_a, Y_c] for two")
    return finite_array(values, columns[0])


_ROW_SCHEMA = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 4}
Rows = Annotated[Floats, PlainValidator(_rows_of_two_or_four), WithJsonSchema({"type": "array", "items": _ROW_SCHEMA})]


class FactorTable(Geometry):
    """Your own factors Y = K / (S sqrt(pi a)), from a `file` or as `points`; the c tip's Y is over sqrt(pi a) too.

    A row is a, Y for one tip. For two it is a, c, Y_a, Y_c, on a full grid; with `second_axis = "a/c"` the second
    number is a/c. `area` turns a force into S. The sizes a and c are measured as they were for the table.
    """

    _source: ClassVar[str] = "the user's table, interpolated linearly"
    _validity: ClassVar[str] = "the table's own; growth stops at its largest a or c"
    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet")
    _knows_net_section: ClassVar[bool] = False

    type: Literal["table"] = "table"
    file: str | None = None
    """A table with a header to read in place of `points`. Its columns are a and Y for one tip, or a, c (or a/c), Y_a
    and Y_c for two."""
    sheet: str | None = None
    """The name of the sheet to read if `file` is a workbook."""
    points: Rows
    """Rows of [a, Y] for one tip, or of [a, c, Y_a, Y_c] for two, in any order. With two tips they must fill a grid,
    and both factors are over sqrt(pi a)."""
    length_unit: LengthUnit = "m"
    """The unit of the table's a and c. A case file must give it, unless the header of `file` does."""
    second_axis: Literal["c", "a/c"] = "c"
    """Whether the second number in a row of four is the length c or the ratio a/c."""
    area: Area | None = None
    """The area by which a force is divided to give the stress S. Without it the load must be a stress."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if ("file" in keys) == ("points" in keys):
            raise KeyProblem("file", "give one of file and points")
        if "file" in keys:
            keys = keys_from_file(keys, info)
        elif "sheet" in keys:
            raise KeyProblem("sheet", "has no meaning without file")
        if in_file(info) and "length_unit" not in keys:
            raise KeyProblem("length_unit", 'this key is required, as in length_unit = "mm": the sizes need a unit')
        return keys

    def _problems(self) -> Iterable[Problem]:
        key, sizes = "file" if self.file else "points", self.points[:, : self._tip_count()]
        yield Problem((sizes < 0).any(), key, "no crack size may be below 0")
        yield Problem(self._tip_count() == 1 and self.second_axis != "c", "second_axis", "needs rows of four numbers")
        nodes, repeats = np.unique(sizes, axis=0, return_counts=True)
        if (repeats > 1).any():
            yield Problem(True, key, f"has more than one row for {self._named(nodes[repeats.argmax()])}")
        axes = [np.unique(column) for column in sizes.T]
        for name, axis in zip(("a", self.second_axis), axes, strict=False):
            yield Problem(len(axis) < 2, key, f"needs at least two values of {name}")
        if len(nodes) < math.prod(map(len, axes)):
            present = set(map(tuple, nodes))
            gap = next((a, other) for a in axes[0] for other in axes[1] if (a, other) not in present)
            yield Problem(True, key, f"must be a full grid, but has no row for {self._named(gap)}")

    def _named(self, node: Iterable[float]) -> str:
        return ", ".join(f"{name} = {x:.10g}" for name, x in zip(("a", self.second_axis), node, strict=False))

    def _tip_count(self) -> int:
        return self.points.shape[1] // 2

    def _axis(self, column: int) -> Floats:
        """The nodes along a or along the second axis, rising; lengths in m."""
        is_length = column == 0 or self.second_axis == "c"
        return np.unique(self.points[:, column]) * (unit_factor(self.length_unit, "length") if is_length else 1.0)

    def _bounds_c(self) -> bool:
        return self._tip_count() == 2 and self.second_axis == "c"

    def _formula(self) -> Formula:
        return factor_table

    def _pack(self) -> Sequence[PerSample]:
        return (self.second_axis == "a/c",)

    def _data(self) -> Floats:
        ordered = self.points[np.lexsort((self.points[:, 1], self.points[:, 0]))]
        if self._tip_count() == 1:  # a grid two columns wide, with no K at a c tip
            second, factors = np.array([0.0, 1.0]), np.r_[np.repeat(ordered[:, 1], 2), np.zeros(2 * len(ordered))]
        else:
            second, factors = self._axis(1), ordered[:, 2:].T.ravel()
        return np.concatenate([[len(self._axis(0)), len(second)], self._axis(0), second, factors])

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._axis(0)[-1], self._axis(1)[-1] if self._bounds_c() else math.inf

    def _loaded_area(self) -> PerSample | None:
        return self.area

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        for column, (tip, size) in enumerate((("a", a), ("c", c))[: 1 + self._bounds_c()]):
            least, most = self._axis(column)[[0, -1]]
            yield Problem(size * _ROUNDING < least, tip, "is outside the table; it must be at least", least)
            yield Problem(size > most * _ROUNDING, tip, "is outside the table; it must be at most", most)
        for valid in self._ranges(a, c):
            text = f"puts a/c outside the table, which has {valid.low:g} to {valid.high:g}"
            yield Problem(valid.left(False), "c", text)

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        if self.second_axis == "a/c":
            yield Range("a/c", a / c, *self._axis(1)[[0, -1]])
