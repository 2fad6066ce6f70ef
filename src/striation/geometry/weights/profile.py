"""A stress that varies along the crack's path, and the two keys through which a geometry takes one."""

import math
from collections.abc import Iterable
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import PrivateAttr, ValidationInfo, field_validator

from striation.core.arrays import Floats, PerSample, Truth
from striation.core.quantities import unit_factor
from striation.core.warning import warning
from striation.fields import (
    ColumnRoles,
    Extremes,
    Force,
    KeyProblem,
    LengthUnit,
    LoadValue,
    Pairs,
    Real,
    StressUnit,
    in_file,
)
from striation.files import ProfileData, read_profile
from striation.geometry.base import Geometry
from striation.model import Model, Problem
from striation.table_keys import has_table, read_table, settle_unit

_KEYS = "stress_profile", "residual_stress"
_ROUNDING = 1e-3  # a profile this share short of the far side, or off 0 by a tenth of it, was only rounded
_LEAST_GAP = 1e-7  # of the length; a step becomes a ramp this wide, so that its slope does not swamp the sums
_STEEPEST = 3.0  # a gentle profile takes at least a third of a unit of ln x to change by its largest stress


class Profile(Model):
    """Stress in the uncracked part, normal to the crack's plane, as `points` of [x, stress] joined by lines.

    x runs from 0 at the crack's mouth. A `stress_profile` is either in `stress_unit` under the load `at_load`,
    or, with neither key, a multiple of the load's stress. `scale` multiplies every stress.
    """

    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet", "column", "columns")

    points: Pairs
    """Rows of [x, stress], joined by straight lines. The distance x rises from 0 at the crack's mouth, and an x that is
    given twice makes a step."""
    x_unit: LengthUnit = "m"
    """The unit of x. It is required in a case file and with `file`, unless that file states it."""
    stress_unit: StressUnit | None = None
    """The unit of the stresses. Leave out both this and `at_load` to give a `stress_profile` as multiples of the load's
    stress."""
    at_load: LoadValue | None = None
    """The force or stress under which the part has this profile, such as the load of a finite element model. A residual
    stress has none."""
    scale: Real = 1.0
    """A factor on every stress. Vary it in a study to scatter a residual stress."""
    along: Literal["a", "c"] | None = None
    """The crack size along which x runs. A corner crack in a plate needs it: "a" is through the thickness, and "c"
    across the width."""
    file: str | None = None
    """A table of distance and stress to read in place of `points`. In a case file the path is relative to that file."""
    sheet: str | int | None = None
    """The sheet to read if `file` is a workbook, by its name or number."""
    column: str | int | None = None
    """The column of `file` that holds the stress, by its name or number, if there are several."""
    columns: ColumnRoles | None = None
    """The heading or number of the column of x or stress, which settles any doubt about the table."""

    _load_is_force: bool = PrivateAttr(default=False)  # kept apart, since a study's array has no unit

    def model_post_init(self, _context: object) -> None:
        self._load_is_force = isinstance(self.at_load, Force)

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if ("file" in keys) == ("points" in keys):
            raise KeyProblem("points", "give one of points and file")
        must_state_units = in_file(info) or "file" in keys
        if has_table(keys, "points", ("sheet", "column", "columns")):
            keys = _with_points(keys, info)
        if "x_unit" not in keys and must_state_units:
            raise KeyProblem("x_unit", 'this key is required, as in "mm", unless the file states the unit')
        if "at_load" in keys and "stress_unit" not in keys and must_state_units:
            raise KeyProblem("stress_unit", 'this key is required with at_load, as in "MPa"')
        return {"stress_unit": "MPa"} | keys if "at_load" in keys else keys

    def _problems(self) -> Iterable[Problem]:
        key, x = "points" if self.file is None else "file", self.points[:, 0]
        yield Problem(len(x) < 2, key, "needs at least two points of x and stress")
        yield Problem((np.diff(x) < 0).any() or x[-1] == x[0], key, "x must rise from point to point")
        text = f"x must start from 0, at the crack's mouth, not from {x[0]:g} {self.x_unit}"
        yield Problem(abs(x[0]) > 0.1 * _ROUNDING * abs(x[-1]), key, text)
        yield Problem(self.at_load is not None and self.at_load == 0, "at_load", "must not be 0")


