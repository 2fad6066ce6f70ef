"""Many cracks through time: their sizes, and the chance that a flight's largest load has broken them.

Arrays have a row for each point of a history, or for each time that is asked about, and a column for each run.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Integers, Truth
from striation.loading.clock import TimeUnit
from striation.solver.layout import POINT
from striation.solver.packing import Packed
from striation.solver.workspace import Workspace
from striation.studies.analysis.strength import LoadedPart
from striation.studies.design.distributions import Distribution
from striation.studies.design.plan import Plan
from striation.studies.design.tabulated import Exceedance
from striation.studies.execution.chunks import CancelToken, solved_groups
from striation.studies.execution.outcomes import INVALID, Outcomes
from striation.studies.reliability.population import lives_of

ROOM = 96  # points a run
_LOG_RATES = -700.0, 200.0
_BROKEN = 1e100  # a sum of hazards that nothing survives
_SUBDIVISIONS = 16


class PeakLoad(NamedTuple):
    """The largest load of one flight. If it `follows` the case's load, `usual` is the scale that it was given for."""

    distribution: Distribution
    usual: float | None = None

    @property
    def is_gumbel(self) -> bool:
        return self.distribution.type == "gumbel" and not self.distribution.truncated

    def log_rates(self, strength: Floats) -> Floats:
        """ln(-ln G), where G is the chance that one flight stays below the strength."""
        keys = self.distribution.keys
        if self.is_gumbel:
            logs = (keys["loc"] - strength) / keys["scale"]
        elif "exceedances" in keys:  # they come at random, so many times a flight
            curve = Exceedance(np.array(keys["values"]), np.array(keys["exceedances"]))
            logs = np.where(strength < curve.values[0], np.inf, np.log(curve.times(strength)))
        else:
            logs = np.log(-np.log1p(-np.minimum(self.distribution.sf(strength), 1.0)))
        return np.asarray(np.clip(logs, *_LOG_RATES))


def _mean_rate(first: Floats, last: Floats) -> Floats:
    """Of a rate whose logarithm runs evenly between these."""
    rise = np.maximum(np.abs(last - first), 1e-12)
    return np.asarray(np.exp(np.maximum(first, last)) * np.expm1(-rise) / -rise)


def _slopes(times: Floats, values: Floats) -> Floats:
    """From each point to the next; 0 from the last, since a crack that has stopped keeps its size."""
    spans, slopes = np.diff(times, axis=0), np.zeros_like(values)
    np.divide(np.diff(values, axis=0), spans, out=slopes[:-1], where=spans > 0)
    return slopes


class Hazard(NamedTuple):
    """At each point: the logarithm of the rate at which flights break the part, its slope, and the rate's integral."""

    log_rates: Floats
    slopes: Floats
    sums: Floats


class Traces(NamedTuple):
    """`lives` are infinite where a run has not failed. There is no `hazard` without a peak load."""

    lives: Floats
    times: Floats
    log_sizes: Floats
    hazard: Hazard | None

    def every(self, step: int, first: int) -> "Traces":
        def some(values: Floats) -> Floats:
            return np.ascontiguousarray(values[..., first::step])

        hazard = None if self.hazard is None else Hazard(*map(some, self.hazard))
        return Traces(some(self.lives), some(self.times), some(self.log_sizes), hazard)

    def _before(self, times: Floats) -> tuple[Integers, Floats]:
        """For each of these rising times, the flat index of each run's last point by then, and the time since."""
        runs = self.times.shape[1]
        reached = np.searchsorted(times, self.times[1:]) * runs + np.arange(runs)
        passed = np.bincount(reached.ravel(), minlength=(len(times) + 1) * runs).reshape(-1, runs)[:-1]
        places = passed.cumsum(axis=0) * runs + np.arange(runs)
        return places, times[:, None] - self.times.take(places)

    def sizes(self, times: Floats) -> Floats:
        """At rising times. A part that has failed keeps the size at which it did."""
        places, since = self._before(times)
        onward = np.where(places + len(self.lives) < self.times.size, places + len(self.lives), places)
        first, span = self.log_sizes.take(places), self.times.take(onward) - self.times.take(places)
        return np.asarray(
            np.exp(first + since / np.where(span > 0, span, np.inf) * (self.log_sizes.take(onward) - first))
        )

    def summed_hazards(self, flights: Floats) -> Floats:
        """-ln of the chance to have survived so many flights, which may come in any order and shape."""
        distinct, order = np.unique(np.r_[0.0, flights.ravel()], return_inverse=True)
        if self.hazard is None:
            sums = np.zeros((len(distinct), len(self.lives)))
        else:
            # Flight n meets the crack at its end, so the sum over flights is the integral from 1/2 to n + 1/2.
            places, since = self._before(distinct + 0.5)
            first, slope, sums = (part.take(places) for part in self.hazard)
            sums += since * _mean_rate(first, first + since * slope)
            sums = np.maximum(sums - sums[0], 0.0)
        sums[1:][self.lives <= distinct[1:, None]] = _BROKEN
        return sums[order[1:]].reshape(*flights.shape, len(self.lives))

    def chances(self, flights: Floats) -> Floats:
        """That each of these rising flights breaks the part, whatever the earlier ones did."""
        failed = self.lives <= flights[:, None]
        if self.hazard is None:
            return failed.astype(float)
        places, since = self._before(flights)
        rates = np.exp(self.hazard.log_rates.take(places) + since * self.hazard.slopes.take(places))
        return np.where(failed, 1.0, -np.expm1(-rates))


