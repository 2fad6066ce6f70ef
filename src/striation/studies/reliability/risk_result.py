"""The risk of a part through its service, as people and programs get it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import warning
from striation.output.answer import Answer, Rows
from striation.output.display import count, shown_units
from striation.studies.design.inputs import load_input
from striation.studies.execution.lives import Estimate, with_range
from striation.studies.output.risk_plots import plot_risk
from striation.studies.reliability.fleet import FLOOR, Curves
from striation.studies.reliability.importance import CONFIDENCE
from striation.studies.reliability.locations import Location
from striation.studies.reliability.population import detection_rows
from striation.studies.reliability.risk_inputs import FORMS, RiskInputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SHOWN = 20
_LARGE_ERROR = 0.1  # of an upper limit above its value
_NEGLIGIBLE = 1e-9  # an upper limit that nobody would act on
_FEW_SURVIVORS = 1e-3  # a share of the parts below which plain samples hardly meet one


@dataclass(frozen=True, eq=False, repr=False)
class Risk(Answer):
    """The probability of failure in one flight, and by its end. The 95% limits cover the sampling error alone.

    Attributes
    ----------
    case : Case
        The case that was solved.
    form : {"freudenthal", "lincoln"}
        Whether `single_flight` is among the parts that have survived until then, or among all.
    flights : ndarray
        The flights that were asked about.
    single_flight, cumulative : Estimate
        The probability of failure in each of them, and by its end. `cumulative` is the same in both forms.
    hours : ndarray or None
        The same times in hours. This and the next two are None unless the load's missions have hours.
    per_hour : Estimate or None
        `single_flight` over the mean length of a flight.
    inspection_hours : ndarray or None
        `inspections` in hours.
    unit : {"flights", "hours"}
        The unit in which the answer is printed and plotted.
    inspections : ndarray
        The flights after which the parts are inspected, with those that `keep_below` added.
    found : Estimate
        The share of the parts in which each inspection finds a crack, repaired ones included.
    locations : dict of str to dict of str to Estimate
        For each location by name, its own `single_flight`, `cumulative` and `found`. Empty if none were listed.
    runs : int
        The number of lives that it took.
    method : str or None
        The solvers that gave them.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    case: Case = field()
    form: str
    flights: Floats
    single_flight: Estimate
    cumulative: Estimate
    inspections: Floats
    found: Estimate
    locations: dict[str, dict[str, Estimate]]
    runs: int
    method: str | None
    warnings: list[str] = field()
    _inputs: RiskInputs
    _curve: tuple[Floats, Curves]

    _kind = "risk"

    @property
    def unit(self) -> str:
        """The unit in which the answer is printed and plotted."""
        return self._inputs.times.unit

    @property
    def hours(self) -> Floats | None:
        """The times that were asked about, in hours."""
        return self._inputs.times.hours

    @property
    def inspection_hours(self) -> Floats | None:
        """The times of the inspections, in hours."""
        return self._inputs.times.in_hours(self.inspections)

    @property
    def per_hour(self) -> Estimate | None:
        """The risk per flight hour."""
        return self._per_hour(self.single_flight)

    def _per_hour(self, single: Estimate) -> Estimate | None:
        hours = self._inputs.times.hours_a_flight
        return None if hours is None else Estimate(*(part / hours for part in single))

    def _highest(self) -> tuple[int, Estimate]:
        """The worst flight up to the last that was asked about, which may lie between them."""
        flights, curves = self._curve
        place = np.where(flights <= self.flights.max(), curves.single_flight.value, -1).argmax()
        return int(flights[place]), _at(curves.single_flight, place)

    def _hours_json(self) -> dict[str, Any]:
        if self.hours is None or self.inspection_hours is None or self.per_hour is None:
            return dict.fromkeys(("hours", "inspection_hours", "per_hour", "per_hour_low", "per_hour_high"))
        times = {"hours": self.hours.tolist(), "inspection_hours": self.inspection_hours.tolist()}
        return times | _lists({"per_hour": self.per_hour})

    def _json(self) -> dict[str, Any]:
        flight, highest = self._highest()
        return {
            "form": self.form,
            "unit": self.unit,
            "flights": self.flights.astype(int).tolist(),
            "inspections": self.inspections.astype(int).tolist(),
            **_lists({name: getattr(self, name) for name in Curves._fields}),
            **self._hours_json(),
            "highest": {"flight": flight, **highest._asdict()},
            "keep_below": self._inputs.limit,
            "locations": [{"name": name, **_lists(curves)} for name, curves in self.locations.items()],
            "runs": self.runs,
            "method": self.method,
            "seed": self._inputs.seed,
        }

    def _setup_rows(self) -> Iterator[tuple[str, str]]:
        inputs = self._inputs
        if not self.locations:
            yield from inputs.locations[0].plan.describe(samples=False)
        for location in inputs.locations[:_MOST_SHOWN]:
            for name, text in _location_rows(location, self.inspections):
                yield (f"{location.name}: {name}" if self.locations else name), text
        yield "single-flight form", FORMS[self.form]
        if "flights" not in describe(self.case).load.flight_units:
            yield "a flight", "one block of the load"
        if inputs.times.hours_a_flight is not None:
            yield "a flight", f"{count(inputs.times.hours_a_flight)} hours on average"
        yield "sampling", f"{self.runs:,} runs, seed {inputs.seed}; {CONFIDENCE:.0%} limits in brackets"
        if self.method:
            yield "method", self.method
        if inputs.limit is not None:
            yield "schedule", f"{len(self.inspections)} inspections, for a single-flight risk below {inputs.limit:g}"

    def _risks(self, single: Estimate, cumulative: Estimate, place: int) -> str:
        text = f"single {with_range(_at(single, place))}"
        if per_hour := self._per_hour(_at(single, place)):
            text += f", or {per_hour.value:.3g} per hour"
        return f"{text}, cumulative {with_range(_at(cumulative, place))}"

    def _asked(self, place: int) -> str:
        return self._inputs.times.show(self.flights[place], None if self.hours is None else self.hours[place])

    def _rows(self) -> Rows:
        times = self._inputs.times
        rows = list(self._setup_rows())
        for place in np.unique(np.linspace(0, len(self.flights) - 1, _MOST_SHOWN).round().astype(int)):
            rows.append((self._asked(place), self._risks(self.single_flight, self.cumulative, place)))
        flight, highest = self._highest()
        rows.append(("highest single", f"{with_range(highest)}, at {times.show(flight)}"))
        for place, inspection in enumerate(self.inspections):
            name = f"found after {times.show(inspection)}" if inspection else "found before service"
            rows.append((name, with_range(_at(self.found, place))))
        last = int(self.flights.argmax())
        ranked = sorted(self.locations.items(), key=lambda pair: -_at(pair[1]["cumulative"], last).value)
        for name, curves in ranked[:_MOST_SHOWN]:
            risks = self._risks(curves["single_flight"], curves["cumulative"], last)
            rows.append((f"at {name}", f"{self._asked(last)}: {risks}"))
        return rows

    def _draw(self, path: PathLike | None) -> "Figure":
        flights, (single, cumulative, _) = self._curve
        times = self._inputs.times
        limit = self._inputs.limit
        if self.unit == "hours" and times.hours_a_flight is not None:
            single = Estimate(*(part / times.hours_a_flight for part in single))
            limit = limit and limit / times.hours_a_flight
        moments, inspections = (times.clock.convert(x, "flights", times.unit) for x in (flights, self.inspections))
        return plot_risk(moments, times.unit, single, cumulative, inspections, self.form, limit, path)


