"""Separate histories of tension, bending and bearing stress, as a finite element model gives them."""

from collections.abc import Iterable, Mapping
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from pydantic import PlainValidator, WithJsonSchema

from striation.core.arrays import Floats, Integers
from striation.fields import finite_array
from striation.loading.rainflow import rainflow
from striation.model import Model, Problem

KINDS = "tension", "bending", "bearing"
# A bearing stress opens a short crack about this much, beside a bypass stress. It only serves to count cycles.
_PIN_SHARE = 0.29
_IN_PROPORTION = 1e-4  # of the largest stress; an export's rounding is no difference


def _history(values: object) -> Floats:
    if isinstance(values, str | int):
        raise ValueError("names a column, so it needs file; without one, give the stresses as a list of numbers")
    return finite_array(values)


History = Annotated[Floats, PlainValidator(_history), WithJsonSchema({"type": ["string", "integer", "array"]})]


class Channels(Model):
    """For each kind of stress, the name or number of its column in `file`; without a file, its list of values."""

    _table: ClassVar[str] = "load.channels"

    tension: History | None = None
    """The uniform stress; at a hole, the bypass stress."""
    bending: History | None = None
    """The bending stress at the surface."""
    bearing: History | None = None
    """The bearing stress of a pin in the hole."""

    def _problems(self) -> Iterable[Problem]:
        given = {kind: len(values) for kind, values in self if values is not None}
        yield Problem(not given, "", "needs at least one of " + ", ".join(KINDS))
        first = next(iter(given))
        for kind, length in given.items():
            yield Problem(not length, kind, "has no loads")
            yield Problem(length != given[first], kind, f"has {length:,} values, but {first} has {given[first]:,}")


def as_points(channels: Channels) -> Floats:
    """A row for each point in time, with a column for each of KINDS."""
    return np.column_stack(np.broadcast_arrays(*(0.0 if values is None else values for _, values in channels)))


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


def stresses_of(points: Floats) -> Stresses:
    """`points` has a column for each of KINDS."""
    sizes = np.abs(points).max(axis=0)
    strongest, first = points[:, sizes.argmax()], int(np.argmax(sizes > 0))
    multiples = strongest @ points / max(float(strongest @ strongest), 1e-300)
    if np.all(np.abs(points - np.outer(strongest, multiples)) <= _IN_PROPORTION * sizes.max()):
        if abs(multiples[first]) > _IN_PROPORTION:
            return Stresses(
                strongest * multiples[first],
                dict(zip(KINDS, (multiples / multiples[first]).tolist(), strict=True)),
                None,
            )
        if not sizes.any():
            return Stresses(strongest, {"tension": 1.0}, None)
    tension, bending, bearing = points.T
    faces = [tension + _PIN_SHARE * np.abs(bearing) + sign * bending for sign in (1, -1)]
    turned = bool(sizes[1] > 0 and _damage(faces[1]) > _damage(faces[0]))
    scale = sizes[first] / max(np.abs(faces[turned]).max(), 1e-300)
    peaks = scale * faces[turned].max(), scale * faces[not turned].max()
    blend = Blend(*_split(points), -1.0 if turned else 1.0, peaks)
    return Stresses(scale * faces[turned], dict(zip(KINDS, (1.0 * (sizes > 0)).tolist(), strict=True)), blend)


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
