"""Times as users give them: "8000 hours", "3000 flights", "2e6 cycles", "40 blocks", pint times, or bare numbers."""

from typing import Any, NamedTuple

import numpy as np

from striation.arguments import numbers
from striation.core.arrays import Floats
from striation.core.quantities import split_quantity
from striation.core.warning import warning
from striation.errors import InputError, blaming
from striation.fields import Number
from striation.loading.clock import Clock, TimeUnit

FROM_ZERO = Number(least=0)
ABOVE_ZERO = Number(above=0)

# Each spelling, with its unit and its size in that unit. Days and years are left out: they are calendar time,
# and nothing in a case says how many hours are flown in one.
_SPELLINGS: dict[str, tuple[TimeUnit, float]] = {
    **dict.fromkeys(("cycles", "cycle", "turn"), ("cycles", 1.0)),  # pint calls a cycle a turn
    **dict.fromkeys(("blocks", "block"), ("blocks", 1.0)),
    **dict.fromkeys(("flights", "flight"), ("flights", 1.0)),
    **dict.fromkeys(("hours", "hour", "hrs", "hr", "h", "flight hours", "flight hour", "fh"), ("hours", 1.0)),
    **dict.fromkeys(("minutes", "minute", "min"), ("hours", 1 / 60)),
    **dict.fromkeys(("seconds", "second", "s"), ("hours", 1 / 3600)),
}


class Times(NamedTuple):
    """One time (an array without an axis) or a flat list of them, all in `unit`."""

    values: Floats
    unit: TimeUnit
    warnings: tuple[str, ...]
    clock: Clock
    converted: bool = False
    """Whether any of them was given in another unit."""

    def told_in(self, unit: TimeUnit) -> Floats:
        """The same moments in another unit that the clock has."""
        return self.clock.convert(self.values, self.unit, unit)


def read_times(
    given: object, clock: Clock, label: str, *, bare: TimeUnit, unit: TimeUnit | None = None, kind: Number = FROM_ZERO
) -> Times:
    """One time or a list of them. `label` names the key or argument in errors and warnings.

    `unit` is the user's own choice of a unit, if there is one: it holds for bare numbers, and for the answer.
    Without it, bare numbers are in `bare`, with a warning if the load has missions, and the answer is in the unit of
    the first time. That is always `bare`, cycles, or one of the clock's `flight_units`.
    """
    with blaming(label):
        amounts, typed_units = _split(given)
    values = numbers(amounts, kind, label)
    units = [typed or unit or bare for typed in typed_units]
    if "hours" in units and "hours" not in clock.period:
        raise InputError(f"{label}: a time in hours needs load.missions, each with its hours; give cycles or blocks")
    told_in = unit or _unit_of_answer(units[0], bare, clock)
    converted = values
    for each in set(units) - {told_in}:
        is_in_it = np.reshape([own == each for own in units], values.shape)
        converted = np.where(is_in_it, clock.convert(values, each, told_in), converted)
    is_bare = np.broadcast_to([typed is None for typed in typed_units], values.size)
    guessed = values.ravel()[is_bare & (values.ravel() != 0)]  # 0 is the same moment in every unit
    warnings: tuple[str, ...] = ()
    if unit is None and clock.flight_units and len(guessed):
        warnings = (_bare_time(float(guessed[0]), bare, clock, label),)
    return Times(converted, told_in, warnings, clock, set(units) != {told_in})


def read_time(
    given: object, clock: Clock, label: str, *, bare: TimeUnit, unit: TimeUnit | None = None, kind: Number = ABOVE_ZERO
) -> Times:
    """As `read_times`, where a list will not do."""
    times = read_times(given, clock, label, bare=bare, unit=unit, kind=kind)
    only_time(times.values, label)
    return times


def only_time(times: Floats, label: str) -> float:
    """The one time that was given. A list is refused."""
    if times.ndim:
        raise InputError(f'{label}: must be a number or one time, such as "2e6 cycles", not a list')
    return float(times)


def _split(given: Any) -> tuple[object, list[TimeUnit | None]]:
    """The numbers, and the unit of each: None for a bare one. Numbers that are all bare have a single None."""
    if not _is_quantity(given) and hasattr(given, "dtype") and given.dtype.kind in "mM":
        raise ValueError('must be times in service, such as "8000 hours", not dates or spans of the calendar')
    if _is_quantity(given):
        unit, size = _unit_named(f"{given.units:D}")
        amounts = np.asarray(given.magnitude) * size
        return amounts, [unit] * max(amounts.size, 1)
    if isinstance(given, str):
        amount, name = split_quantity(given)
        if not name:
            return amount, [None]
        unit, size = _unit_named(name)
        return amount * size, [unit]
    if _lists_units(given):
        parts = [_split(entry) for entry in given]
        return [amount for amount, _ in parts], [units[0] for _, units in parts]
    return given, [None]


def _is_quantity(given: object) -> bool:
    return hasattr(given, "magnitude") and hasattr(given, "units")


def _lists_units(given: Any) -> bool:
    is_array_of_objects = getattr(given, "ndim", 0) == 1 and given.dtype.kind in "OU"
    if not (isinstance(given, list | tuple) or is_array_of_objects):
        return False
    return any(isinstance(entry, str) or _is_quantity(entry) for entry in given)


def _unit_named(name: str) -> tuple[TimeUnit, float]:
    spelling = " ".join(name.lower().replace("-", " ").split())
    if spelling not in _SPELLINGS:
        raise ValueError(f"'{name}' is no unit of time in service; give cycles, blocks, flights or hours")
    return _SPELLINGS[spelling]


def _unit_of_answer(typed: TimeUnit, bare: TimeUnit, clock: Clock) -> TimeUnit:
    """Lives are not kept in blocks, nor in flights without missions."""
    if typed in (bare, "cycles", *clock.flight_units):
        return typed
    if clock.flight_units:
        return "flights"  # a block of missions is a whole number of them
    return bare


def _bare_time(value: float, bare: TimeUnit, clock: Clock, label: str) -> str:
    other = next(unit for unit in (*reversed(clock.flight_units), "cycles") if unit != bare)
    same = float(clock.convert(value, bare, other))
    text = (
        f"{label}: {value:.10g} has no unit, and is taken as {bare}, which is {same:.5g} {other} of these missions; "
        f'write "{value:.10g} {bare}" or "{value:.10g} {other}" to say which you mean'
    )
    return warning("bare-time", text, "either way", None)
