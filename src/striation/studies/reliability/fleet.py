"""The risk of all the locations together, sampled until it is as accurate as was asked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from striation.case import describe
from striation.core.arrays import Floats
from striation.core.warning import detail, warning
from striation.errors import InputError
from striation.solver.methods import listed
from striation.solver.spectrum import clock_of
from striation.studies.analysis.tracks import tip_column
from striation.studies.execution.lives import Estimate
from striation.studies.execution.outcomes import INVALID
from striation.studies.execution.rounds import Batch, Rounds
from striation.studies.output import summary
from striation.studies.reliability.cohorts import WIDEST, Figures, Period, Service
from striation.studies.reliability.importance import REPLICATES, Integral, Mixture, adapt, with_limits
from striation.studies.reliability.locations import Location
from striation.studies.reliability.population import limit_input, limited, weighed
from striation.studies.reliability.traces import ROOM

FLOOR, FOUND_FLOOR = 1e-12, 1e-3  # no effort goes into a smaller risk, or a smaller share found
_LEAST = 1e-100  # a share of the parts whose inverse can still be squared
_MOST_SMOOTHING = 0.01
_NEW, _REPAIRED = (1024, 256), (768, 64)  # samples in a round of the search, and first points of a replicate
_ROUNDS = 3, 8
_UNASKED, _ALIVE = 0.05, 0.3  # the weights of a flight that is only plotted, and of the survivors
_FEW = 20  # effective samples, below which their spread is no guide to the error
_MOST_DRAWS = 16
_WIDE = 0.25  # a curve's samples already span the tails, and one wide sample can cost as much as ten others


class Question(NamedTuple):
    """`flights` rise, and include the `inspections` after flight 0. Those that are `asked` need the `accuracy`."""

    flights: Floats
    asked: np.ndarray
    inspections: Floats
    lincoln: bool
    accuracy: float
    samples: int
    seed: tuple[int, ...]
    near: float | None = None
    """If given, only single-flight risks near this one matter."""

    @property
    def smoothing(self) -> float:
        """The error that a window may cause in the single-flight risk. In a tail, it is on the high side."""
        return 0.0 if self.lincoln else min(_MOST_SMOOTHING, self.accuracy / 3)

    def floors(self, totals: Floats) -> Floats:
        """For each row of `Figures`, the size below which it is not worth any effort.

        Freudenthal's risk is a share of the survivors, so it needs both them and their failures, however few.
        """
        total = Figures.of(totals, len(self.flights))
        usual = np.full(len(self.flights), FLOOR)
        of_survivors = usual
        if not self.lincoln:
            survivors = total.alive + total.found.sum()
            of_survivors = np.maximum(FLOOR * survivors / (survivors + total.failed + _LEAST), _LEAST)
        return np.concatenate(Figures(of_survivors, usual, of_survivors, usual, np.full(len(total.found), FOUND_FLOOR)))

    def effort(self, totals: Floats, unasked: float = 0.0) -> Floats:
        """What an error of 1 in each row of `Figures` counts for, given their sizes."""
        cared = np.where(self.asked, 1.0, unasked)
        unused = np.zeros_like(cared)
        if self.near is not None:
            total = Figures.of(totals, len(self.flights))
            single = cared / np.maximum(np.maximum(total.single, self.near), total.single**2 / self.near / 3)
            return np.concatenate(Figures(single, unused, unused, unused, 0 * total.found))
        weights = Figures(cared, cared, _ALIVE * cared, unused, np.ones(len(self.inspections)))
        return np.concatenate(weights) / np.maximum(totals, self.floors(totals))


def _for_repairs(mixture: Mixture, location: Location) -> Mixture:
    """Where to start looking: a repair fails in the ways that a new part does, or by a large flaw of its own."""
    ranks = np.array(location.ranks, dtype=int)
    centres = np.vstack([mixture.centres[:, : len(ranks)], np.zeros((2, len(ranks)))])
    flaw = np.r_[np.linalg.norm(centres[:-2, ranks == 2], axis=1), 3.0, 6.0]
    moved = np.column_stack([centres * (ranks == 0), centres[:, ranks == 1], flaw])
    return Mixture.around(moved, np.r_[0.8 * mixture.shares, 0.1, 0.1], 1.6)


def _period(location: Location) -> Period:
    """That of the usual loads. The rare ones come at any time, so they need no whole periods."""
    case = location.plan.case
    clock = clock_of(describe(case))
    flights = float(clock.period["flights"]) if clock.landings else 1.0
    share = 1.0
    if location.rare is not None:
        flights = float(round(location.rare.usual_spacing))
        share = location.rare.usual
    is_passed = location.peak is not None and location.peak.rate_above(case, share) > 1 / flights
    return Period(flights, flights > 1 and not is_passed)


class _Cracks:
    """One location's first cracks, or all those that start at its repairs."""

    def __init__(
        self, location: Location, question: Question, runner: Rounds, place: int, first: "_Cracks | None"
    ) -> None:
        self.location, self.question, self.runner, self.repaired = location, question, runner, first is not None
        self.generator = np.random.default_rng([*question.seed, place, self.repaired])
        self.plan = limited(location.plan, (1 + WIDEST) * question.flights[-1] + 2, "flights")
        self.service = Service(
            question.flights,
            WIDEST * question.flights,
            _period(location),
            question.inspections,
            question.lincoln,
            tip_column(location.plan, location.tip),
            location.peak,
            location.rare,
            location.detections_at(question.inspections),
        )
        self.besides = 0.0 if first is None else first.integral.replicates.mean(axis=1)
        self.again, (size, points) = 0.0, _REPAIRED if self.repaired else _NEW
        dimensions = max(len(location.plan.random) + location.renewed * self.repaired, 1)
        start = None if first is None else _for_repairs(first.integral.mixture, location)
        mixture, _ = adapt(self._need, dimensions, max(size, 150 * dimensions), _ROUNDS, self.generator, start)
        if self.repaired:  # enough that few parts meet the same draw twice, which would bias them
            needed = math.ceil(math.log(0.05) / math.log(np.clip(self.again, 1e-9, 0.99)))
            self.service = replace(self.service, draws=min(needed, _MOST_DRAWS, len(question.inspections) - 1))
        self.integral: Integral = Integral(self._run, self.service.figures, mixture.less_wide(_WIDE), self.generator)
        self.integral.extend(points // 2)
        self.integral.extend(points)

    def _run(self, scores: Floats) -> Batch:
        location, service, room = self.location, self.service, ROOM + len(self.service.flights)
        if location.rare is not None:  # a run may be carried on in a second one
            room += ROOM
        values = location.new_parts(scores)
        if not self.repaired:
            batch = self.runner.run(self.plan.of_rows(values, location.inputs), service.of_new_parts, room)
        else:
            fresh = scores[-location.renewed :]
            draws = [fresh, *self.generator.standard_normal((service.draws, *fresh.shape))]
            runs = np.stack([values, *(location.repairs(scores, x) for x in draws)], axis=-1)
            room += (1 + service.draws) * (ROOM + len(service.inspections) ** 2 // 4)
            # Each run need only last from the earliest that it can start, until it is last looked at.
            times, end = service.inspections, (1 + WIDEST) * service.flights[-1]
            limits = np.tile(np.r_[times[-1], end - times[0], times[-1] - times[: service.draws]] + 2, len(scores.T))
            rows = np.vstack([runs.reshape(len(values), -1), limits])
            plan = self.plan.of_rows(rows, (*location.inputs, limit_input(self.plan)))
            batch = self.runner.run(plan, service.of_repairs, room, runs.shape[-1])
        if np.all(batch.outcomes.status == INVALID):
            raise InputError(f"{'repair' if self.repaired else 'risk'}: every run is {batch.outcomes.commonest_note()}")
        return batch

    def _need(self, scores: Floats, weights: Floats) -> tuple[Floats, bool]:
        """Also narrows each window to suit the risk there. It is final once they have all stopped shrinking."""
        values = self._run(scores).values
        means, flights = values @ weights / len(weights), len(self.service.flights)
        own, total, widths = Figures.of(means, flights), Figures.of(means + self.besides, flights), self.service.widths
        with np.errstate(all="ignore"):  # where others carry most of the risk, a wider window costs little
            folding = np.minimum(own.behind, own.alive / 2) / own.single * (total.single / own.single)
        window = math.sqrt(24 * self.question.smoothing)  # the mean of exp(x) over it is 1 + window^2 / 24
        # A window that has shrunk until it is empty may still reach just over a jump in the risk.
        empty = np.where(widths < WIDEST * self.service.flights, widths / 3, widths)
        fitting = np.where(own.single > 0, window * np.nan_to_num(folding, posinf=1e30), empty)
        suited = np.clip(np.minimum(fitting, WIDEST * self.service.flights), widths / 4, 2 * widths)
        self.service = replace(self.service, widths=np.maximum(suited, 1.0))
        self.again = float(own.found.sum() / ((total.found - own.found).sum() or 1.0))  # of the repairs, found again
        matters = own.single > self.question.floors(means + self.besides)[:flights]
        shrinking = self.question.asked & (fitting < suited / 1.5) & (suited > 1) & matters
        effort = self.question.effort((means + self.besides) * self.location.count, _UNASKED) * self.location.count
        return np.sqrt(effort**2 @ values**2), self.question.lincoln or not shrinking.any()

    @property
    def weight(self) -> float:
        return self.location.count * self.location.probability

    @property
    def runs(self) -> int:
        return self.integral.samples * (2 + self.service.draws if self.repaired else 1)


class Curves(NamedTuple):
    """With a row for each flight, or each inspection."""

    single_flight: Estimate
    cumulative: Estimate
    found: Estimate


def _of_location(cracks: Sequence[_Cracks], question: Question) -> list[Floats]:
    """`Curves`, with a column from all the replicates and then one without each; the risks as ln(1 - p)."""
    location, replicates = cracks[0].location, sum(x.integral.replicates for x in cracks)
    whole = np.sum(replicates, axis=1, keepdims=True)
    means = np.hstack([whole / REPLICATES, np.maximum(whole - replicates, 0) / (REPLICATES - 1)])
    single, failed, alive, _, found = Figures.of(means, len(question.flights))
    if location.repair is None:
        mended = np.vstack([0 * means[:1], found.cumsum(axis=0)])
        alive = alive + mended[np.searchsorted(question.inspections, question.flights)]
    flawed = location.probability / (failed + alive)  # the sum is 1, but for the noise that this takes out
    at_risk = 1.0 if question.lincoln else 1 - location.probability + flawed * (alive + single)
    with np.errstate(divide="ignore", invalid="ignore"):
        risks = np.nan_to_num(flawed * single / at_risk, nan=1.0), np.maximum.accumulate(flawed * failed)
        return [*(location.count * np.log1p(-np.minimum(x, 1.0)) for x in risks), cracks[0].weight * found]


class Fleet:
    """Locations fail independently. If they share their loads, that overstates the chance that at least one does."""

    def __init__(self, locations: Sequence[Location], question: Question, runner: Rounds) -> None:
        self.question, self._cracks = question, list[list[_Cracks]]()
        for place, location in enumerate(locations):
            self._cracks.append(own := [_Cracks(location, question, runner, place, None)])
            if location.repair is not None and np.any(question.inspections < question.flights[-1]):
                own.append(_Cracks(location, question, runner, place, own[0]))
        while self._error() > question.accuracy and (worst := self._noisiest()):
            for cracks in worst:
                cracks.integral.extend(2 * cracks.integral.points)

    def curves(self, only: int | None = None) -> Curves:
        """Of all the locations, or of one."""
        groups = self._cracks if only is None else [self._cracks[only]]
        each = zip(*(_of_location(x, self.question) for x in groups), strict=True)
        single, cumulative, seen = (np.sum(x, axis=0) for x in each)
        columns = -np.expm1(single) + 0.0, -np.expm1(cumulative) + 0.0, seen / sum(x[0].location.count for x in groups)
        samples = min(x[0].integral.samples / x[0].weight for x in groups) / len(groups)
        errors = [x[:, 1:].std(axis=1) * math.sqrt(REPLICATES - 1) for x in columns]
        errors[0] = np.hypot(errors[0], self.question.smoothing / 2 * columns[0][:, 0])
        found = [with_limits(x[:, 0], error, samples) for x, error in zip(columns, errors, strict=True)]
        # Where no run failed, the risk is still no more than that of a failure by some later flight.
        later = np.minimum.accumulate(np.asarray(found[1].high)[::-1])[::-1]
        risks = (x._replace(high=np.where(x.value > 0, x.high, np.minimum(x.high, later))) for x in found[:2])
        return Curves._make([*risks, found[2]])

    def _error(self) -> float:
        """How far the upper limits are above the values: on the whole, or half of the worst if that is more."""
        (single, cumulative, found), asked, near = self.curves(), self.question.asked, self.question.near
        if near is not None:
            errors = _excess(single, near)[asked & (single.low < 2 * near)]
        else:
            errors = np.r_[
                _excess(single, FLOOR)[asked], _excess(cumulative, FLOOR)[asked], _excess(found, FOUND_FLOOR)
            ]
        return max(math.sqrt((errors**2).sum() / max(len(errors), 1)), errors.max(initial=0.0) / 2)

    def _totals(self) -> Floats:
        return np.sum([x.weight * x.integral.replicates.mean(axis=1) for own in self._cracks for x in own], axis=0)

    def _noisiest(self) -> list[_Cracks]:
        """Those that add most to the error, and can still double their runs."""
        effort = self.question.effort(self._totals())
        noise = {
            x: ((effort * x.weight * x.integral.replicates.std(axis=1)) ** 2).sum() for own in self._cracks for x in own
        }
        affordable = (
            x for own in self._cracks for x in own if sum(y.runs for y in own) + x.runs <= self.question.samples
        )
        return [x for x in affordable if noise[x] > 0.3 * max(noise.values())]

    def thinly_sampled(self) -> np.ndarray:
        """For each flight, whether a risk that matters rests on a handful of samples."""
        totals, flights = self._totals(), len(self.question.flights)
        thin = sum(
            x.weight * x.integral.replicates.mean(axis=1) * (x.integral.effective_sizes < _FEW)
            for own in self._cracks
            for x in own
        )
        matters = totals > self.question.floors(totals)
        doubtful = Figures.of(np.where((thin > 0.1 * totals) & matters, 1.0, 0.0), flights)
        return np.logical_or(doubtful.single, doubtful.failed)

    @property
    def method(self) -> str | None:
        return listed(cracks.integral.about_all.method for own in self._cracks for cracks in own)

    def warnings(self) -> Iterator[str]:
        """About the inputs, and about the runs that carry a notable share of the risk in a flight that is asked."""
        asked, totals = self.question.asked, self._totals()
        counted = np.r_[asked, asked, np.zeros(len(totals) - 2 * len(asked), dtype=bool)] & (totals > FLOOR)
        added, of_parts = dict[str, Floats](), dict[str, float]()
        for cracks in (x for own in self._cracks for x in own):
            yield from summary.input_warnings(cracks.location.plan, cracks.integral.about_all)
            for text, (means, share) in cracks.integral.noted().items():
                if cracks.location.rare is not None and detail(text).code == "late-peak":
                    continue  # the risk allows for that peak at any time
                added[text] = added.get(text, 0.0) + cracks.weight * means
                of_parts[text] = max(of_parts.get(text, 0.0), share)
            period, widths = cracks.service.period, cracks.service.widths[asked]
            if (
                period.is_severe
                and not (self.question.lincoln or cracks.repaired)
                and np.any(widths < period.flights / 2)
            ):
                text = (
                    f"the missions repeat only every {period.flights:,.0f} flights, and their severe flights break the "
                    "part; single_flight is a mean over that period, or early in life over a few flights"
                )
                yield warning("severe-flights", text, "either way", None)
        for text, means in added.items():
            yield from weighed(text, (means[counted] / totals[counted]).max(initial=0.0), of_parts[text])


def _excess(estimate: Estimate, floor: float) -> Floats:
    """0 where nothing was found, since more of the same would not help."""
    value, _, high = estimate
    return np.where(value > 0, (high - value) / np.maximum(value, floor), 0.0)
