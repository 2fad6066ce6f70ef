"""What becomes of each sampled part, flight by flight: inspected, repaired, or broken.

A *cohort* is the parts whose cracks start together: at flight 0, or at the repairs after one inspection.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.studies.design.detection import Detection
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import CancelToken
from striation.studies.execution.outcomes import ARRAYS
from striation.studies.execution.rounds import Batch
from striation.studies.reliability.peaks import PeakLoad
from striation.studies.reliability.population import chances_of_detection, note_the_ends
from striation.studies.reliability.rare_loads import RareLoads
from striation.studies.reliability.traces import Traces, trace

WIDEST = 0.1  # window, as a share of the flights since the crack started


class Figures(NamedTuple):
    """Shares of all the parts, with a row for each flight that is asked about; `found` has one for each inspection."""

    single: Floats
    """Fails in this flight."""
    failed: Floats
    alive: Floats
    """Is still in service after this flight, and has not been found."""
    behind: Floats
    """Has failed, and would have been missed by every inspection so far. It grows as `single` does."""
    found: Floats

    @classmethod
    def of(cls, rows: Floats, flights: int) -> "Figures":
        return cls(*np.split(rows, np.arange(1, 5) * flights))


class Period(NamedTuple):
    """The flights after which the missions repeat; and whether their severe flights are what breaks the part."""

    flights: float
    is_severe: bool

    def windows(self, wanted: Floats, ages: Floats) -> Floats:
        """Whole periods where there is room for one, so that a window cannot fall between the severe flights."""
        widths = np.minimum(wanted, WIDEST * ages)
        whole = (self.flights > 1) & ((WIDEST * ages if self.is_severe else widths) >= self.flights / 2)
        odd = np.maximum(2 * np.floor((widths - 1) / 2) + 1, 1)
        return np.where(whole, np.maximum(np.round(widths / self.flights), 1) * self.flights, odd)


@dataclass(frozen=True, eq=False)
class Service:
    """The rising `flights` that are asked about, which include the `inspections`, and what happens in them.

    One flight holds too few sampled failures to count, so `single` is the mean over a window of `widths` about it.
    """

    flights: Floats
    widths: Floats
    period: Period
    inspections: Floats
    lincoln: bool
    tip: int
    peak: PeakLoad | None
    rare: RareLoads | None
    detections: tuple[Detection, ...]
    """One for each inspection."""
    draws: int = 0
    """The runs of a repaired part that come before the last. Each stands for one generation of repairs."""

    @property
    def figures(self) -> int:
        return 4 * len(self.flights) + len(self.inspections)

    def _inspected(self, traces: Traces, ages: Floats) -> tuple[Floats, Floats]:
        """The chance to be missed before each inspection and after the last; and to be first seen at each.

        `ages` are those of the cracks at the last inspections, however many.
        """
        missed = np.ones((len(ages) + 1, len(traces.lives)))
        if not len(ages):
            return missed, missed[1:]
        chances = chances_of_detection(self.detections[-len(ages) :], traces.sizes(ages))
        np.cumprod(1 - chances, axis=0, out=missed[1:])
        return missed, missed[:-1] * chances

    def _add(self, total: Figures, traces: Traces, first: int, shares: Floats) -> None:
        """Adds the cohort that first meets inspection `first`. `shares` are its size, and its size for Lincoln."""
        start = self.inspections[first - 1] if first else 0.0
        later, checks = slice(np.searchsorted(self.flights, start, "right"), None), self.inspections[first:] - start
        ages = self.flights[later] - start
        missed, seen = self._inspected(traces, checks)
        weights, widths = missed[np.searchsorted(checks, ages)], self.period.windows(self.widths[later], ages)
        ends = [] if self.lincoln else [ages - (widths + 1) / 2, ages + (widths - 1) / 2]
        hazards = traces.summed_hazards(np.concatenate([ages, *ends, checks]))
        now, *window, checked = np.split(hazards, np.arange(1, len(ends) + 2) * len(ages))
        if self.lincoln:
            total.single[later] += shares[1] * weights * traces.chances(ages)
        weights *= shares[0]
        if window:
            within = np.exp(-window[0]) * np.expm1(np.minimum(window[0] - window[1], 0))
            total.single[later] -= weights * within / widths[:, None]
        failed = -np.expm1(-now)
        total.failed[later] += (weights * np.maximum(np.diff(failed, axis=0, prepend=0), 0)).cumsum(axis=0)
        total.alive[later] += weights * np.exp(-now)
        total.behind[later] += weights * failed
        total.found[first:] += shares[0] * seen * np.exp(-checked)

    def _found(self, traces: Traces, ages: Floats) -> Floats:
        """At each inspection: the parts that have survived to be found; and, as Lincoln counts them, all that are."""
        seen = self._inspected(traces, ages)[1]
        return np.array([seen * np.exp(-traces.summed_hazards(ages)), seen])

    def _repaired(self, initial: Traces, earlier: list[Traces]) -> Floats:
        """The share that each inspection sends for repair, however often it has been repaired before."""
        times = self.inspections
        onward = [[self._found(x, times[k + 1 :] - times[k]) for k in range(len(times) - 1)] for x in earlier]
        total = last = self._found(initial, times)
        for generation in range(len(times) - 1 if earlier else 0):
            again = np.zeros_like(last)
            for k in range(generation, len(times) - 1):
                again[:, k + 1 :] += last[:, k, None] * onward[generation % len(earlier)][k]
            total, last = total + again, again
        return total

    def of_new_parts(self, plan: Plan, start: int, stop: int, token: CancelToken) -> Batch:
        """The `Figures` of cracks that start at flight 0, up to their first repair."""
        outcomes, (traces,) = trace(plan, start, stop, token, "flights", [self.tip], self.peak, self.rare)
        rows = np.zeros((self.figures, stop - start))
        self._add(Figures.of(rows, len(self.flights)), traces, 0, np.ones(2))
        note_the_ends(outcomes)
        return Batch(rows, outcomes)

    def of_repairs(self, plan: Plan, start: int, stop: int, token: CancelToken) -> Batch:
        """The `Figures` of all later cracks. A sample's runs are the new part, its last repair, and its `draws`."""
        each = 2 + self.draws
        runs, (traces,) = trace(plan, start * each, stop * each, token, "flights", [self.tip], self.peak, self.rare)
        initial, last, *earlier = (traces.every(each, first) for first in range(each))
        rows, repaired = np.zeros((self.figures, stop - start)), self._repaired(initial, earlier)
        for place in np.flatnonzero(self.inspections < self.flights[-1]):
            self._add(Figures.of(rows, len(self.flights)), last, int(place) + 1, repaired[:, place])
        outcomes = replace(runs, start=start, flown={}, **{name: getattr(runs, name)[1::each] for name in ARRAYS})
        note_the_ends(outcomes)
        return Batch(rows, outcomes)
