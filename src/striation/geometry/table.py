"""A user's own geometry, as a table of factors in one or two dimensions."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from striation.core.arrays import Floats, PerSample
from striation.core.quantities import unit_factor
from striation.core.warning import warning
from striation.fields import Area, ColumnRoles, KeyProblem, LengthUnit, finite_array, in_base_units, in_file
from striation.geometry.base import Range
from striation.geometry.formulas.layouts import TableLayout
from striation.geometry.formulas.table import factor_table
from striation.geometry.lanes import Formula
from striation.geometry.own_factors import OwnFactors
from striation.geometry.table_file import keys_from_table
from striation.geometry.weights.factor_table import HALF_PLANE, weighted_factor_table
from striation.geometry.weights.profile import Profile, Profiled, Section
from striation.kernels.layouts import by_name
from striation.model import Problem
from striation.table_keys import has_table

_ROUNDING = 1 + 1e-9  # a size set exactly on an edge of the table is inside


def _rows_of_two_or_four(values: ArrayLike) -> Floats:
    values = in_base_units(values, None)
    try:
        columns = np.shape(values)[1:]
    except ValueError:
        columns = ()
    if columns not in ((2,), (4,)):
        raise ValueError("must be a list of rows: [a, Y] for one tip, or [a, c, Y_a, Y_c] for two")
    return finite_array(values, columns[0])


_ROW_SCHEMA = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 4}
Rows = Annotated[Floats, PlainValidator(_rows_of_two_or_four), WithJsonSchema({"type": "array", "items": _ROW_SCHEMA})]


class FactorTable(Profiled, OwnFactors):
    """Your own factors Y = K / (S sqrt(pi a)), from a `file` or as `points`; the c tip's Y is over sqrt(pi a) too.

    A row is a, Y for one tip. For two it is a, c, Y_a, Y_c, on a full grid; with `second_axis = "a/c"` the second
    number is a/c. `area` turns a force into S. The sizes a and c are measured as they were for the table.
    """

    _source: ClassVar[str] = "the user's table, interpolated linearly"
    _validity: ClassVar[str] = "the table's own; growth stops at its largest a or c"
    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet", "columns", "at_load")

    type: Literal["table"] = "table"
    file: str | None = None
    """A table with a header to read in place of `points`. Its columns are a and Y for one tip, or a, c (or a/c), Y_a
    and Y_c for two. K, K_a and K_c may take the place of the factors."""
    sheet: str | None = None
    """The name of the sheet to read if `file` is a workbook."""
    columns: ColumnRoles | None = None
    """The heading or number of the column of a, c, a/c, Y, Y_a, Y_c, K, K_a or K_c, which settles any doubt about the
    table."""
    at_load: str | None = None
    """The stress or force under which a table of K holds, as in "100 MPa". A remark in the file, such as
    "# at 100 MPa", may give it instead."""
    points: Rows
    """Rows of [a, Y] for one tip, or of [a, c, Y_a, Y_c] for two, in any order. With two tips they must fill a grid,
    and both factors are over sqrt(pi a)."""
    length_unit: LengthUnit = "m"
    """The unit of the table's a and c. A case file must give it, unless the header of `file` does."""
    second_axis: Literal["c", "a/c"] = "c"
    """Whether the second number in a row of four is the length c or the ratio a/c."""
    area: Area | None = None
    """The area by which a force is divided to give the stress S. Without it the load must be a stress."""
    stress_profile: Profile | None = None
    """The stress along the crack's path in the uncracked part for which the factors hold, if it is not uniform. It only
    serves to find the K of `residual_stress`, and does not change that of the load."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if ("file" in keys) == ("points" in keys):
            raise KeyProblem("file", "give one of file and points")
        if has_table(keys, "points", ("sheet", "columns", "at_load")):
            keys = keys_from_table(keys, info)
        if in_file(info) and "length_unit" not in keys:
            raise KeyProblem("length_unit", 'this key is required, as in length_unit = "mm": the sizes need a unit')
        return keys

    def _problems(self) -> Iterable[Problem]:
        key, sizes = "file" if self.file else "points", self.points[:, : self._tip_count()]
        yield Problem((sizes < 0).any(), key, "no crack size may be below 0")
        yield Problem(self._tip_count() == 1 and self.second_axis != "c", "second_axis", "needs rows of four numbers")
        yield from self._surface_problems()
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
        closes = self.residual_stress is not None and (self.points[:, self._tip_count() :] <= 0).any()
        yield Problem(closes, "residual_stress", "its K is found from the table's factors, so they must all be above 0")
        if self.stress_profile is not None:
            text = "has no meaning in a table without residual_stress, since the factors give the load's K"
            yield Problem(self.residual_stress is None, "stress_profile", text)
            text = "must be the same as that of residual_stress"
            yield Problem(len({each.along for each in self._sections().values()}) > 1, "stress_profile.along", text)
            text = "must be above 0 at the crack's mouth, or it cannot tell how the part takes a stress there"
            applied = self._sections()["stress_profile"]
            yield Problem(applied.scale * self.stress_profile.points[0, 1] <= 0, "stress_profile", text)
        yield from super()._problems()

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

    def _allowed_directions(self) -> tuple[str, ...]:
        return ("a", "c")[: self._tip_count()]

    def _needs_direction(self) -> bool:
        return False

    def _extent(self, along: str) -> PerSample:
        """The largest size in the table."""
        if along == "a" or self._tip_count() == 1:
            return self._axis(0)[-1]
        return self._axis(1)[-1] if self._bounds_c() else self._axis(0)[-1] / max(self._axis(1)[0], 0.01)

    def _longest_profile(self, section: Section) -> PerSample:
        return 100 * section.extent  # the table may cover only the start of the section

    def _is_notched(self) -> bool:
        """Whether the factors start above those of a uniform stress and then fall, which only a notch explains."""
        if self.stress_profile is not None or self.residual_stress is None:
            return False
        sizes, factors = self.points[:, 0], self.points[:, self._tip_count() :].max(axis=1)
        if self._tip_count() == 2:  # the shape changes Y too, so only its height tells
            return bool(factors[sizes == sizes.min()].min() > 1.3 * HALF_PLANE)
        return bool(factors[sizes.argmin()] > 1.1 * max(factors.min(), HALF_PLANE))

    def _is_smooth(self) -> bool:
        return False

    def _formula(self) -> Formula:
        return weighted_factor_table if self._has_profile() else factor_table

    def _pack(self) -> Sequence[PerSample]:
        return by_name(
            TableLayout,
            by_a_over_c=self.second_axis == "a/c",
            profiles=len(self._grid()) if self._has_profile() else 0,
            tips=self._tip_count(),
            along_c=any(section.along == "c" for section in self._sections().values()),
            notched=self._is_notched(),
            **self._scales(),
        )

    def _data(self) -> Floats:
        return np.concatenate([self._grid(), super()._data()])

    def _grid(self) -> Floats:
        ordered = self.points[np.lexsort((self.points[:, 1], self.points[:, 0]))]
        if self._tip_count() == 1:  # a grid two columns wide, with no K at a c tip
            second, factors = np.array([0.0, 1.0]), np.r_[np.repeat(ordered[:, 1], 2), np.zeros(2 * len(ordered))]
        else:
            second, factors = self._axis(1), ordered[:, 2:].T.ravel()
        return np.concatenate([[len(self._axis(0)), len(second)], self._axis(0), second, factors])

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._within_profiles(self._axis(0)[-1], self._axis(1)[-1] if self._bounds_c() else math.inf)

    def _loaded_area(self) -> PerSample | None:
        return self.area

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        yield from self._profile_size_problems(a, c)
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

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if self._is_notched():
            text = (
                "geometry.stress_profile: not given, but the factors hold a concentration of stress, so the residual "
                "stress has the K of a crack in a half space, which overstates the effect of cold work at a hole"
            )
            yield warning("table-residual-stress", text, "long", None)
        elif residual := self._sections().get("residual_stress"):
            reference = "a uniform stress" if self.stress_profile is None else "stress_profile"
            text = (
                f"geometry.residual_stress: runs along {residual.along}, and its K is an estimate from the table's "
                f"factors, which are taken to be those of {reference}"
            )
            yield warning("table-residual-stress", text, "either way", None)
