"""A stress that varies along the crack's path, and the two keys through which a geometry takes one."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import PrivateAttr, ValidationInfo, field_validator

from striation.core.quantities import Dimension, unit_factor
from striation.core.warning import warning
from striation.fields import (
    Floats,
    Force,
    KeyProblem,
    LengthUnit,
    LoadValue,
    Pairs,
    ReadFile,
    Real,
    StressUnit,
    in_file,
    resolve,
)
from striation.files import read_profile
from striation.geometry.base import Geometry
from striation.model import Model, Problem

_ROUNDING = 1e-3  # a profile this share short of the far side, or off 0 by a tenth of it, was only rounded
_LEAST_GAP = 1e-7  # of the length; a step becomes a ramp this wide, so that its slope does not swamp the sums


class Profile(Model):
    """Stress in the uncracked part, normal to the crack's plane, as `points` of [x, stress] joined by lines.

    x runs from 0 at the crack's mouth. A `stress_profile` is either in `stress_unit` under the load `at_load`,
    or, with neither key, a multiple of the load's stress. `scale` multiplies every stress.
    """

    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet", "column")

    points: Pairs
    x_unit: LengthUnit = "m"
    stress_unit: StressUnit | None = None
    at_load: LoadValue | None = None
    scale: Real = 1.0
    along: Literal["a", "c"] | None = None
    file: str | None = None
    sheet: str | int | None = None
    column: str | int | None = None

    _load_is_force: bool = PrivateAttr(default=False)  # kept apart, since a study's array has no unit

    def model_post_init(self, _context: Any) -> None:
        self._load_is_force = isinstance(self.at_load, Force)

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if ("file" in keys) == ("points" in keys):
            raise KeyProblem("points", "give one of points and file")
        if "file" in keys:
            keys = _with_points(keys, info)
        elif stray := [key for key in ("sheet", "column") if key in keys]:
            raise KeyProblem(stray[0], "has no meaning without file")
        if "x_unit" not in keys and (in_file(info) or "file" in keys):
            raise KeyProblem("x_unit", 'this key is required, as in "mm", unless the file states the unit')
        if "at_load" in keys and "stress_unit" not in keys and (in_file(info) or "file" in keys):
            raise KeyProblem("stress_unit", 'this key is required with at_load, as in "MPa"')
        return {"stress_unit": "MPa"} | keys if "at_load" in keys else keys

    def _problems(self) -> Iterable[Problem]:
        key, x = "points" if self.file is None else "file", self.points[:, 0]
        yield Problem(len(x) < 2, key, "needs at least two points of x and stress")
        yield Problem((np.diff(x) < 0).any() or x[-1] == x[0], key, "x must rise from point to point")
        text = f"x must start from 0, at the crack's mouth, not from {x[0]:g} {self.x_unit}"
        yield Problem(abs(x[0]) > 0.1 * _ROUNDING * abs(x[-1]), key, text)
        yield Problem(self.at_load is not None and self.at_load == 0, "at_load", "must not be 0")

    def _length(self) -> float:
        return float(self.points[-1, 0]) * unit_factor(self.x_unit, "length")

    def _covers(self, extent: Any) -> Any:
        return self._length() >= (1 - _ROUNDING) * extent

    def _curve(self) -> tuple[Floats, Floats]:
        """x in m, strictly rising from 0, and the stress as given."""
        x = np.maximum(self.points[:, 0] * unit_factor(self.x_unit, "length"), 0.0)
        x[0] = 0.0
        gaps = _LEAST_GAP * x[-1] * np.arange(len(x))
        return np.maximum.accumulate(x - gaps) + gaps, self.points[:, 1]

    def _ramps(self) -> Floats:
        """The table that weight_integrals.py describes."""
        x, stress = self._curve()
        kinks = np.diff(np.diff(stress) / np.diff(x), prepend=0.0, append=0.0)
        return np.concatenate([[len(x), stress[0]], x, kinks])

    def _in_mpa(self) -> Any:
        """The factor that turns the stress as given into MPa."""
        return self.scale * unit_factor(self.stress_unit or "MPa", "stress")

    def _linearised(self, extent: Any) -> tuple[Any, Any]:
        """The uniform and the bending stress that have this profile's force and moment over a section."""
        x, stress = self._curve()
        last = np.searchsorted(x, extent, side="right") - 1
        whole = _resultants(x[:-1], x[1:], stress[:-1], stress[1:])
        rest = _resultants(x[last], extent, stress[last], np.interp(extent, x, stress))
        force, moment = (np.cumsum(np.append(0.0, whole[k]))[last] + rest[k] for k in range(2))
        return force / extent, 6 * (force / 2 - moment / extent) / extent

    def _extremes(self, extent: Any) -> tuple[Any, Any]:
        """The lowest and the highest stress over a section."""
        x, stress = self._curve()
        last, at_end = np.searchsorted(x, extent, side="right") - 1, np.interp(extent, x, stress)
        return (
            np.minimum(np.minimum.accumulate(stress)[last], at_end),
            np.maximum(np.maximum.accumulate(stress)[last], at_end),
        )


def _resultants(start: Any, end: Any, first: Any, last: Any) -> tuple[Any, Any]:
    """The force of a linear piece, and its moment about x = 0."""
    span = end - start
    return span * (first + last) / 2, span * (first * (2 * start + end) + last * (start + 2 * end)) / 6


