"""The fewest inspections that keep the single-flight risk below a limit.

Each comes as late as the limit allows. A later inspection meets larger cracks and leaves younger repairs, so it does
at least as much for every flight after it; no schedule can therefore get further with as many.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.studies.execution.rounds import Rounds
from striation.studies.reliability.fleet import Fleet, Question
from striation.studies.reliability.grids import between, curve_flights
from striation.studies.reliability.locations import Location

_MOST = 60  # inspections
_SHORTEST = 1 / 500  # interval, as a share of the whole life
_POINTS = 20
_STEEP, _CLOSE = 4.0, 0.004  # a rise in risk between two points, and a gap between them as a share of the interval


class _Crossing(NamedTuple):
    """The last flight within the limit, and the flights on either side at which the risk was worked out."""

    last_safe: float
    before: float
    after: float
    is_steep: bool


def _crossing(
    locations: Sequence[Location], question: Question, start: float, end: float, runner: Rounds
) -> _Crossing | None:
    """Where the risk first may be above the limit after `start`, by its upper confidence limit."""
    assert question.near is not None
    allowed = question.near / (1 + question.accuracy)  # the margin is for the noise of the check that follows
    inspections = question.inspections[question.inspections < end]
    ahead = curve_flights(start, end, inspections, _POINTS)
    flights = np.union1d(ahead, inspections[inspections > 0])
    question = question._replace(flights=flights, asked=flights > start, inspections=inspections)
    risk = Fleet(locations, question, runner).curves().single_flight
    risk = risk._replace(high=np.where(risk.value > 0, risk.high, 0.0))
    high = np.asarray(risk.high)[question.asked]
    if not np.any(high > allowed):
        return None
    if not (place := int(np.argmax(high > allowed))):
        return _Crossing(start, start, start + 1, False)
    before, after = map(float, ahead[place - 1 : place + 1])
    within = np.unique(np.ceil(np.linspace(before, after, 200)))
    safe = np.asarray(between(flights, risk, inspections, within).high) <= allowed
    return _Crossing(
        float(within[max(int(safe.argmin()) - 1, 0)]), before, after, high[place] > _STEEP * high[place - 1]
    )


def fewest_inspections(
    locations: Sequence[Location], question: Question, limit: float, label: str, runner: Rounds
) -> Floats:
    """The question's own inspections, and as few more as keep the risk below the limit up to its last flight."""
    life = span = float(question.flights[question.asked][-1])
    question, start, last, step = question._replace(near=limit), 0.0, 0.0, 0
    while start < life:
        end, step = min(life, start + span), step + 1
        found = _crossing(locations, question._replace(seed=(*question.seed, step)), start, end, runner)
        if found is None:
            start, span = end, 2 * span
            continue
        close = np.ceil(_CLOSE * (found.after - last))
        if found.is_steep and found.after - found.before > close:  # the risk may jump anywhere between the two
            start, span = found.before, found.after - found.before
            continue
        flight = max(found.before - close, last) if found.is_steep else found.last_safe
        _refuse_if_hopeless(question.inspections, flight, last, life, f"{label}: {limit:g} cannot be kept")
        question = question._replace(inspections=np.union1d(question.inspections, [flight]))
        # The next interval is likely to be much like this one. An inspection before service tells nothing of it.
        span = float(np.ceil(1.5 * (flight - last))) or life
        start = last = flight
    return question.inspections


def _refuse_if_hopeless(inspections: Floats, next_one: float, last: float, life: float, start: str) -> None:
    advice = "inspections do not find what fails; improve the detection, the repair or the part"
    if next_one == 0 and next_one in inspections:
        raise InputError(f"{start}: the risk is above it in the first flight, even with an inspection before service")
    if next_one in inspections or (last and next_one - last < _SHORTEST * life):
        raise InputError(
            f"{start}: the risk is above it in flight {next_one + 1:,.0f}, just after an inspection; {advice}"
        )
    if len(inspections) >= _MOST:
        raise InputError(f"{start}: {_MOST} inspections reach only flight {next_one:,.0f}; {advice}")
