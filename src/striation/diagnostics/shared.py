"""The warnings that read alike for one life and for many, each with the truth values of the runs that it is about."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from striation.case import Case
from striation.core.arrays import PerSample, Truth, anywhere, everywhere
from striation.core.warning import warning
from striation.output.display import shown_units
from striation.solver.packing import Packed

Flagged: TypeAlias = Iterator[tuple[Truth, str]]

SHORT_CRACK = 0.25e-3  # m; below about this, cracks in aluminium alloys and steels outrun long-crack data
_NOTABLE_SHIFT = 0.02  # of the life
_FEW_PEAKS = 10


def short_crack(share: float | None) -> str:
    text = (
        f"crack: is shorter than {SHORT_CRACK * 1e3:g} mm, where real cracks can grow several times faster than "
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
    reached = shown_units(case).k.show(float(f"{highest_k:.3g}"))
    text = f"material.toughness: not given, so fracture was not checked; Kmax reaches {reached}"
    return warning("no-toughness", text, "long", None)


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
        "solver: the life was integrated from settled blocks, which can be 10% out where a rare peak retards heavily; "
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


def order_warnings(packed: Packed, cycles: PerSample) -> Flagged:
    """Whether a life has too few blocks for the order of their rows to average out. An endless life is infinite."""
    figures, load, remembers = packed.load.period.figures, packed.setup.load, packed.mechanism.memory_size > 0
    period, notable = figures.cycles, np.maximum(_NOTABLE_SHIFT * cycles, 2.0)
    if packed.load.period.too_rare and remembers:
        text = "load: a level too rare to be written out comes once a period instead, so it retards more than it should"
        yield cycles >= period, warning("too-rare", text, "long", None)
    if packed.load.period.level_count == 1 or (period <= notable).all():
        return
    behind, ahead = (0.0, 0.0) if load.is_mixed else (figures.behind, figures.ahead)
    is_listed = getattr(packed.setup.case.load, "order", None) == "listed" and not load.is_mixed
    late = (behind > notable) & (cycles > 0) & (is_listed or not load.is_signal)
    few_peaks = remembers & (figures.peak_spacing > np.maximum(cycles / _FEW_PEAKS, notable))
    text = "load: the life is only a few blocks, so it depends on the order of the loads"
    remedy = "" if load.is_signal or load.is_mixed else "; for a histogram with no order, set load.mixed = true"
    remedy += '; to fly the missions in turn, set load.order = "spread"' * is_listed
    yield late, warning("few-blocks", f"{text}, and here the severe ones come late{remedy}", "long")
    shifts = ((behind + ahead > notable) | few_peaks) & (cycles > 0) & np.logical_not(late)
    yield shifts, warning("few-blocks", text + remedy, "either way")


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