def _at(estimate: Estimate, place: int | np.integer) -> Estimate:
    return Estimate(*(float(np.asarray(part)[place]) for part in estimate))


def _lists(curves: dict[str, Estimate]) -> dict[str, list[float]]:
    ends = "", "_low", "_high"
    return {name + end: np.asarray(x).tolist() for name in curves for end, x in zip(ends, curves[name], strict=True)}


def _location_rows(location: Location, inspections: Floats) -> Iterator[tuple[str, str]]:
    case = location.plan.case
    if location.peak is None:
        yield "peak load", "none beyond the case's own load"
    else:
        unit = load_input(case).shown(case)
        text = location.peak.distribution.describe(unit)
        if location.peak.usual is not None:
            text += f", times the part's highest load over {unit.show(location.peak.usual)}"
        yield "peak load", text
    if location.rare is not None:
        yield "rare loads", f"{location.rare.describe(case)}; each aircraft meets them at a time of its own"
    if not len(inspections):
        return
    length = shown_units(case).length
    yield from detection_rows(location.detections_at(inspections), location.tip, length)
    yield "repair", f"a: {location.repair.describe(length)}" if location.repair else "perfect"


def sampling_warnings(
    inputs: RiskInputs, flights: Floats, curves: Curves, thin: np.ndarray, prefix: str
) -> Iterator[str]:
    """Of the flights that were asked about."""
    show = inputs.times.show
    value, _, high = np.array([curves.single_flight, curves.cumulative]).swapaxes(0, 1)
    errors = np.where((value > 0) & (high > FLOOR), high / np.maximum(value, 1e-300) - 1, 0.0).max(axis=0)
    if (doubtful := (errors > _LARGE_ERROR) | thin).any():
        worst = np.where(doubtful, errors, -1).argmax()
        text = (
            f"the risk has not converged in {np.count_nonzero(doubtful):,} of the flights: at {show(flights[worst])} "
            f"it may be {1 + errors[worst]:.2f} times as high, or more; raise {prefix}samples"
        )
        yield warning("not-converged", text, "long", None)
    if (unseen := ((value == 0) & (high > _NEGLIGIBLE)).any(axis=0)).any():
        text = (
            f"no run failed in {np.count_nonzero(unseen):,} of the flights, up to {show(flights[unseen].max())}, "
            "though the search went far into the tails; only the upper limit is known there"
        )
        yield warning("no-failure-found", text, "long", None)
    if inputs.form == "freudenthal" and (late := 1 - value[1] < _FEW_SURVIVORS).any():
        text = (
            f"{prefix}flights: nearly every part has failed by {show(flights[late][0])}. From then on the "
            "single-flight risk is that of the few survivors, and may be far out; go by the cumulative one"
        )
        yield warning("few-survivors", text, "either way", None)
    if inputs.limit is not None and (above := value[0] > inputs.limit).any():
        text = f"a check of the schedule puts {show(flights[above][0])} above the limit; raise {prefix}samples"
        yield warning("above-the-limit", text, "long", None)
