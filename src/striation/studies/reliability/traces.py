"""Many cracks through time: their sizes, and the chance that a flight's largest load has broken them.

Arrays have a row for each point of a history, or for each time that is asked about, and a column for each run.
"""

import weakref
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats, Integers, Truth
from striation.loading.clock import TimeUnit
from striation.solver.layout import FRACTURE, NET_SECTION, POINT
from striation.solver.packing import Packed
from striation.solver.workspace import Workspace
from striation.studies.analysis.strength import LoadedPart
from striation.studies.design.flaws import flaw_sizes
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import CancelToken, solved_groups
from striation.studies.execution.outcomes import INVALID, Outcomes
from striation.studies.reliability.peaks import PeakLoad
from striation.studies.reliability.population import lives_of
from striation.studies.reliability.rare_loads import RareLoads

ROOM = 96  # points a run
_BROKEN = 1e100  # a sum of hazards that nothing survives
_SUBDIVISIONS = 16
_HALVINGS = 40  # of the span between two points, which leaves 1e-12 of it

# The lines of a history: its times, the logarithms of its sizes, and two forms of its residual strength.
_TIME, _LOG_A, _LOG_C = POINT.cycles, POINT.a, POINT.c
_STRENGTH = 3  # in the unit of the case's load
_RESERVE = 4  # as a multiple of the part's own highest load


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


class Exposure(NamedTuple):
    """At each point: the strength over the highest load, its slope, and the rare loads above it expected so far."""

    reserves: Floats
    slopes: Floats
    sums: Floats


class Traces(NamedTuple):
    """`lives` are infinite where a run has not failed.

    There is no `hazard` without a peak load, and no `exposure` without `rare` loads. With those, `lives` end only
    when a usual load breaks the part.
    """

    lives: Floats
    times: Floats
    log_sizes: Floats
    hazard: Hazard | None
    exposure: Exposure | None
    rare: RareLoads | None

    def every(self, step: int, first: int) -> "Traces":
        def some(values: Floats) -> Floats:
            return np.ascontiguousarray(values[..., first::step])

        hazard = None if self.hazard is None else Hazard(*map(some, self.hazard))
        exposure = None if self.exposure is None else Exposure(*map(some, self.exposure))
        return Traces(some(self.lives), some(self.times), some(self.log_sizes), hazard, exposure, self.rare)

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
        sums = np.zeros((len(distinct), len(self.lives)))
        if self.hazard is not None or self.exposure is not None:
            # Flight n meets the crack at its end, so the sum over flights is the integral from 1/2 to n + 1/2.
            places, since = self._before(distinct + 0.5)
        if self.hazard is not None:
            first, slope, so_far = (part.take(places) for part in self.hazard)
            so_far += since * _mean_rate(first, first + since * slope)
            sums += np.maximum(so_far - so_far[0], 0.0)
        if self.exposure is not None:
            # A rare load comes once in its period, so the chance to have met it is the number expected, up to 1.
            expected = self._exposed(places, since)
            with np.errstate(divide="ignore"):
                sums += np.minimum(-np.log1p(-np.clip(expected - expected[0], 0.0, 1.0)), _BROKEN)
        sums[1:][self.lives <= distinct[1:, None]] = _BROKEN
        return sums[order[1:]].reshape(*flights.shape, len(self.lives))

    def chances(self, flights: Floats) -> Floats:
        """That each of these rising flights breaks the part, whatever the earlier ones did."""
        failed = self.lives <= flights[:, None]
        if self.hazard is None and self.exposure is None:
            return failed.astype(float)
        places, since = self._before(flights)
        chances = np.zeros(failed.shape)
        if self.hazard is not None:
            rates = np.exp(self.hazard.log_rates.take(places) + since * self.hazard.slopes.take(places))
            chances = -np.expm1(-rates)
        if self.exposure is not None and self.rare is not None:
            reserves = self.exposure.reserves.take(places) + since * self.exposure.slopes.take(places)
            chances += (1 - chances) * self.rare.rate(reserves)
        return np.where(failed, 1.0, chances)

    def _exposed(self, places: Integers, since: Floats) -> Floats:
        """How many rare loads above the strength are expected by so long after these points."""
        assert self.exposure is not None and self.rare is not None
        first, slope, so_far = (part.take(places) for part in self.exposure)
        return np.asarray(so_far + since * self.rare.mean_rate(first, first + since * slope))

    def lives_with_rare_loads(self, waits: Floats) -> Floats:
        """Each part's life, if the load that breaks it comes after this share of its period."""
        assert self.exposure is not None and self.rare is not None
        runs = len(self.lives)
        points = np.maximum((self.exposure.sums < waits).sum(axis=0) - 1, 0)
        places = points * runs + np.arange(runs)
        times = self.times.take(places)
        # After its last point a crack keeps its size, and has met every rare load within the longest period.
        spans = np.diff(self.times, axis=0, append=self.times[-1:] + 1 / self.rare.rates[-1]).take(places)
        low = np.zeros(runs)
        high = spans
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_met = self._exposed(places, middle) >= waits
            low = np.where(is_met, low, middle)
            high = np.where(is_met, middle, high)
        is_never_met = (points == len(self.times) - 1) & (high == spans)
        return np.minimum(self.lives, np.where(is_never_met, np.inf, times + high))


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


