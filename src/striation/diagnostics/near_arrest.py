"""The warning of a life under crack closure that no mesh makes certain.

Growth goes as about the cube of the range above the opening load. Where an overload lifts that load nearly to the peaks
of the cycles that follow, a small error in it is a large error in life.
"""

from collections.abc import Iterator

import numpy as np

from striation.core.arrays import Floats, Mask, PerSample
from striation.core.warning import warning
from striation.diagnostics.shared import Flagged, Moment
from striation.solver.packing import Packed

# A life is in doubt if an opening load that was lower by this share of the overload would triple the growth under it.
# That is so from an overload of about 2.5 at a constraint of 2, where the fine mesh begins to move a life by 3%.
_TRIAL_DROP = 0.02
_NOTABLE_FACTOR = 3.0
_RESOLUTION = 0.002  # of the block's largest load; runs whose opening loads round alike are judged together
_FLAT_AND_SLANT = 0.0, 1.0  # rates in m a cycle at which a constraint that varies is at its two ends

_TEXT = (
    "interaction: an overload lifts the opening load so near to the other peaks that the crack all but arrests, and "
    'the life may not have converged; compare it with mesh = "fine", and with a slightly lower overload'
)


def _overloads(packed: Packed) -> Iterator[tuple[PerSample, PerSample]]:
    """The peak and the valley of the block's widest cycle, and of each single overload, in the block's unit."""
    figures = packed.load.figures
    yield figures.highest, figures.lowest
    per_load = packed.setup.stress_per_load / packed.scale
    for overload in packed.setup.case.load.overloads:
        peak = np.maximum(overload.max * per_load, figures.highest)
        if overload.min is None:
            yield peak, figures.lowest
        else:
            yield peak, np.minimum(overload.min * per_load, figures.lowest)


def _growth(rows: Floats, opening: PerSample) -> PerSample:
    """A block's, in proportion."""
    peaks, valleys, counts = np.moveaxis(rows, -2, 0)
    effective = np.maximum(peaks - np.maximum(valleys, np.expand_dims(opening, -1)), 0.0)
    return (counts * effective**3).sum(axis=-1)


def _is_sensitive(rows: Floats, opening: Floats, drop: Floats) -> Mask:
    """For each run, whether its block's growth depends strongly on its opening load."""
    if rows.ndim == 3:  # each run has rows of its own, and few
        return np.asarray(_growth(rows, opening - drop) > _NOTABLE_FACTOR * _growth(rows, opening))
    steps, places = np.unique(np.round(np.array([opening - drop, opening]) / _RESOLUTION), return_inverse=True)
    growths = np.array([_growth(rows, step * _RESOLUTION) for step in steps])
    at_lower, at_opening = growths[places.reshape(2, -1)]
    return np.asarray(at_lower > _NOTABLE_FACTOR * at_opening)


def near_arrest_warnings(packed: Packed, start: Moment) -> Flagged:
    """The highest opening load after an overload is about that of the overload's own constant amplitude."""
    setup = packed.setup
    steady_opening = setup.model.steady_opening
    if steady_opening is None or not packed.mechanism.memory_size:
        return
    factors = start.factors
    tips = [(factors.k_a, factors.residual_a, start.a), (factors.k_c, factors.residual_c, start.c)]
    runs = np.ones(packed.values.shape[1])
    found = np.zeros(len(runs), dtype=bool)
    for per_stress, residual, size in tips[: packed.part.tips]:
        per_load = per_stress * packed.scale * runs
        for peak, valley in _overloads(packed):
            k_max = per_load * peak + residual
            k_min = per_load * valley + residual
            opens = (per_load > 0) & (k_max > 0)
            for rate in _FLAT_AND_SLANT:
                k_opening = steady_opening(setup.strengths, k_max, k_min, size * runs, rate * runs)
                opening = np.divide(k_opening - residual, per_load, where=opens, out=np.zeros(len(runs)))
                drop = np.divide(_TRIAL_DROP * k_max, per_load, where=opens, out=np.zeros(len(runs)))
                found |= _is_sensitive(packed.load.growing_rows, opening, drop)
    yield found, warning("near-arrest", _TEXT, "either way", None)
