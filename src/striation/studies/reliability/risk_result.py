"""The risk of a part through its service, as people and programs get it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import warning
from striation.output.answer import Answer, Rows
from striation.output.display import shown_units
from striation.studies.design.inputs import load_input
from striation.studies.execution.lives import Estimate, with_range
from striation.studies.output.risk_plots import plot_risk
from striation.studies.reliability.fleet import FLOOR, Curves
from striation.studies.reliability.importance import CONFIDENCE
from striation.studies.reliability.locations import Location

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMS = {
    "freudenthal": "Freudenthal's: of the parts that have survived until then",
    "lincoln": "Lincoln's: of all the parts, as if none had failed before",
}
_MOST_SHOWN, _LARGE_ERROR, _NEGLIGIBLE = 20, 0.1, 1e-9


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
    inspections : ndarray
        The flights after which the parts are inspected, with those that `keep_below` added.
    found : Estimate
        The share of the parts in which each inspection finds a crack, repaired ones included.
    locations : dict of str to dict of str to Estimate
        For each location by name, its own `single_flight`, `cumulative` and `found`. Empty if none were listed.
    runs : int
        The number of lives that it took.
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
    warnings: list[str] = field()
    _places: Sequence[Location]
    _curve: tuple[Floats, Curves]
    _limit: float | None
    _seed: int

    _kind = "risk"

    def _highest(self) -> tuple[int, Estimate]:
        """The worst flight up to the last that was asked about, which may lie between them."""
        flights, curves = self._curve
        place = np.where(flights <= self.flights.max(), curves.single_flight.value, -1).argmax()
        return int(flights[place]), _at(curves.single_flight, place)

    def _json(self) -> dict[str, Any]:
        flight, highest = self._highest()
        return {
            "form": self.form,
            "flights": self.flights.astype(int).tolist(),
            "inspections": self.inspections.astype(int).tolist(),
            **_lists({name: getattr(self, name) for name in Curves._fields}),
            "highest": {"flight": flight, **highest._asdict()},
            "keep_below": self._limit,
            "locations": [{"name": name, **_lists(curves)} for name, curves in self.locations.items()],
            "runs": self.runs,
            "seed": self._seed,
        }

    def _rows(self) -> Rows:
        rows = [] if self.locations else list(_inputs(self._places[0], bool(len(self.inspections))))
        rows.append(("single-flight form", FORMS[self.form]))
        if "flights" not in describe(self.case).load.flight_units:
            rows.append(("a flight", "one block of the load"))
        rows.append(("sampling", f"{self.runs:,} runs, seed {self._seed}; {CONFIDENCE:.0%} limits in brackets"))
        if self._limit is not None:
            rows.append(
                ("schedule", f"{len(self.inspections)} inspections, for a single-flight risk below {self._limit:g}")
            )
        shown = np.unique(np.linspace(0, len(self.flights) - 1, _MOST_SHOWN).round().astype(int))
        for k in shown:
            single, cumulative = with_range(_at(self.single_flight, k)), with_range(_at(self.cumulative, k))
            rows.append((f"flight {self.flights[k]:,.0f}", f"single {single}, cumulative {cumulative}"))
        flight, highest = self._highest()
        rows.append(("highest single", f"{with_range(highest)}, in flight {flight:,}"))
        rows += [(f"found after {x:,.0f}", with_range(_at(self.found, k))) for k, x in enumerate(self.inspections)]
        last = int(self.flights.argmax())
        ranked = sorted(self.locations.items(), key=lambda pair: -_at(pair[1]["cumulative"], last).value)
        for name, curves in ranked[:_MOST_SHOWN]:
            single, cumulative = (with_range(_at(curves[x], last)) for x in Curves._fields[:2])
            rows.append((f"at {name}", f"flight {self.flights[last]:,.0f}: single {single}, cumulative {cumulative}"))
        return rows

    def _draw(self, path: PathLike | None) -> "Figure":
        flights, (single, cumulative, _) = self._curve
        return plot_risk(flights, single, cumulative, self.inspections, self.form, self._limit, path)


def _at(estimate: Estimate, place: int | np.integer) -> Estimate:
    return Estimate(*(float(np.asarray(part)[place]) for part in estimate))


def _lists(curves: dict[str, Estimate]) -> dict[str, list[float]]:
    ends = "", "_low", "_high"
    return {name + end: np.asarray(x).tolist() for name in curves for end, x in zip(ends, curves[name], strict=True)}


def _inputs(location: Location, inspected: bool) -> Iterator[tuple[str, str]]:
    case, peak = location.plan.case, location.peak
    yield from location.plan.describe(samples=False)
    if peak is None:
        yield "peak load", "none beyond the case's own load"
    else:
        yield (
            "peak load",
            peak.distribution.describe(load_input(case).shown(case)) + ", with the load" * bool(peak.usual),
        )
    if inspected and location.detection:
        length = shown_units(case).length
        yield f"detection of {location.tip}", location.detection.describe(length)
        yield "repair", f"a: {location.repair.describe(length)}" if location.repair else "perfect"


def sampling_warnings(flights: Floats, curves: Curves, thin: np.ndarray, limit: float | None) -> Iterator[str]:
    """Of the flights that were asked about."""
    value, _, high = np.array([curves.single_flight, curves.cumulative]).swapaxes(0, 1)
    errors = np.where((value > 0) & (high > FLOOR), high / np.maximum(value, 1e-300) - 1, 0.0).max(axis=0)
    if (doubtful := (errors > _LARGE_ERROR) | thin).any():
        worst = np.where(doubtful, errors, -1).argmax()
        text = (
            f"the risk has not converged in {np.count_nonzero(doubtful):,} of the flights: in flight "
            f"{flights[worst]:,.0f} it may be {1 + errors[worst]:.2f} times as high, or more; raise samples"
        )
        yield warning("not-converged", text, "long", None)
    if (unseen := ((value == 0) & (high > _NEGLIGIBLE)).any(axis=0)).any():
        text = (
            f"no run failed in {np.count_nonzero(unseen):,} of the flights, up to {flights[unseen].max():,.0f}, "
            "though the search went far into the tails; only the upper limit is known there"
        )
        yield warning("no-failure-found", text, "long", None)
    if limit is not None and (above := value[0] > limit).any():
        text = f"a check of the schedule puts flight {flights[above][0]:,.0f} above the limit; raise samples"
        yield warning("above-the-limit", text, "long", None)