class Section(NamedTuple):
    """A profile laid across a part's section, from the crack's mouth to the far side at `extent`."""

    profile: Profile
    along: str
    extent: PerSample
    load_per_mpa: PerSample | None  # in the unit of `at_load`; None if that is a force and the area is unknown

    @property
    def length(self) -> float:
        return float(self.profile.points[-1, 0]) * unit_factor(self.profile.x_unit, "length")

    @property
    def typed_length(self) -> str:
        if self.profile.x_unit == "m":  # as bare numbers are
            return f"{self.length * 1e3:.6g} mm"
        return f"{self.profile.points[-1, 0]:.6g} {self.profile.x_unit}"

    @property
    def covers(self) -> Truth:
        return self.length >= (1 - _ROUNDING) * self.extent

    @property
    def scale(self) -> PerSample:
        """The factor that turns the stress as given into MPa; for the load's profile, per MPa of load."""
        in_mpa, at_load = (
            self.profile.scale * unit_factor(self.profile.stress_unit or "MPa", "stress"),
            self.profile.at_load,
        )
        return in_mpa if at_load is None or self.load_per_mpa is None else in_mpa / at_load * self.load_per_mpa

    def _curve(self) -> tuple[Floats, Floats]:
        """x in m, strictly rising from 0, and the stress as given."""
        x = np.maximum(self.profile.points[:, 0] * unit_factor(self.profile.x_unit, "length"), 0.0)
        x[0] = 0.0
        gaps = _LEAST_GAP * x[-1] * np.arange(len(x))
        return np.maximum.accumulate(x - gaps) + gaps, self.profile.points[:, 1]

    def ramps(self) -> Floats:
        """The table that integrals.py describes, of the stress as given."""
        x, stress = self._curve()
        kinks = np.diff(np.diff(stress) / np.diff(x), prepend=0.0, append=0.0)
        return np.concatenate([[len(x), stress[0]], x, kinks])

    def is_gentle(self) -> bool:
        """Whether nothing in it is narrow beside its distance from the mouth, so that K has no bump to step over."""
        x, stress = self._curve()
        return bool(np.all(np.abs(np.diff(stress)) * x[1:] <= _STEEPEST * np.abs(stress).max() * np.diff(x)))

    def linearised(self) -> tuple[PerSample, PerSample]:
        """The uniform and the bending stress that have the scaled profile's force and moment."""
        (x, stress), extent = self._curve(), self.extent
        last = np.searchsorted(x, extent, side="right") - 1
        whole = _resultants(x[:-1], x[1:], stress[:-1], stress[1:])
        rest = _resultants(x[last], extent, stress[last], np.interp(extent, x, stress))
        force, moment = (np.cumsum(np.append(0.0, whole[k]))[last] + rest[k] for k in range(2))
        return self.scale * (force / extent), self.scale * (6 * (force / 2 - moment / extent) / extent)

    def extremes(self) -> tuple[PerSample, PerSample]:
        """The scaled profile's two extreme stresses, in either order."""
        x, stress = self._curve()
        last, at_end = np.searchsorted(x, self.extent, side="right") - 1, np.interp(self.extent, x, stress)
        low, high = (pick(pick.accumulate(stress)[last], at_end) for pick in (np.minimum, np.maximum))
        return self.scale * low, self.scale * high


def _resultants(start: PerSample, end: PerSample, first: PerSample, last: PerSample) -> tuple[PerSample, PerSample]:
    """The force of a linear piece, and its moment about x = 0."""
    span = end - start
    return span * (first + last) / 2, span * (first * (2 * start + end) + last * (start + 2 * end)) / 6


