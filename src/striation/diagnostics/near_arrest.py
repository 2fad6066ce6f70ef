"""The warning of a life under strip yield that may not have converged.

Growth goes as about the cube of the range above the opening load. Where an overload lifts that load nearly to the peaks
of the cycles that follow, a small error in it is a large error in life.
"""

from collections.abc import Iterator

import numpy as np

from striation.core.arrays import Floats, Mask, PerSample
from striation.core.warning import warning
from striation.diagnostics.shared import Flagged, Moment
from striation.solver.packing import Packed
from striation.strip_yield.model import StripYield

# A cycle is nearly closed if its peak is within one of these shares of the overload above the opening load. They are
# where the fine mesh begins to move a life by 3%: at a constraint of 2, a lone overload of 2.6, a repeated one of 2.2.
_LONE_MARGIN = 0.035
_REPEATED_MARGIN = 0.12
_ESTIMATE_ERROR = 0.02  # of the overload; the opening load may be lower than estimated by this much
_NOTABLE_SHARE = 0.25  # of a block's growth
_RESOLUTION = 0.002  # of the block's largest load; runs whose loads round alike are judged together
# Rates in m a cycle at which a constraint that varies is at its two ends.
_FLAT_RATE = 0.0
_SLANT_RATE = 1.0

_TEXT = (
    "interaction: an overload lifts the opening load so near to the other peaks that the crack all but arrests, and "
    'the life may not have converged; compare it with mesh = "fine", and with a slightly lower overload'
)


def _single_overloads(packed: Packed) -> Iterator[tuple[PerSample, PerSample]]:
    """The peak of each, and the lowest valley after it, in the block's unit."""
    figures = packed.load.figures
    per_load = packed.setup.stress_per_load / packed.scale
    for overload in packed.setup.case.load.overloads:
        peak = np.maximum(overload.max * per_load, figures.highest)
        if overload.min is None:
            yield peak, figures.lowest
        else:
            yield peak, np.minimum(overload.min * per_load, figures.lowest)


def _nearly_closed_cycles_matter(rows: Floats, opening: PerSample, nearly_closed: PerSample) -> Mask:
    """Whether cycles that close, and whose peaks are below `nearly_closed`, do a notable share of a block's growth."""
    peaks, valleys, counts = np.moveaxis(rows, -2, 0)
    opening = np.expand_dims(opening, -1)
    growth = counts * np.maximum(peaks - np.maximum(valleys, opening), 0.0) ** 3
    in_doubt = (valleys < opening) & (peaks < np.expand_dims(nearly_closed, -1))
    return np.asarray(growth.sum(axis=-1, where=in_doubt) > _NOTABLE_SHARE * growth.sum(axis=-1))


def _runs_in_doubt(rows: Floats, opening: Floats, nearly_closed: Floats) -> Mask:
    if rows.ndim == 3:  # each run has rows of its own, and few
        return _nearly_closed_cycles_matter(rows, opening, nearly_closed)
    rounded = np.round(np.column_stack([opening, nearly_closed]) / _RESOLUTION) * _RESOLUTION
    distinct, places = np.unique(rounded, axis=0, return_inverse=True)
    return np.array([_nearly_closed_cycles_matter(rows, *loads) for loads in distinct])[places.ravel()]


def _openings(
    packed: Packed, model: StripYield, k_max: Floats, k_min: Floats, size: Floats, repeats: bool
) -> Iterator[tuple[Floats, float]]:
    """Estimates of the highest opening K after an overload, each with its margin; for each end of the constraint.

    While overloads come often, it is that of their own constant amplitude. After a lone one with no compression, it is
    reached where the tip has crossed the reversed zone, whose whole wake is then at the flow stress.
    """
    steady_opening = packed.setup.model.steady_opening
    assert steady_opening is not None
    for constraint, rate in ((model.constraint, _FLAT_RATE), (model.slant_constraint, _SLANT_RATE)):
        if constraint is not None:
            steady = steady_opening(packed.setup.strengths, k_max, k_min, size, np.full(len(k_max), rate))
            yield np.where(k_min >= 0, k_min + (k_max - k_min) / (1 + constraint), steady), _LONE_MARGIN
            if repeats:
                yield steady, _REPEATED_MARGIN


def near_arrest_warnings(packed: Packed, start: Moment) -> Flagged:
    """Judged at the crack's first size."""
    model = packed.setup.case.interaction
    if not isinstance(model, StripYield) or not packed.mechanism.memory_size:
        return
    overloads = [(packed.load.figures.highest, packed.load.figures.lowest, True)]
    overloads += [(peak, valley, False) for peak, valley in _single_overloads(packed)]
    factors = start.factors
    tips = [(factors.k_a, factors.residual_a, start.a), (factors.k_c, factors.residual_c, start.c)]
    for_each_run = np.ones(packed.values.shape[1])
    found = np.zeros(len(for_each_run), dtype=bool)
    for per_stress, residual, size in tips[: packed.part.tips]:
        per_load = per_stress * packed.scale * for_each_run
        for peak, valley, repeats in overloads:
            k_max = per_load * peak + residual
            k_min = per_load * valley + residual
            opens = (per_load > 0) & (k_max > 0)
            for k_opening, margin in _openings(packed, model, k_max, k_min, size * for_each_run, repeats):
                band = k_opening + np.array([[-_ESTIMATE_ERROR], [margin]]) * k_max
                loads = np.divide(band - residual, per_load, where=opens, out=np.zeros_like(band))
                found |= opens & _runs_in_doubt(packed.load.growing_rows, *loads)
    yield found, warning("near-arrest", _TEXT, "either way", None)
