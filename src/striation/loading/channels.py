"""Separate histories of tension, bending and bearing stress, as a finite element model gives them."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from striation.core.arrays import Floats, Integers
from striation.core.quantities import parse_unit
from striation.errors import nearest
from striation.fields import Force, KeyProblem, Number, blaming, finite_array
from striation.loading.rainflow import rainflow
from striation.model import Model, Problem
from striation.typed_units import UnitNames, by_dimension

KINDS = "tension", "bending", "bearing"
# A bearing stress opens a short crack about this much, beside a bypass stress. It only serves to count cycles.
_PIN_SHARE = 0.29
_IN_PROPORTION = 1e-4  # of the largest stress; an export's rounding is no difference


def _history(values: object) -> Floats:
    if isinstance(values, str | int):
        raise ValueError("names a column, so it needs file; without one, give the stresses as a list of numbers")
    return finite_array(values)


History = Annotated[Floats, PlainValidator(_history), WithJsonSchema({"type": ["string", "integer", "array"]})]


def _units(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise ValueError('must be a table with a unit for each channel, as in {tension = "ksi", bearing = "lbf"}')
    for kind, unit in given.items():
        if kind not in KINDS:
            raise KeyProblem(str(kind), f"unknown key; {nearest(str(kind), KINDS)}")
        with blaming(kind):
            dimension = parse_unit(unit).dimension if isinstance(unit, str) else None
        if kind == "bending" and dimension != "stress":
            raise KeyProblem(kind, f"must be a unit of stress, not {unit!r}; give a moment as its stress")
        if dimension not in ("stress", "force"):
            raise KeyProblem(kind, f"must be a unit of stress or of force, not {unit!r}")
    return dict(given)


Units = Annotated[dict[str, str], PlainValidator(_units), WithJsonSchema({"type": "object"})]


class Channels(Model):
    """For each kind of stress, the name or number of its column in `file`; without a file, its list of values."""

    _table: ClassVar[str] = "load.channels"

    tension: History | None = None
    """The uniform stress; at a hole, the bypass stress. As a force, it acts on the gross section."""
    bending: History | None = None
    """The bending stress at the surface."""
    bearing: History | None = None
    """The bearing stress of a pin in the hole, or the pin's force."""
    units: Units | None = None
    """A unit of stress or force for each channel, if the file's headings give none. `scale` is then a bare factor."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """An array with a unit of its own gives up that unit to `units`."""
        for kind in KINDS:
            if hasattr(keys.get(kind), "magnitude"):
                units = _units(keys.get("units", {}))
                if kind in units:
                    raise KeyProblem(f"units.{kind}", f"{kind} already has a unit of its own")
                keys = keys | {kind: keys[kind].magnitude, "units": units | {kind: f"{keys[kind].units:~D}"}}
        return keys

    def _problems(self) -> Iterable[Problem]:
        given = {kind: len(values) for kind, values in histories(self).items()}
        yield Problem(not given, "", "needs at least one of " + ", ".join(KINDS))
        first = next(iter(given))
        for kind, length in given.items():
            yield Problem(not length, kind, "has no loads")
            yield Problem(length != given[first], kind, f"has {length:,} values, but {first} has {given[first]:,}")
        for kind in KINDS if self.units is not None else ():
            has_unit = kind in (self.units or {})
            yield Problem(kind in given and not has_unit, f"units.{kind}", "is required, as another channel has a unit")
            yield Problem(has_unit and kind not in given, f"units.{kind}", f"there is no {kind} channel")


def histories(channels: Channels) -> dict[str, Floats]:
    """The values of each channel that is given, as they were typed."""
    return {kind: values for kind in KINDS if (values := getattr(channels, kind)) is not None}


def units_of_channels(channels: Channels | None) -> UnitNames:
    return by_dimension(list(channels.units.values())) if channels and channels.units else {}


def force_kinds(channels: Channels) -> list[str]:
    """The channels that are forces. Only the part can turn them into stresses."""
    return [kind for kind, unit in (channels.units or {}).items() if parse_unit(unit).dimension == "force"]


def in_base_units(channels: Channels) -> dict[str, Floats]:
    """The values of each channel in MPa or MN, or as they are if they have no units. `scale` is still to come."""
    if channels.units is None:
        return histories(channels)
    return {kind: values * parse_unit(channels.units[kind]).factor for kind, values in histories(channels).items()}


def as_points(channels: Channels) -> Floats:
    """A row for each point in time, with a column for each of KINDS."""
    values = in_base_units(channels)
    return np.column_stack(np.broadcast_arrays(*(values.get(kind, 0.0) for kind in KINDS)))


def has_units(channels: object) -> bool:
    """Whether these channels, or the keys for them, carry their own units."""
    if isinstance(channels, Mapping):
        return channels.get("units") is not None or any(hasattr(channels.get(kind), "magnitude") for kind in KINDS)
    return isinstance(channels, Channels) and channels.units is not None


def scale_beside_units(scale: object, info: ValidationInfo) -> object:
    """The `scale` of channels that have their own units: a bare factor, which is kept as that many MPa."""
    if info.context and info.context.get("stored"):
        return scale
    if isinstance(scale, str | Force) or hasattr(scale, "magnitude"):
        raise KeyProblem("scale", "each channel has its own unit, so leave this out, or give a bare factor")
    with blaming("scale"):
        return f"{Number(above=0).parse(1 if scale is None else scale, False)!r} MPa"


class Blend(NamedTuple):
    """Channels that are out of proportion, split so that K is a sum of multiples of them."""

    unit_stresses: list[dict[str, float]]
    """What 1 stands for in each line of `points`. A pin has a line for each way that it pushes."""
    points: Floats
    """An even number of points, which include every one at which K can turn."""
    origins: Integers
    """For each point, the place in the history at or after which it comes."""
    face: float
    """The sign of the bending stress that opens the face at which a through crack grows faster."""
    face_peaks: tuple[float, float]
    """The highest stress at that face, and at the other."""

    @property
    def bending(self) -> int:
        """The line that holds the bending stress; -1 if there is none."""
        return 0 if self.unit_stresses[0]["bending"] else -1


class Stresses(NamedTuple):
    """What channels come to."""

    signal: Floats
    """One load that stands for them, and whose cycles are the life's. It is as large as the first channel."""
    multiples: Mapping[str, float]
    """Each of KINDS as a multiple of that load; only 1 or 0 if they are out of proportion."""
    blend: Blend | None
    """None if they are in proportion."""
    extremes: Mapping[str, tuple[float, float]]
    """The lowest and the highest stress of each channel that is not 0 throughout."""