def _with_points(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """The keys with the table's rows as `points`, and the units that the table states."""
    for key in ("sheet", "column"):
        if isinstance(keys.get(key), bool) or not isinstance(keys.get(key, ""), str | int):
            raise KeyProblem(key, "must be a name or a number")

    def read(source: object, columns: Any) -> ProfileData:
        return read_profile(source, column=keys.get("column"), sheet=keys.get("sheet"), columns=columns)

    data, origin = read_table(keys, info, "points", ("x", "stress"), read)
    origin.account, origin.notes = data.account, data.notes
    keys = keys | {"file": origin, "points": np.column_stack([data.x, data.stress])}
    settle_unit(keys, "x_unit", data.x_unit, "length", origin)
    settle_unit(keys, "stress_unit", data.stress_unit, "stress", origin)
    origin.extremes = (
        Extremes.of("x", data.x, keys.get("x_unit", "m")),
        Extremes.of("stress", data.stress, keys.get("stress_unit"), "scale"),
    )
    return keys


class Prestressed(Geometry):
    """A part that takes a static residual stress as a profile."""

    residual_stress: Profile | None = None
    """A static stress along the crack's path in the uncracked part, as from peening, welding or cold work. Its K is
    added to both Kmax and Kmin."""

    def _extent(self, along: str) -> PerSample:
        """The distance from the crack's mouth to the far side of the part."""
        raise NotImplementedError

    def _allowed_directions(self) -> tuple[str, ...]:
        """The sizes that a profile can run along."""
        return ("a",)

    def _needs_direction(self) -> bool:
        """Whether `along` must be given. If not, it is the first of the allowed ones."""
        return len(self._allowed_directions()) > 1

    def _longest_profile(self, section: Section) -> PerSample:
        """A longer one is taken for a slip in its unit."""
        return 10 * section.extent

    def _has_profile(self) -> bool:
        return bool(given_profiles(self))

    def _sections(self) -> dict[str, Section]:
        """Each given profile in its place, by its key."""
        sections = {}
        for key, profile in given_profiles(self).items():
            along = profile.along or self._allowed_directions()[0]
            load_per_mpa = self._loaded_area() if profile._load_is_force else 1.0  # noqa: SLF001
            sections[key] = Section(profile, along, self._extent(along), load_per_mpa)
        return sections

    def _has_residual(self) -> bool:
        return self.residual_stress is not None

    @field_validator("residual_stress")
    @classmethod
    def _in_a_unit(cls, profile: Profile | None, info: ValidationInfo) -> Profile | None:
        if profile is None or profile.stress_unit is not None:
            return profile
        if in_file(info) or profile.file is not None:
            raise KeyProblem("stress_unit", 'this key is required, as in "MPa", unless the file states the unit')
        return profile.model_copy(update={"stress_unit": "MPa"})

    def _problems(self) -> Iterable[Problem]:
        yield from super()._problems()
        directions = self._allowed_directions()
        for key, section in self._sections().items():
            text = 'this key is required: "a" for through the thickness, or "c" for across the width'
            yield Problem(section.profile.along is None and self._needs_direction(), f"{key}.along", text)
            text = f'a profile in this part can only run along "{directions[0]}"'
            yield Problem(section.along not in directions, f"{key}.along", text)
            text = f"the profile is {section.typed_length} long, over ten times the section; check the unit"
            yield Problem(section.length > self._longest_profile(section), f"{key}.x_unit", text)
        if (residual := self.residual_stress) is not None:
            yield Problem(residual.at_load is not None, "residual_stress.at_load", "a residual stress has no load")

    def _scales(self) -> dict[str, PerSample]:
        """What each table's stress is multiplied by, under the layouts' names."""
        scales = {key: section.scale for key, section in self._sections().items()}
        return {
            "applied_scale": scales.get("stress_profile", 0.0),
            "residual_scale": scales.get("residual_stress", 0.0),
        }

    def _data(self) -> Floats:
        """The place of the residual stress's table, then both tables. An absent profile has no points."""
        sections = self._sections()
        tables = [sections[key].ramps() if key in sections else np.zeros(2) for key in _KEYS]
        return np.concatenate([[1 + len(tables[0])], *tables])

    def _is_smooth(self) -> bool:
        return not self._has_profile()

    def _within_profiles(self, a_limit: PerSample, c_limit: PerSample) -> tuple[PerSample, PerSample]:
        """The limits of growth, cut back to where a profile ends."""
        limits = {"a": a_limit, "c": c_limit}
        for section in self._sections().values():
            limits[section.along] = np.minimum(
                limits[section.along], np.where(section.covers, math.inf, section.length)
            )
        return limits["a"], limits["c"]

    def _profile_size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        for key, section in self._sections().items():
            size, length = a if section.along == "a" else c, section.length
            yield Problem(
                (size >= length) & (length < section.extent), section.along, f"is beyond the end of {key},", length
            )

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        yield from self._profile_size_problems(a, c)
        yield from super()._size_problems(a, c)

    def _warnings(self) -> Iterable[str]:
        for key, section in self._sections().items():
            if not np.all(section.covers):
                text = (
                    f"geometry.{key}: ends at {section.typed_length}, short of the far side, so growth "
                    f"stops with geometry-limit if {section.along} gets there; add points to go further"
                )
                yield warning("profile-ends", text, "short", None)


class Profiled(Prestressed):
    """A part that also takes the load's stress as a profile."""

    stress_profile: Profile | None = None
    """The stress that the load causes along the crack's path in the uncracked part, as at a notch. It takes the place
    of `tension` and `bending`, or of a lug's built-in hoop stress."""

    def _problems(self) -> Iterable[Problem]:
        yield from super()._problems()
        if (applied := self.stress_profile) is not None:
            text = "this key is required with a stress unit: it is the load under which the part has this stress"
            yield Problem(applied.at_load is None and applied.stress_unit is not None, "stress_profile.at_load", text)
            has_no_area = self._sections()["stress_profile"].load_per_mpa is None
            text = "a force needs the part's thickness; give it, or give at_load as a stress"
            yield Problem(has_no_area, "stress_profile.at_load", text)


def given_profiles(geometry: Geometry) -> dict[str, Profile]:
    """The profiles that a geometry has, by their keys."""
    return {key: profile for key in _KEYS if (profile := getattr(geometry, key, None)) is not None}
