"""The times of a `[risk]` table. The risk is worked out in whole flights, and is told in flights or in hours."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from striation.arguments import PROBABILITY, number
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import Number
from striation.loading.clock import Clock
from striation.loading.times import ABOVE_ZERO, FROM_ZERO, Times, read_times
from striation.output.display import count
from striation.solver.spectrum import clock_of
from striation.studies.design.plan import Plan
from striation.studies.reliability.population import is_empty

RiskUnit = Literal["flights", "hours"]
_MOST_FLIGHTS = 1e15  # a float holds every whole number up to here
_MOST_INSPECTIONS = 200
_ROUNDING = 1e-12  # a time this close to a landing is that landing
_LIMIT = re.compile(r"\s*([\d.eE+-]+)\s*(?:(?:per|/)\s*(flight|hour|flight[ -]hour))?\s*")


class ServiceTimes(NamedTuple):
    """The flights that are asked about, and those after which the parts are inspected."""

    flights: Floats
    hours: Floats | None
    """The same times as `flights`, before they were rounded; None if the load has no hours."""
    inspections: Floats
    unit: RiskUnit
    """The one in which people are told."""
    clock: Clock
    warnings: tuple[str, ...]

    @property
    def hours_a_flight(self) -> float | None:
        """The mean over the missions."""
        if self.hours is None:
            return None
        return float(self.clock.period["hours"] / self.clock.period["flights"])

    def in_hours(self, flights: Floats) -> Floats | None:
        """When these flights end."""
        return None if self.hours is None else self.clock.convert(flights, "flights", "hours")

    def show(self, flight: float, hours: float | None = None) -> str:
        """A flight for people, with `hours` in place of the time at which it ends."""
        if self.hours is None:
            return f"flight {flight:,.0f}"
        if hours is None:
            hours = float(self.clock.convert(flight, "flights", "hours"))
        if self.unit == "hours":
            return f"{count(hours)} hours (flight {flight:,.0f})"
        return f"flight {flight:,.0f} ({count(hours)} hours)"


def _read_unit(given: object, clock: Clock, label: str) -> RiskUnit | None:
    if given is None:
        return None
    if given == "flights":
        return "flights"
    if given != "hours":
        raise InputError(f"{label}: must be 'flights' or 'hours', not {given!r}")
    if "hours" not in clock.flight_units:
        raise InputError(f"{label}: 'hours' needs load.missions, each with its hours")
    return "hours"


def _has_unit(given: Any) -> bool:
    if isinstance(given, str) or hasattr(given, "units"):
        return True
    return np.iterable(given) and any(map(_has_unit, given))


def _read_flights(given: object, clock: Clock, label: str, unit: RiskUnit | None, kind: Number) -> Times:
    """Bare flights must be whole, since a fraction hints at another unit."""
    times = read_times(given, clock, label, bare="flights", unit=unit, kind=kind)
    if np.any(times.told_in("flights") > _MOST_FLIGHTS):
        raise InputError(f"{label}: must be at most {_MOST_FLIGHTS:g} flights")
    if times.unit == "flights" and np.any(times.values % 1) and not _has_unit(given):
        raise InputError(f'{label}: needs whole numbers of flights, or times with their unit, as in "8000 hours"')
    return times


def read_service_times(case: Case, keys: Mapping[str, Any], prefix: str) -> ServiceTimes:
    """A time that is asked about stands for the flight in which it falls. An inspection follows the last before it."""
    clock = clock_of(describe(case))
    unit = _read_unit(keys.get("unit"), clock, f"{prefix}unit")
    if keys.get("flights") is None:
        raise InputError(f"{prefix}flights: this key is required")
    asked = _read_flights(keys["flights"], clock, f"{prefix}flights", unit, ABOVE_ZERO)
    flights = np.ceil(np.atleast_1d(asked.told_in("flights")) * (1 - _ROUNDING))
    warnings = asked.warnings
    inspections = np.empty(0)
    if not is_empty(keys.get("inspections")):
        label = f"{prefix}inspections"
        inspected = _read_flights(keys["inspections"], clock, label, unit, FROM_ZERO)
        inspections = np.floor(np.atleast_1d(inspected.told_in("flights")) * (1 + _ROUNDING))
        if np.any(np.diff(inspections) <= 0) or len(inspections) > _MOST_INSPECTIONS:
            raise InputError(f"{label}: must be at most {_MOST_INSPECTIONS} flights, each later than the last")
        warnings += inspected.warnings
    hours = np.atleast_1d(asked.told_in("hours")) if "hours" in clock.flight_units else None
    return ServiceTimes(flights, hours, inspections, "hours" if asked.unit == "hours" else "flights", clock, warnings)


def read_limit(given: object, times: ServiceTimes, label: str) -> float | None:
    """The risk in one flight, from a number, "1e-7 per flight" or "1e-9 per hour"."""
    if given is None:
        return None
    if not isinstance(given, str):
        return number(given, PROBABILITY, label)
    parts = _LIMIT.fullmatch(given.lower())
    try:
        risk = float(parts[1] if parts else given)
    except ValueError:
        raise InputError(f'{label}: must be a risk in one flight, such as 1e-7, or else "1e-9 per hour"') from None
    if parts and parts[2] not in (None, "flight"):
        if times.hours_a_flight is None:
            raise InputError(f"{label}: a risk per hour needs load.missions, each with its hours")
        risk *= times.hours_a_flight
    return number(risk, PROBABILITY, label)


def clock_warnings(plan: Plan, times: ServiceTimes) -> Iterator[str]:
    """Where the parts' flights differ in length, which one scale of hours cannot show."""
    if times.hours_a_flight is None:
        return
    own = clock_of(describe(plan.case))
    mix = [x.path for x in plan.random if x.steps[:2] == ("load", "missions") and x.steps[-1] in ("hours", "flights")]
    if mix:
        cause = f"{mix[0]}: is random"
    elif "hours" in own.period and not np.isclose(own.period["hours"] / own.period["flights"], times.hours_a_flight):
        cause = "locations: the flights of one are longer or shorter than the main case's"
    else:
        return
    text = f"{cause}, but the risk is worked out in flights, and each is taken as {times.hours_a_flight:.4g} hours"
    yield warning("hours-a-flight", text, "either way", None)
