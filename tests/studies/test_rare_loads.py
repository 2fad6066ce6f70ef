"""Each aircraft meets a rare load at a time of its own.

The crack grows as a0 exp(rate n). It is critical for the rare load from a normally distributed flight on, and then
waits for it for an even share of its period, unless the usual load breaks it first.
"""

import math

import numpy as np
import pytest
from risk_cases import FLAW, codes, exponential, near
from scipy import stats

import striation as st

RATE, PERIOD, TOUGHNESS = 2e-3, 400, 35.0
RANDOM = {"crack": FLAW}
ROWS = [[1, 0, 1], [1.3, 0, 1 / PERIOD]]
USUAL = {"rows": [[1, 0, 1]], "scale": 100}
LOADS = {
    "rows": {"rows": ROWS, "scale": 100},
    "mixed": {"rows": ROWS, "scale": 100, "mixed": True},
    "a row of a mission": {"missions": [{"rows": ROWS, "scale": 100}]},
    "a mission": {"missions": [USUAL | {"flights": PERIOD - 1}, USUAL | {"scale": 130}]},
    "a mission that comes first": {"missions": [USUAL | {"scale": 130}, USUAL | {"flights": PERIOD - 1}]},
}
KEYS = {"unit": "flights", "peak_load": "none", "workers": 1}


def panel(load, **tables):
    return exponential(RATE, load=load, material={"toughness": TOUGHNESS}, stop=None).replace(**tables)


def critical_from(stress, load):
    """A rare row comes on top of the usual cycle, and a rare mission in its place."""
    size = (TOUGHNESS / stress) ** 2 / math.pi
    replaced = len(load.get("missions", ())) > 1
    rate = RATE * (1 + (1.3**2 - replaced) / PERIOD)
    return stats.norm(math.log(size / 1e-4) / rate, 0.6 / rate)


def failed_by(flight, load):
    """By quadrature over the wait. The usual load breaks the part 260 flights after the rare one could."""
    longest = critical_from(100, load).mean() - critical_from(130, load).mean()
    waits = np.minimum((np.arange(4000) + 0.5) / 4000 * PERIOD, longest)
    return critical_from(130, load).cdf(flight - waits).mean()


@pytest.mark.parametrize("load", LOADS.values(), ids=LOADS)
def test_before_at_and_after_the_flight_in_which_the_run_meets_it(load):
    flights = [1400, 1600, 1610, 2300]
    found = st.risk(panel(load), RANDOM, flights, samples=1, **KEYS)
    before, after = (np.array([failed_by(n - back, load) for n in flights]) for back in (1, 0))
    assert found.single_flight.value == near((after - before) / (1 - before), rel=0.05)
    assert found.cumulative.value == near(after, rel=0.05)
    assert "rare loads" in repr(found) and not codes(found) & {"rare-load", "severe-flights", "late-peak"}


def test_lincolns_form():
    found = st.risk(panel(LOADS["rows"]), RANDOM, 1400, form="lincoln", samples=1, **KEYS)
    broken, critical = (critical_from(stress, LOADS["rows"]).cdf(1400) for stress in (100, 130))
    assert found.single_flight.value == near([broken + (critical - broken) / PERIOD], rel=0.05)


@pytest.mark.parametrize("name", ["rows", "a mission"])
def test_failure_by(name):
    found = st.failure_by(panel(LOADS[name]), RANDOM, "1550 flights", samples=10_000, workers=1)
    assert found.value == near(failed_by(1550, LOADS[name]), rel=0.05)


def test_an_arrested_crack_meets_two_rare_levels():
    """Its strength is 150 MPa, so the flights of 160 and of 200 MPa break it, and those of 140 do not."""
    load = {"rows": [[1, 0, 1], [1.4, 0, 1e-3], [1.6, 0, 1e-4], [2, 0, 5e-5]], "scale": 100}
    material = {"toughness": 150 * math.sqrt(math.pi * 1e-4)}
    case = panel(load, law=st.Paris(C=1e-10, m=3, threshold=10), material=material)
    found = st.risk(case, {}, [1, 1000], **KEYS)
    assert found.cumulative.value == near([1.5e-4, 0.15], rel=0.01)


def test_retardation_is_kept_and_workers_change_nothing():
    """The rare load breaks the part from the flight in which a single run reaches its critical size."""
    case = panel(
        {"rows": [[1, 0, 1], [1.15, 0, 0.5], [1.6, 0, 1 / PERIOD]], "scale": 100},
        material={"toughness": TOUGHNESS, "yield_strength": 400},
        interaction=st.Wheeler(exponent=2),
    )
    critical = (TOUGHNESS / 160) ** 2 / math.pi
    start = 0.7 * critical
    slowed = st.grow(case.replace(crack={"a": start}, stop={"a": critical})).blocks
    assert 1.1 * math.log(1 / 0.7) / (RATE * (1 + 0.5 * 1.15**2)) < slowed < 350
    flaw = {"crack": {"type": "choice", "values": [start]}}
    one, two = (st.risk(case, flaw, 350, **KEYS | {"workers": n, "samples": 1}) for n in (1, 2))
    assert one.cumulative.value == near([(350 - slowed) / PERIOD], rel=0.02)
    assert one.summary() == two.summary()


def test_a_load_that_cannot_be_split_warns():
    load = LOADS["rows"] | {"overloads": [{"at_a": "1 mm", "max": 110}]}
    found = st.risk(panel(load), {}, 100, samples=1, **KEYS)
    (said,) = (x for x in found.warning_details if x.code == "rare-load")
    assert said.errs == "long" and "single overloads" in said.text and "one flight of 400" in said.text


def test_an_update_warns():
    found = st.update(panel(LOADS["rows"]), RANDOM, now=100, samples=1024, workers=1)
    assert "rare-load" in codes(found)
