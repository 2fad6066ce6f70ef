"""The flights at which the risk is worked out, and the risk between them. It jumps at each inspection."""

import itertools
import math

import numpy as np

from striation.core.arrays import Floats
from striation.studies.execution.lives import Estimate


def curve_flights(start: float, end: float, inspections: Floats, points: int) -> Floats:
    """Whole flights after `start`, closer together where a crack's life or an interval begins."""
    edges, found = np.unique(np.r_[start, inspections[(inspections > start) & (inspections < end)], end]), []
    for first, last in itertools.pairwise(edges):
        steps = np.linspace(0, 1, 3 + math.ceil(points * (last - first) / (end - start)))[1:]
        found.append(np.r_[first + 1, min(first + 2, last), np.ceil(first + (last - first) * steps**1.5)])
    return np.unique(np.concatenate(found))


def _smooth(flights: Floats, values: Floats, wanted: Floats) -> Floats:
    from scipy.interpolate import PchipInterpolator

    straight, known = np.interp(wanted, flights, values), values > 0
    if np.count_nonzero(known) < 2:
        return straight
    curved = np.exp(PchipInterpolator(flights[known], np.log(values[known]), extrapolate=False)(wanted))
    return np.where(np.interp(wanted, flights, ~known) > 0, straight, curved)


def between(flights: Floats, risk: Estimate, inspections: Floats, wanted: Floats) -> Estimate:
    """The risk in any flights: a monotone cubic through its logarithms, within each interval."""
    places = np.searchsorted(flights, wanted)
    if np.array_equal(flights[places], wanted):
        return Estimate(*(np.asarray(part)[places] for part in risk))
    found, known, asked = np.empty((3, len(wanted))), *(np.searchsorted(inspections, x) for x in (flights, wanted))
    for interval in np.unique(asked):
        for row, part in zip(found, risk, strict=True):
            own = known == interval
            row[asked == interval] = _smooth(flights[own], np.asarray(part)[own], wanted[asked == interval])
    return Estimate(found[0], np.minimum(found[0], found[1]), np.maximum(found[0], found[2]))
