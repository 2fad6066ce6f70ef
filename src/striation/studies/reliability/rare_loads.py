"""Loads that come in few flights. A run meets each at one fixed time, but every aircraft has a time of its own.

So the run only gives the growth, and the chance that a rare load has broken the part is worked out from the strength.
"""

from typing import NamedTuple

import numpy as np

from striation.case import Case, Solver, describe
from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.output.display import count, load_unit
from striation.solver.spectrum import UnitLoad, unit_load
from striation.studies.design.plan import Plan
from striation.studies.reliability.peaks import can_break, highest_load

# A load that has come so often is mistimed by at most 1% of the flights.
_OFTEN = 100
# Nor is a load taken as usual if it comes less often than once in so many flights, however long the service.
_LONGEST_USUAL_SPACING = 100.0
_ROUNDING = 1e-9


class RareLoads(NamedTuple):
    """The peaks of the rare flights. Loads and strengths are shares of the load's highest peak."""

    peaks: Floats
    """Rising."""
    rates: Floats
    """How often each comes, per flight."""
    usual: float
    """The highest peak that is not rare."""
    usual_spacing: float
    """The flights from one peak of that height, or more, to the next."""
    spares_compression: bool
    """Whether the lowest load is too small to yield a section that the usual peak does not."""

    def rate(self, strength: Floats) -> Floats:
        """The share of the flights whose rare load breaks a part of this strength."""
        at_least = np.r_[self.rates[::-1].cumsum()[::-1], 0.0]
        return np.asarray(at_least[np.searchsorted(self.peaks, strength)])

    def mean_rate(self, first: Floats, last: Floats) -> Floats:
        """The mean of `rate` while the strength runs evenly between these."""
        knots = np.r_[0.0, self.peaks]
        steps = self.rate(self.peaks) * np.diff(knots)
        integral_above = np.r_[steps[::-1].cumsum()[::-1], 0.0]
        change = np.interp(first, knots, integral_above) - np.interp(last, knots, integral_above)
        return np.divide(change, last - first, out=self.rate(first), where=np.abs(last - first) > _ROUNDING)

    def clipped(self, case: Case) -> Case:
        """The case with its rare peaks cut down to the usual one, for the short rest of a life.

        That is left to the cycle loop. A block map would have to be built and checked for a few runs at a time.
        """
        load = case.load.model_copy(update={"clip": self.usual * (case.load.clip or 1.0)})
        solver = case.solver if case.solver.method == "exact" else Solver(method="cycles")
        return case.model_copy(update={"load": load, "solver": solver})

    def describe(self, case: Case) -> str:
        highest = highest_load(case)
        unit = load_unit(case)
        return (
            f"above {unit.show(self.usual * highest)} and up to {unit.show(highest)}, "
            f"in one flight of {count(1 / self.rates.sum())}"
        )


def _peak_of_each_flight(load: UnitLoad) -> Floats:
    """Over one period of the missions."""
    peaks, _, counts = load.growing_rows
    peaks = peaks[counts > 0]
    ends = counts[counts > 0].cumsum()
    landings = load.clock.landings["cycles"]
    margin = _ROUNDING * landings[-1]  # so that rounding does not hand a row to the next flight too
    first_rows = np.searchsorted(ends[:-1], landings[:-1] + margin)
    last_rows = np.searchsorted(ends[:-1], landings[1:] - margin)
    # Equal cycles share a row, so a flight's last row may be the next flight's first.
    highest = np.maximum(np.maximum.reduceat(peaks, first_rows), peaks[last_rows])
    return np.where(np.diff(landings) > 0, highest, 0.0)


def _levels(load: UnitLoad) -> tuple[Floats, Floats]:
    """The distinct peaks, rising, and how often each comes per flight. A flight of missions counts by its highest."""
    if load.clock.landings:
        peaks = _peak_of_each_flight(load)
        counts = np.ones(len(peaks))
    else:
        peaks, _, counts = load.rows
    levels, places = np.unique(peaks / load.figures.highest, return_inverse=True)
    return levels, np.bincount(places, counts) / load.clock.period["flights"]


def find_rare_loads(plan: Plan, first_flight: float, last_flight: float) -> RareLoads | None:
    """Those whose timing matters for a question about these flights; None if there are none."""
    load = unit_load(describe(plan.case))[0]
    if not can_break(plan) or load.figures.highest <= 0:
        return None
    levels, rates = _levels(load)
    at_least = rates[::-1].cumsum()[::-1]
    longest_spacing = np.clip(last_flight / _OFTEN, 1.0, _LONGEST_USUAL_SPACING)
    is_rare = at_least * longest_spacing < 1 - _ROUNDING
    if not is_rare.any() or at_least[-1] * first_flight >= _OFTEN:
        return None
    if is_rare.all():
        return RareLoads(levels, rates, usual=0.0, usual_spacing=1.0, spares_compression=False)
    usual = int(is_rare.argmax()) - 1
    return RareLoads(
        peaks=levels[is_rare],
        rates=rates[is_rare],
        usual=float(levels[usual]),
        usual_spacing=max(1 / float(at_least[usual]), 1.0),
        spares_compression=bool(-load.figures.lowest <= levels[usual] * load.figures.highest),
    )


def _obstacle(plan: Plan, rare: RareLoads) -> str | None:
    """Why the load cannot be split into its usual and its rare peaks, alike for every run."""
    setup = describe(plan.case)
    load, scale = unit_load(setup)
    peaks, valleys, counts = load.growing_rows
    for varied in plan.random:
        if varied.steps[0] == "load" and varied.path != "load.scale":
            return f"{varied.path} is random"
    if setup.load.stresses:
        return "the load has channels"
    if plan.case.load.overloads:
        return "the load has single overloads"
    if scale < 0:
        return "a negative load opens the crack"
    if rare.usual <= 0 or not np.any((counts > 0) & (valleys < np.minimum(peaks, rare.usual * load.figures.highest))):
        return "the load has no usual cycles"
    return None


def fixed_time_warning(case: Case, rare: RareLoads, remedy: str) -> str:
    text = (
        f"load: has rare peaks, {rare.describe(case)}. Every part meets them in the same flights, "
        f"so the chance of failure before then is too low; {remedy}"
    )
    return warning("rare-load", text, "long", None)


def rare_loads_of(plan: Plan, first_flight: float, last_flight: float) -> tuple[RareLoads | None, tuple[str, ...]]:
    """The rare loads that each aircraft meets at a time of its own, or else a warning that it cannot."""
    rare = find_rare_loads(plan, first_flight, last_flight)
    if rare is None:
        return None, ()
    if obstacle := _obstacle(plan, rare):
        remedy = f"since {obstacle}, they cannot be moved in time. Give `risk` a peak_load that covers them"
        return None, (fixed_time_warning(plan.case, rare, remedy),)
    return rare, ()