def _with_points(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """The keys with the file's rows as `points`, and the units that the file states."""
    path = resolve(keys["file"], info)
    for key in ("sheet", "column"):
        if isinstance(keys.get(key), bool) or not isinstance(keys.get(key, ""), str | int):
            raise KeyProblem(key, "must be a name or a number")
    data = read_profile(path, column=keys.get("column"), sheet=keys.get("sheet"))
    keys = {
        **keys,
        "file": ReadFile.of(path, data.account, data.notes),
        "points": np.column_stack([data.x, data.stress]),
    }
    stated: tuple[tuple[str, str | None, Dimension], ...]
    stated = (("x_unit", data.x_unit, "length"), ("stress_unit", data.stress_unit, "stress"))
    for key, unit, dimension in stated:
        if unit is None:
            continue
        try:
            if not math.isclose(unit_factor(str(keys.setdefault(key, unit)), dimension), unit_factor(unit, dimension)):
                raise ValueError(f"is '{keys[key]}', but {path.name} says '{unit}'")
        except ValueError as error:
            raise KeyProblem(key, str(error)) from None
    return keys


class Profiled(Geometry):
    """A part that takes the load's stress, a static residual stress, or both, as profiles."""

    stress_profile: Profile | None = None
    residual_stress: Profile | None = None

    def _extent(self, along: str) -> Any:
        """The distance from the crack's mouth to the far side of the part."""
        raise NotImplementedError

    def _direction(self, profile: Profile) -> str:
        return profile.along or self._allowed_directions()[0]

    def _allowed_directions(self) -> tuple[str, ...]:
        """The sizes that a profile can run along."""
        return ("a",)

    def _has_profile(self) -> bool:
        return self.stress_profile is not None or self.residual_stress is not None

    def _profiles(self) -> Iterator[tuple[str, Profile]]:
        for key in ("stress_profile", "residual_stress"):
            if (profile := getattr(self, key)) is not None:
                yield key, profile

    @field_validator("residual_stress")
    @classmethod
    def _in_a_unit(cls, profile: Profile | None, info: ValidationInfo) -> Profile | None:
        if profile is None or profile.stress_unit is not None:
            return profile
        if in_file(info) or profile.file is not None:
            raise KeyProblem("stress_unit", 'this key is required, as in "MPa", unless the file states the unit')
        return profile.model_copy(update={"stress_unit": "MPa"})

    def _problems(self) -> Iterable[Problem]:
        directions = self._allowed_directions()
        for key, profile in self._profiles():
            text = 'this key is required: "a" for through the thickness, or "c" for across the width'
            yield Problem(profile.along is None and len(directions) > 1, f"{key}.along", text)
            text = f'a profile in this part can only run along "{directions[0]}"'
            yield Problem(self._direction(profile) not in directions, f"{key}.along", text)
            extent = self._extent(self._direction(profile))
            text = f"the profile is {profile._length() * 1e3:.6g} mm long, over ten times the section; check the unit"
            yield Problem(profile._length() > 10 * extent, f"{key}.x_unit", text)
        if (applied := self.stress_profile) is not None:
            text = "this key is required with a stress unit: it is the load under which the part has this stress"
            yield Problem(applied.at_load is None and applied.stress_unit is not None, "stress_profile.at_load", text)
            text = "a force needs the part's thickness; give it, or give at_load as a stress"
            yield Problem(applied._load_is_force and self._loaded_area() is None, "stress_profile.at_load", text)
        if (residual := self.residual_stress) is not None:
            yield Problem(residual.at_load is not None, "residual_stress.at_load", "a residual stress has no load")

    def _gains(self) -> tuple[Any, Any]:
        """What each profile's stress is multiplied by: to be per MPa of load, and to be in MPa."""
        applied, residual = self.stress_profile, self.residual_stress
        per_load = 0.0 if applied is None else applied._in_mpa()
        if applied is not None and applied.at_load is not None:
            per_load = per_load / applied.at_load * (self._loaded_area() if applied._load_is_force else 1.0)
        return per_load, 0.0 if residual is None else residual._in_mpa()

    def _data(self) -> Floats:
        """The place of the residual stress's table, then both tables. An absent profile has no points."""
        tables = [np.zeros(2) if p is None else p._ramps() for p in (self.stress_profile, self.residual_stress)]
        return np.concatenate([[1 + len(tables[0])], *tables])

    def _is_smooth(self) -> bool:
        return self.stress_profile is None and self.residual_stress is None

    def _within_profiles(self, a_limit: Any, c_limit: Any) -> tuple[Any, Any]:
        """The limits of growth, cut back to where a profile ends."""
        limits = {"a": a_limit, "c": c_limit}
        for _, profile in self._profiles():
            along = self._direction(profile)
            end = np.where(profile._covers(self._extent(along)), math.inf, profile._length())
            limits[along] = np.minimum(limits[along], end)
        return limits["a"], limits["c"]

    def _size_problems(self, a: Any, c: Any) -> Iterable[Problem]:
        for key, profile in self._profiles():
            along, length = self._direction(profile), profile._length()
            beyond = np.logical_and((a if along == "a" else c) >= length, length < self._extent(along))
            yield Problem(beyond, along, f"is beyond the end of {key},", length)
        yield from super()._size_problems(a, c)

    def _notes(self) -> Iterable[str]:
        for key, profile in self._profiles():
            along = self._direction(profile)
            if not np.all(profile._covers(self._extent(along))):
                text = (
                    f"geometry.{key}: ends at {profile._length() * 1e3:.6g} mm, short of the far side, so growth "
                    f"stops with geometry-limit if {along} gets there; add points to go further"
                )
                yield warning("profile-ends", text, "short", None)