def _strengths(packed: Packed, points: Floats, through: Truth, clipped_to: float) -> list[Floats]:
    """The lines of the strength and the reserve. The load's peaks have been `clipped_to` this share of its highest."""
    part = LoadedPart(packed.setup, packed.part, np.sign(packed.scale), 0.0)
    stress = part.strengths(points[POINT.a], points[POINT.c], through=through).min(axis=0)
    stress = np.nan_to_num(stress, nan=0.0, posinf=1e30)
    highest = np.abs(packed.scale * packed.load.figures.highest) / clipped_to
    return [stress / packed.setup.stress_per_load, stress / highest]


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


def _exposure(times: Floats, reserves: Floats, rare: RareLoads) -> Exposure:
    sums = np.zeros_like(times)
    np.cumsum(np.diff(times, axis=0) * rare.mean_rate(reserves[:-1], reserves[1:]), axis=0, out=sums[1:])
    return Exposure(reserves, _slopes(times, reserves), sums)


def _peak_log_rates(lines: Floats, peak: PeakLoad) -> Floats:
    if peak.usual is None:
        return peak.log_rates(lines[_STRENGTH])
    return peak.log_rates(lines[_RESERVE] * peak.usual)


def _histories(
    plan: Plan, outcomes: Outcomes, token: CancelToken, unit: TimeUnit, with_strengths: bool, clipped_to: float = 1.0
) -> tuple[Floats, Floats]:
    """Solves the runs of `outcomes`, and gives their lives and the lines of their histories."""
    groups = []
    lives = np.zeros(len(outcomes.status))
    for workspace, runs in solved_groups(plan, outcomes, token, ROOM):
        points, through = _points(workspace)
        clock = workspace.packed.load.clock
        own = [clock.convert(points[POINT.cycles], "cycles", unit), np.log(points[POINT.a]), np.log(points[POINT.c])]
        if with_strengths:
            own += _strengths(workspace.packed, points, through, clipped_to)
        groups.append((runs, np.array(own)))
        lives[runs] = clock.convert(lives_of(outcomes)[runs], "cycles", unit)
    return lives, _gathered(groups, 1 + (_RESERVE if with_strengths else _LOG_C), outcomes)


# Counting a long mix of missions takes a while, so the chunks of one plan share the clipped case that keeps the count.
_usual_cases: "weakref.WeakKeyDictionary[Plan, Case]" = weakref.WeakKeyDictionary()


def _plan_from(plan: Plan, outcomes: Outcomes, sizes: Floats, rare: RareLoads) -> Plan:
    """The runs of `outcomes` under the usual loads, from these rows of a and c. A size of NaN leaves a run out."""
    values = dict(zip(plan.inputs, plan.values(outcomes.start, outcomes.stop), strict=True))
    values = {varied: row for varied, row in values.items() if not varied.is_flaw}
    values |= dict(zip(flaw_sizes(plan.case), sizes, strict=False))
    usual = _usual_cases.setdefault(plan, rare.clipped(plan.case))
    return replace(plan, case=usual).of_rows(np.array(list(values.values())), tuple(values))


def _past_rare_loads(
    plan: Plan, outcomes: Outcomes, token: CancelToken, rare: RareLoads, lives: Floats, lines: Floats
) -> tuple[Floats, Floats]:
    """The lives and lines, with each run that a rare load has ended carried on under the usual loads.

    Other aircraft with the same crack meet that load later, and their cracks grow until then.
    """
    ends = (FRACTURE, NET_SECTION) if rare.spares_compression else (FRACTURE,)
    goes_on = np.isin(outcomes.status, ends) & (lines[_RESERVE, -1] > rare.usual)
    if not goes_on.any():
        return lives, lines
    sizes = np.where(goes_on, np.exp(lines[[_LOG_A, _LOG_C], -1]), np.nan)
    later = Outcomes.blank(0, len(lives))
    more_lives, more = _histories(_plan_from(plan, outcomes, sizes, rare), later, token, "flights", True, rare.usual)
    outcomes.methods |= later.methods
    goes_on &= later.status != INVALID
    more[_TIME] += lines[_TIME, -1]
    more = np.where(goes_on, more, lines[:, -1:])
    return np.where(goes_on, lives + more_lives, lives), np.concatenate([lines, more], axis=1)


def trace(
    plan: Plan,
    start: int,
    stop: int,
    token: CancelToken,
    unit: TimeUnit,
    tips: Sequence[int],
    peak: PeakLoad | None = None,
    rare: RareLoads | None = None,
) -> tuple[Outcomes, list[Traces]]:
    """Runs `start` to `stop`, traced at the `tips`, which are columns of a history.

    Times are in `unit`, which must be flights where there is a `peak` or there are `rare` loads.
    """
    outcomes = Outcomes.blank(start, stop)
    hazard = None
    exposure = None
    with np.errstate(all="ignore"):
        lives, lines = _histories(plan, outcomes, token, unit, peak is not None or rare is not None)
        if rare is not None:
            lives, lines = _past_rare_loads(plan, outcomes, token, rare, lives, lines)
        if peak is not None:
            if not peak.is_gumbel:
                lines = _subdivided(lines, _peak_log_rates(lines, peak))
            hazard = _hazard(lines[_TIME], _peak_log_rates(lines, peak))
        if rare is not None:
            exposure = _exposure(lines[_TIME], lines[_RESERVE], rare)
    return outcomes, [Traces(lives, lines[_TIME], lines[tip], hazard, exposure, rare) for tip in tips]
