"""The warnings that read alike for one life and for many, each with the truth values of the runs that it is about."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats, PerSample, Truth, anywhere, everywhere
from striation.core.warning import warning
from striation.geometry.lanes import Factors
from striation.geometry.part import Part
from striation.output.display import shown_units
from striation.solver.packing import Packed

Flagged: TypeAlias = Iterator[tuple[Truth, str]]

SHORT_CRACK = 0.25e-3  # m; below about this, cracks in aluminium alloys and steels outrun long-crack data


@dataclass(frozen=True)
class Moment:
    """The size of one crack, or of each in a study, at some point of its life."""

    part: Part
    a: PerSample
    c: PerSample
    through: Truth

    @classmethod
    def at_start(cls, packed: Packed) -> "Moment":
        crack = packed.setup.case.crack
        return cls(packed.part, crack.a, 1.0 if crack.c is None else crack.c, False)

    @functools.cached_property
    def factors(self) -> Factors[Floats]:
        return self.part.factors(self.a, self.c, self.through)


def short_crack(case: Case, share: float | None) -> str:
    length = shown_units(case).length
    limit = f"{SHORT_CRACK / length.factor:.2g} {length.name}"
    text = (
        f"crack: is shorter than {limit}, where real cracks can grow several times faster than "
        "long-crack rates say, and below their threshold; use short-crack data, or a flaw size calibrated with this law"
    )
    return warning("short-crack", text, "long", share)


def clipped_compression(share: float | None) -> str:
    text = (
        "law.negative_ratio: Kmin goes below 0, by compression or residual stress, and no choice was made, so it "
        'counts as 0 ("clip"); "full" can shorten the life by up to 2^m times at R = -1'
    )
    return warning("compression-clipped", text, "long", share)


def unchecked_fracture(case: Case, highest_k: float) -> str:
    unit = shown_units(case).k
    reached = f"{float(f'{highest_k / unit.factor:.3g}'):g} {unit.name}"
    text = f"material.toughness: not given, so fracture was not checked; Kmax reaches {reached}"
    return warning("no-toughness", text, "long", None)


def net_stress_doubles(first_net: PerSample, last_net: PerSample) -> Truth:
    """Whether a part has lost so much of its section that a missing yield strength is worth a warning."""
    return np.abs(last_net) > 2 * np.abs(first_net)


def unchecked_yield() -> str:
    text = (
        "material.yield_strength: not given, so net-section yield was not checked, though the stress on the remaining "
        "section more than doubles"
    )
    return warning("no-yield-strength", text, "long", None)


def is_overstressed(packed: Packed, per_load: PerSample, residual: PerSample, size: PerSample) -> Truth:
    """Whether a tip's K, under the block or a single overload, is beyond the range of the interaction model."""
    setup, figures = packed.setup, packed.load.figures
    found: Truth = False
    if not packed.mechanism.memory_size or everywhere(np.isinf(most := setup.model.most_stress(setup.strengths))):
        return found
    singles = [load for each in setup.case.load.overloads for load in (each.max, each.min) if load is not None]
    for load in (figures.highest, figures.lowest, *(load * setup.stress_per_load / packed.scale for load in singles)):
        found = found | (np.abs(per_load * load + residual) > most * np.sqrt(np.pi * size))
    return found


def overstressed(share: float | None) -> str:
    text = (
        "interaction: K / sqrt(pi size) comes near the flow stress, so yielding is not confined to the crack's tip, as "
        "at a highly loaded hole; the model takes the crack as longer, or the load as less, to stay in its range"
    )
    return warning("near-flow-stress", text, "either way", share)


def settled_blocks() -> str:
    text = (
        "solver: the life was integrated from settled blocks, which may be well out where a rare peak retards heavily; "
        'method = "cycles" follows every block'
    )
    return warning("settled-blocks", text, "either way")


def is_exposed(cycles: PerSample, exposed_cycles: PerSample) -> Truth:
    return exposed_cycles < 0.99 * cycles - 1


def late_peak(since: str, share: float | None) -> str:
    text = (
        f"the block's highest load would break the part {since}; the rest of the life depends on the order of the "
        "loads. With load.mixed = true, that load may come at any time"
    )
    return warning("late-peak", text, "long", share)


def other_face_warnings(packed: Packed, through: Truth) -> Flagged:
    """Under a load that reverses, the face that grows more need not be the one with the higher peak."""
    if not anywhere(through):
        return
    ends = packed.scale * packed.load.figures.highest, packed.scale * packed.load.figures.lowest
    taken, other = (np.maximum(face * ends[0], face * ends[1]) for face in packed.part.through_faces())
    text = (
        "geometry: the through crack has the K of the face that grows faster, but a reversed load opens the other "
        "face further, and fracture is not checked there"
    )
    yield through & (other > 1.01 * taken), warning("other-face", text, "long", None)
