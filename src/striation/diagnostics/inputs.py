"""Warnings that follow from the inputs alone. The case may be a study's, with arrays for numbers."""

from collections.abc import Iterator

import numpy as np

from striation.core.arrays import Truth, anywhere
from striation.core.warning import warning
from striation.materials import library
from striation.model import file_warnings
from striation.solver.packing import Packed

_SUSPICIOUS_STRESS = 0.5  # MPa; `35 * kN` is the bare float 0.035


def compresses(packed: Packed) -> Truth:
    """Whether the load, single overloads included, goes the way that closes the crack."""
    found = packed.load.figures.lowest < 0
    for overload in packed.setup.case.load.overloads:
        for load in (overload.max, overload.min):
            found = found | (load is not None and load * packed.scale < 0)
    return found


def _interaction_warnings(packed: Packed) -> Iterator[str]:
    case, figures = packed.setup.case, packed.load.figures
    if packed.load.rows.shape[-1] == 1 and not case.load.overloads:
        return
    lowest, highest_valley = figures.lowest, figures.highest_valley
    valleys_differ = lowest < highest_valley
    if packed.mechanism.in_true_order and not packed.in_true_order and anywhere(valleys_differ):
        text = (
            "load: the model follows the turning points in their true order, but these cycles are counted or mixed; "
            "each is applied from its valley and back to it. If they come from a signal, give the signal, unmixed"
        )
        yield warning("no-true-order", text, "either way")
    per_load = packed.setup.stress_per_load / packed.scale
    for overload in case.load.overloads:
        if overload.min is not None:
            valley = np.minimum(overload.min * per_load, overload.max * per_load)
            lowest, valleys_differ = np.minimum(lowest, valley), valleys_differ | ~np.isclose(valley, highest_valley)
    yield from packed.setup.model.warnings(anywhere(valleys_differ), float(np.max(np.divide(-lowest, figures.highest))))


def input_warnings(packed: Packed) -> Iterator[str]:
    case = packed.setup.case
    yield from packed.part.warnings()
    yield from packed.setup.laws.a.warnings()
    yield from packed.setup.warnings()
    yield from library.notes(case.material.name, "material")
    yield from file_warnings(case)
    yield from packed.setup.load.warnings(packed.setup.has_memory)
    if packed.setup.model.mechanism.memory_size:
        with np.errstate(divide="ignore", invalid="ignore"):
            yield from _interaction_warnings(packed)
    if anywhere(compresses(packed)):
        yield from packed.part.compression_warnings()
    if case.material.yield_strength is not None and not packed.part.knows_net_section:
        text = "geometry: its net section is not known, so net-section yield is checked with the gross stress only"
        yield warning("gross-section", text, "long", None)
    thickness = packed.part.breakthrough
    if case.stop.a is not None and thickness is not None and anywhere(case.stop.a > thickness * (1 + 1e-12)):
        text = "stop.a: is beyond the thickness, so it is never reached; stop.c ends a through crack"
        yield warning("stop-never-reached", text, "long", None)


def tiny_load_warnings(packed: Packed) -> Iterator[str]:
    """Apart from the others because it quotes a number, which would differ between a study's chunks."""
    largest = np.abs(packed.scale).max()
    if packed.setup.text is None and not packed.setup.load.is_force and largest < _SUSPICIOUS_STRESS:
        text = (
            f"load: the largest load is a stress of only {largest:.3g} MPa; a bare number is a stress, "
            'so give a force as text, as in "35 kN"'
        )
        yield warning("tiny-load", text, "long")
