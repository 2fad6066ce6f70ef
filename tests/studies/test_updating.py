import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, SURFACE
from command import answer
from risk_cases import codes, lognormal
from scipy import optimize, stats
from study_cases import PLATE_FILE, paris_life, paris_size, study_file

import striation as st

CASE = INFINITE_PLATE.replace(stop=st.Stop(a=0.02))
PRIOR = {"law.C": lognormal(1e-10, 0.4), "crack.a": lognormal(1e-3, 0.3)}
SHARES = [0.05, 0.5, 0.95]
TABLES = """\
[study.random]
"law.C" = {type = "lognormal", median = 1e-10, sigma = 0.4}
"crack.a" = {type = "lognormal", median = "1 mm", sigma = 0.3}
[update]
readings = [{at = 20000, a = "1.6 mm"}, {at = 40000, a = "3.1 mm"}]
std = "0.2 mm"
"""


def weighted_quantiles(values, weights):
    order = np.argsort(values, axis=None)
    return np.interp(SHARES, weights.flat[order].cumsum() / weights.sum(), values.flat[order])


def test_the_table_by_quadrature(tmp_path):
    path = study_file(tmp_path, TABLES, PLATE_FILE.replace("10 mm", "20 mm"))
    printed = answer("update", path, "--report", tmp_path / "update.html")
    lives = {x["probability"]: x["life"] for x in printed["remaining"]}
    assert [lives[share] for share in SHARES] == pytest.approx([24_620, 34_180, 50_020], rel=0.025)
    assert printed["effective_samples"] > 2000 and "no-model-error" in {x["code"] for x in printed["warning_details"]}


def test_a_reading_so_sharp_that_hardly_a_sample_of_the_prior_fits():
    """The posterior is a curve: for each C, one flaw. Its density along ln C has the Jacobian d ln a0 / d a."""
    found = st.update(CASE, PRIOR, [{"at": 40_000, "a": "3.1 mm"}], std="0.0005 mm", samples=4096)
    rates = 1e-10 * np.exp(np.linspace(-2, 2, 4001))
    flaws = paris_size(-40_000, rates, a0=3.1e-3)
    weights = stats.norm.pdf(np.log(rates / 1e-10) / 0.4) * stats.norm.pdf(np.log(flaws / 1e-3) / 0.3) * flaws**0.5
    expected = weighted_quantiles(paris_life(rates, a0=3.1e-3, a=0.02), weights)
    assert found.quantile(SHARES).value == pytest.approx(expected, rel=0.05)
    assert not codes(found) & {"not-converged", "readings-do-not-fit", "prior-conflict"}


def test_inspections_that_found_nothing():
    detection, times = stats.lognorm(0.4, scale=1.5e-3), [30_000, 60_000]
    found = st.update(CASE, PRIOR, nothing_found=times, detection=detection, ceiling=0.9, now=70_000, samples=4096)
    first, second = np.meshgrid(*[np.linspace(-6, 6, 500)] * 2)
    rates, flaws = 1e-10 * np.exp(0.4 * first), 1e-3 * np.exp(0.3 * second)
    left = paris_life(rates, a0=flaws, a=0.02) - 70_000
    weights = np.exp(-(first**2 + second**2) / 2) * (left > 0)
    weights *= np.prod([1 - 0.9 * detection.cdf(paris_size(at, rates, a0=flaws)) for at in times], axis=0)
    expected = weighted_quantiles(left, weights)
    assert found.quantile(SHARES[1:]).value == pytest.approx(expected[1:], rel=0.06)
    assert found.probability_of_failure(expected[0]).value == pytest.approx(0.05, abs=0.015)


def test_a_part_that_has_outlived_nearly_all_of_the_prior():
    now = paris_life(a=0.02) * math.exp(0.4 * 4.5)
    found = st.update(CASE, {"law.C": PRIOR["law.C"]}, now=now, samples=2048)
    median = optimize.brentq(lambda z: stats.norm.sf(z) - stats.norm.sf(4.5) / 2, 4, 6)
    assert found.quantile(0.5).value == pytest.approx(now * math.expm1(0.4 * (median - 4.5)), rel=0.12)
    assert "prior-conflict" in codes(found)


def test_model_error_widens_the_life_and_workers_change_nothing():
    history, keys = st.grow(SURFACE).history, {"std": 1e-6, "model_error": 0.2, "model_factor": 0.9, "samples": 1024}
    place = len(history.cycles) // 2
    readings = [{"at": history.cycles[place], "a": history.a[place], "c": history.c[place]}]
    one, two = (
        st.update(SURFACE, {"law.C": lognormal(SURFACE.law.C, 0.3)}, readings, **keys, workers=n) for n in (1, 2)
    )
    expected = (history.cycles[-1] - history.cycles[place]) * 0.9 * np.exp(0.2 * stats.norm.ppf(SHARES))
    assert one.quantile(SHARES).value == pytest.approx(expected, rel=0.01) and one.summary() == two.summary()


def test_readings_that_no_curve_passes_through():
    readings = [{"at": 10_000, "a": 2e-3}, {"at": 20_000, "a": 1e-3}]
    assert "readings-do-not-fit" in codes(st.update(CASE, PRIOR, readings, std=1e-4, samples=1024))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "nothing is known"),
        ({"readings": [{"at": 5, "a": 1e-3}]}, "std: this key is required"),
        ({"readings": [{"at": 5, "c": 1e-3}], "std": 1e-4}, r"readings\[0\]\.c: this crack has one tip"),
        ({"readings": [{"at": 5, "a": 1e-3}], "std": 1e-4, "now": 2}, "now: must be at least 5"),
        ({"nothing_found": [5]}, "detection: this key is required"),
        ({"now": 5, "unit": "hours"}, "unit: must be 'cycles'"),
        ({"nothing_found": [0], "detection": lambda a: a > 0, "samples": 1024}, "would have failed or been found"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(st.InputError, match=message):
        st.update(CASE, PRIOR, **keys)