def stresses_of(points: Floats) -> Stresses:
    """`points` has a column for each of KINDS."""
    sizes = np.abs(points).max(axis=0)
    extremes = {kind: (line.min(), line.max()) for kind, line in zip(KINDS, points.T, strict=True) if line.any()}
    strongest, first = points[:, sizes.argmax()], int(np.argmax(sizes > 0))
    multiples = strongest @ points / max(float(strongest @ strongest), 1e-300)
    if np.all(np.abs(points - np.outer(strongest, multiples)) <= _IN_PROPORTION * sizes.max()):
        if abs(multiples[first]) > _IN_PROPORTION:
            by_kind = dict(zip(KINDS, (multiples / multiples[first]).tolist(), strict=True))
            return Stresses(strongest * multiples[first], by_kind, None, extremes)
        if not sizes.any():
            return Stresses(strongest, {"tension": 1.0}, None, extremes)
    tension, bending, bearing = points.T
    faces = [tension + _PIN_SHARE * np.abs(bearing) + sign * bending for sign in (1, -1)]
    turned = bool(sizes[1] > 0 and _damage(faces[1]) > _damage(faces[0]))
    scale = sizes[first] / max(np.abs(faces[turned]).max(), 1e-300)
    peaks = scale * faces[turned].max(), scale * faces[not turned].max()
    blend = Blend(*_split(points), -1.0 if turned else 1.0, peaks)
    return Stresses(scale * faces[turned], dict(zip(KINDS, (1.0 * (sizes > 0)).tolist(), strict=True)), blend, extremes)


def _damage(signal: Floats) -> float:
    """Roughly, by Walker's law."""
    cycles = rainflow(np.maximum(signal, 0))
    return float(((cycles.max * cycles.range) ** 1.5).sum())


def _split(points: Floats) -> tuple[list[dict[str, float]], Floats, Integers]:
    """K is a straight line between two points, once there is one wherever the pin changes sides."""
    following = np.roll(points, -1, axis=0)
    crossing = np.flatnonzero(points[:, 2] * following[:, 2] < 0)
    share = points[crossing, 2:] / (points[crossing, 2:] - following[crossing, 2:])
    between = (points[crossing] + share * (following[crossing] - points[crossing])) * [1, 1, 0]
    tension, bending, bearing = np.insert(points, crossing + 1, between, axis=0).T
    origins = np.insert(np.arange(len(points)), crossing + 1, crossing)
    lines = np.array([bending, tension, np.maximum(bearing, 0), np.maximum(-bearing, 0)])
    kept = _may_turn(lines)
    kept = np.r_[kept, kept[-1:]][: len(kept) + len(kept) % 2]
    units = [{"bending": 1.0}, {"tension": 1.0}, {"bearing": 1.0}, {"bearing": -1.0}]
    used = np.flatnonzero(lines.any(axis=1))
    return [dict.fromkeys(KINDS, 0.0) | units[line] for line in used], lines[np.ix_(used, kept)], origins[kept]


def _may_turn(lines: Floats) -> Integers:
    """The points that are not passed on the way up or down. Every line but the first, the bending, opens a crack."""
    moved = np.flatnonzero((lines != np.roll(lines, 1, axis=1)).any(axis=0))
    if not len(moved):
        return np.zeros(1, dtype=np.int64)
    before = lines[:, moved] - np.roll(lines[:, moved], 1, axis=1)
    both = np.vstack([before, np.roll(before, -1, axis=1)])
    one_way = ((both >= 0).all(axis=0) | (both <= 0).all(axis=0)) & ~both[[0, len(lines)]].any(axis=0)
    return moved[~one_way]