def _points(workspace: Workspace) -> tuple[Floats, Truth]:
    """The histories' cycles, a and c, each run's last repeated to fill the rows; and where the crack is through.

    The strength jumps at breakthrough, so that moment comes twice.
    """
    states = workspace.outcomes
    last, through = np.maximum(states["points"] - 1, 0), states["through"] > 0
    places = np.minimum(np.arange(max(last.max() + 1, 2))[:, None], last) + ROOM * np.arange(len(last))
    points = np.array([workspace.history.take(places * POINT.end + column) for column in range(POINT.memory)])
    if not through.any():
        return points, False
    moment = np.where(through, [states["through_cycles"], states["a"], states["through_c"]], points[:, -1])
    first = np.where(through, (points[POINT.cycles] < moment[0]).sum(axis=0), len(places))
    rows = np.arange(len(places) + 2)[:, None]
    moved = np.take_along_axis(points, np.minimum(np.where(rows > first + 1, rows - 2, rows), last)[None], axis=1)
    return np.where((rows == first) | (rows == first + 1), moment[:, None], moved), through & (rows > first)


def _strengths(packed: Packed, points: Floats, through: Truth, peak: PeakLoad) -> Floats:
    """In the unit of the case's load."""
    part = LoadedPart(packed.setup, packed.part, np.sign(packed.scale), 0.0)
    strength = (
        part.strengths(points[POINT.a], points[POINT.c], through=through).min(axis=0) / packed.setup.stress_per_load
    )
    if peak.usual is not None:
        strength *= peak.usual / np.abs(packed.scale * packed.load.figures.highest / packed.setup.stress_per_load)
    return np.asarray(np.nan_to_num(strength, nan=0.0, posinf=1e30))


def _subdivided(lines: Floats, log_rates: Floats) -> Floats:
    """More points where the rate leaps most, as it does at the end of a bounded distribution of the load."""
    leap = np.diff(np.clip(log_rates, -60, 3), axis=0).argmax(axis=0)
    places = np.arange(len(log_rates) + _SUBDIVISIONS - 1)[:, None]
    within = np.clip(places - leap, 0, _SUBDIVISIONS)
    share, first = within % _SUBDIVISIONS / _SUBDIVISIONS, (places - within + within // _SUBDIVISIONS)[None]
    before, after = (np.take_along_axis(lines, x, axis=1) for x in (first, np.minimum(first + 1, len(log_rates) - 1)))
    return np.asarray(before + share * (after - before))


def _gathered(groups: Sequence[tuple[Integers, Floats]], lines: int, outcomes: Outcomes) -> Floats:
    """The groups' lines as one array. An invalid run is all zeros: broken from the start, with a crack of 1 m."""
    if len(groups) == 1 and len(groups[0][0]) == len(outcomes.status):
        whole = groups[0][1]
    else:
        whole = np.zeros((lines, max((own.shape[1] for _, own in groups), default=2), len(outcomes.status)))
        for runs, own in groups:
            whole[:, : own.shape[1], runs], whole[:, own.shape[1] :, runs] = own, own[:, -1:]
    whole[..., outcomes.status == INVALID] = 0.0
    return whole


def _hazard(times: Floats, log_rates: Floats) -> Hazard:
    sums = np.zeros_like(times)
    np.cumsum(np.diff(times, axis=0) * _mean_rate(log_rates[:-1], log_rates[1:]), axis=0, out=sums[1:])
    return Hazard(log_rates, _slopes(times, log_rates), sums)


def trace(
    plan: Plan,
    start: int,
    stop: int,
    token: CancelToken,
    unit: TimeUnit,
    tips: Sequence[int],
    peak: PeakLoad | None = None,
) -> tuple[Outcomes, list[Traces]]:
    """Runs `start` to `stop`, with their times in `unit`; traced at the `tips`, which are columns of a history."""
    outcomes, groups, lives = Outcomes.blank(start, stop), [], np.zeros(stop - start)
    with np.errstate(all="ignore"):
        for workspace, runs in solved_groups(plan, outcomes, token, ROOM):
            (points, through), clock = _points(workspace), workspace.packed.load.clock
            own = [clock.convert(points[POINT.cycles], "cycles", unit), *(np.log(points[tip]) for tip in tips)]
            if peak is not None:
                own.append(_strengths(workspace.packed, points, through, peak))
            groups.append((runs, np.array(own)))
            lives[runs] = clock.convert(lives_of(outcomes)[runs], "cycles", unit)
        lines = _gathered(groups, 1 + len(tips) + (peak is not None), outcomes)
        if peak is not None and not peak.is_gumbel:
            lines = _subdivided(lines, peak.log_rates(lines[-1]))
        hazard = None if peak is None else _hazard(lines[0], peak.log_rates(lines[-1]))
    return outcomes, [Traces(lives, lines[0], sizes, hazard) for sizes in lines[1 : 1 + len(tips)]]
