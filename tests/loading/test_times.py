"""Times with units. Every expected value is counted from the missions below."""

import numpy as np
import pint
import pytest

from striation.core.warning import detail
from striation.errors import InputError
from striation.loading.clock import Clock
from striation.loading.times import read_time, read_times

# A block is a flight of 10 cycles in 1 hour, then one of 30 cycles in 5 hours.
LANDINGS = {"cycles": [0, 10, 40], "blocks": [0, 0.5, 1], "flights": [0, 1, 2], "hours": [0, 1, 6]}
MISSIONS = Clock(
    {unit: times[-1] for unit, times in LANDINGS.items()},
    {unit: np.array(times, dtype=float) for unit, times in LANDINGS.items()},
    ("flights", "hours"),
)
PLAIN = Clock.without_missions(51.0)
Quantity = pint.UnitRegistry().Quantity


@pytest.mark.parametrize(
    ("given", "cycles"),
    [
        ("600 hours", 4000),
        ("601 h", 4010),
        ("600 Flight-Hours", 4000),
        ("3 flights", 50),
        ("2e6 cycles", 2e6),
        ("40 blocks", 1600),
        (Quantity(600, "hour"), 4000),
        (Quantity(360, "minute"), 40),
        (Quantity(70, "cycle"), 70),
        (Quantity(np.array([6.0, 12.0]), "hour"), [40, 80]),
        (["6 hours", "4 flights", Quantity(18, "hour"), "4 blocks"], [40, 80, 120, 160]),
        (np.array(["6 hours", "4 flights"]), [40, 80]),
    ],
)
def test_a_time_with_a_unit_is_converted_by_the_missions_and_does_not_warn(given, cycles):
    times = read_times(given, MISSIONS, "at", bare="cycles")
    assert times.told_in("cycles").tolist() == pytest.approx(cycles)
    assert times.warnings == ()


def test_the_answer_is_in_the_chosen_unit_or_else_in_that_of_the_first_time():
    assert read_times(["6 hours", "4 flights"], MISSIONS, "at", bare="cycles").unit == "hours"
    chosen = read_times(["6 hours", 7], MISSIONS, "at", bare="cycles", unit="flights")
    assert (chosen.values.tolist(), chosen.unit, chosen.warnings) == ([2, 7], "flights", ())
    assert read_time("3 blocks", MISSIONS, "at", bare="cycles")[:2] == (6, "flights")
    assert read_time("3 flights", PLAIN, "at", bare="cycles")[:2] == (153, "cycles")


@pytest.mark.parametrize("given", [4000, "4000", [4000, 5000], ["1 cycle", 4000], np.array([0, 4000])])
def test_a_bare_time_keeps_its_meaning_and_warns_under_missions_only(given):
    times = read_times(given, MISSIONS, "at", bare="cycles")
    assert 4000 in times.values
    (text,) = times.warnings
    assert detail(text).code == "bare-time"
    assert text.startswith("at: 4000 has no unit, and is taken as cycles, which is 600 hours")
    assert read_times(given, PLAIN, "at", bare="cycles").warnings == ()


def test_bare_numbers_are_converted_when_the_first_time_has_another_unit():
    assert read_times(["6 hours", 4], MISSIONS, "at", bare="flights").values.tolist() == [6, 12]


@pytest.mark.parametrize(
    ("given", "clock", "cause"),
    [
        ("8000 hours", PLAIN, "needs load.missions"),
        ("3 years", MISSIONS, "no unit of time in service"),
        (Quantity(3, "mm"), MISSIONS, "no unit of time in service"),
        (np.timedelta64(3, "h"), MISSIONS, "not dates"),
        ("8,000 hours", MISSIONS, "comma"),
        ("-5 hours", MISSIONS, "above 0"),
        (["5 hours"], MISSIONS, "not a list"),
        (None, MISSIONS, "must be a number"),
    ],
)
def test_a_bad_time_is_refused_with_its_key_and_cause(given, clock, cause):
    with pytest.raises(InputError, match=f"^life: .*{cause}"):
        read_time(given, clock, "life", bare="cycles")
