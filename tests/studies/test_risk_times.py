"""Times with units. A flight has 4 cycles and lasts 2.5 hours, and the lives in flights are normal."""

import math

import numpy as np
import pytest
from command import answer
from risk_cases import FLAW, codes, exponential, near, written
from scipy import stats

import striation as st

MISSION = {"rows": [[1, 0, 4]], "scale": 100, "hours": 2.5}
CASE, RANDOM = exponential(5e-5, load={"missions": [MISSION]}), {"crack": FLAW}
LIVES = stats.norm(math.log(500) / 2e-4, 0.6 / 2e-4)
HAZARD = LIVES.pdf(20_000) / LIVES.sf(20_000)
FILE = """\
geometry = {type = "centre-crack"}
crack = {a = "0.1 mm"}
law = {type = "paris", C = 1.59154943e-9, m = 2, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
load = {missions = [{rows = [[1, 0, 4]], scale = "100 MPa", hours = 2.5}]}
stop = {a = "50 mm"}
[study]
failure_by = "50000 hours"
samples = 10000
random = {crack = {type = "lognormal", median = "0.1 mm", sigma = 0.6}}
[risk]
flights = ["100 flights"]
"""


@pytest.mark.parametrize("time", ["50000 hours", "20000 flights", "80000 cycles", 80_000])
def test_failure_by(time):
    found = st.failure_by(CASE, RANDOM, time, samples=10_000, workers=1)
    assert found.value == near(LIVES.cdf(20_000), rel=0.05)
    assert ("bare-time" in codes(found)) == (time == 80_000)


def test_risk_in_hours():
    keys = {"detection": "1 m", "repair": "perfect", "workers": 1}
    found = st.risk(CASE, RANDOM, "49999 hours", inspections=["1001 hours", "500 flights"], **keys)
    assert (found.flights.tolist(), found.hours.tolist(), found.unit) == ([20_000], [49_999], "hours")
    assert (found.inspections.tolist(), found.inspection_hours.tolist()) == ([400, 500], [1000, 1250])
    assert found.per_hour.value == near([HAZARD / 2.5], rel=0.05)
    assert "49,999 hours (flight 20,000)" in repr(found) and "bare-time" not in codes(found)
    assert found.plot().axes[0].get_xlabel() == "Hours"


@pytest.mark.parametrize(("time", "unit"), [(20_000, None), (20_000, "flights"), (50_000, "hours")])
def test_bare_times_of_risk(time, unit):
    found = st.risk(CASE, RANDOM, time, unit=unit, samples=1, workers=1)
    assert found.flights.tolist() == [20_000] and ("bare-time" in codes(found)) == (unit is None)


def test_a_limit_per_hour():
    """The inspection comes when the risk in one flight reaches 2.5 times the limit."""
    keys = {"detection": "5 mm", "repair": "perfect", "samples": 1, "workers": 1}
    found = st.risk(CASE, RANDOM, "25000 flights", keep_below=f"{HAZARD / 2.5} per hour", **keys)
    assert found.inspections == pytest.approx([20_000], abs=150)


def test_a_case_file_and_the_commands(tmp_path):
    path = written(tmp_path, FILE)
    printed = answer("risk", path, "--at", "50000 hours", "--workers", 1)
    assert printed["hours"] == [50_000] and printed["per_hour"] == near([HAZARD / 2.5], rel=0.05)
    failure = st.run_study(path, workers=1).failure
    assert failure.unit == "hours" and failure.value == near(LIVES.cdf(20_000), rel=0.05)


def test_an_update_in_mixed_units():
    """The readings put the flaw at 0.2 mm, and the rest of the life follows."""
    readings = [{"at": "12500 hours", "a": 2e-4 * math.e}, {"at": "10000 flights", "a": 2e-4 * math.e**2}]
    found = st.update(CASE, RANDOM, readings, std=1e-6, now="48000 cycles", samples=1024, workers=1)
    left = math.log(250) / 2e-4 - 12_000
    assert (found.unit, found.now) == ("hours", pytest.approx(30_000)) and "bare-time" not in codes(found)
    assert found.quantile(0.5).value == near(2.5 * left, rel=2e-3)
    spans = [f"{0.99 * left} flights", f"{1.01 * left} flights"]
    assert np.array_equal(found.probability_of_failure(spans).value, [0, 1])
    with pytest.warns(UserWarning, match="taken as hours"):
        assert found.probability_of_failure(2.4 * left).value == 0


def test_a_bare_time_of_an_update_warns_once():
    readings = [{"at": 100, "a": 1e-4}, {"at": 200, "a": 1e-4}]
    found = st.update(CASE, RANDOM, readings, std=1e-5, samples=1024, workers=1)
    assert [x.code for x in found.warning_details].count("bare-time") == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"flights": "8000 hours"}, "flights: a time in hours needs load.missions"),
        ({"flights": "3 years"}, "flights: 'years' is no unit"),
        ({"flights": 9, "unit": "hours"}, "unit: 'hours' needs load.missions"),
        ({"flights": 9, "keep_below": "1e-9 per hour"}, "keep_below: a risk per hour needs load.missions"),
        ({"flights": 9, "keep_below": "low"}, "keep_below: must be a risk in one flight"),
    ],
)
def test_bad_times(keys, message):
    with pytest.raises(st.InputError, match=message):
        st.risk(exponential(), RANDOM, **keys)
