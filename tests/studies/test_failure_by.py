import math

import numpy as np
import pytest
from cases import INFINITE_PLATE
from command import answer
from risk_cases import codes, lognormal, near
from scipy import stats
from scipy.special import ndtr
from study_cases import LOGNORMAL_C, paris_life, study_file

import striation as st
from striation.studies.execution.outcomes import Outcomes
from striation.studies.reliability.failure import search

LIFE = paris_life()
# Lives in units of the target, and their probabilities of being below 1. Nothing leads to the second way to fail.
WAYS = {
    "one": (lambda u: np.exp(0.3 * (6 - u[:3].sum(axis=0) / 3**0.5)), ndtr(-6)),
    "two": (lambda u: np.exp(0.3 * (6 - u[:3].sum(axis=0) / 3**0.5)) * (u[3] > -6.1), ndtr(-6) + ndtr(-6.1)),
}


def searched(life, dimensions, samples, seed):
    def solve(scores):
        outcomes = Outcomes.blank(0, scores.shape[1])
        outcomes.cycles[:], outcomes.status[:] = life(scores), 1
        return outcomes

    return search(solve, dimensions, 1.0, samples, seed, 0.95)


@pytest.mark.parametrize("ways", WAYS)
def test_the_limits_cover_the_truth_as_often_as_they_claim(ways):
    life, truth = WAYS[ways]
    _, low, high = np.array([searched(life, 4, 10_000, seed).estimate for seed in range(200)]).T
    assert 181 <= np.count_nonzero((low <= truth) & (truth <= high)) <= 198  # 99.7% of binomial counts about 190


def test_a_corner_of_many_bounded_inputs():
    found = searched(lambda u: np.exp(0.1 * (1.44 - u.min(axis=0))), 8, 100_000, 0).estimate
    assert found.value == near(ndtr(-1.44) ** 8, rel=0.15)


def test_one_in_a_billion_with_its_likeliest_inputs():
    """ln(life) is normal, with a standard deviation of hypot(0.3, 3 * 0.1)."""
    random = LOGNORMAL_C | {"load.max": lognormal(100, 0.1)}
    found = st.failure_by(INFINITE_PLATE, random, LIFE * math.exp(-6 * math.hypot(0.3, 0.3)))
    assert found.value == near(ndtr(-6), rel=0.02)
    assert found.runs <= 100_000 and found.effective_samples > 1000 and "not-converged" not in codes(found)
    expected = {"law.C": 1e-10 * math.exp(0.3 * 18**0.5), "load.max": 100 * math.exp(0.1 * 18**0.5)}
    assert found.most_likely == near(expected, rel=0.02)


def test_two_separate_ways_to_fail():
    """Fast growth; or a toughness below K at the final size, which is all but the initial one."""
    case, k = INFINITE_PLATE.replace(stop=st.Stop(a=1.001e-3)), 100 * math.sqrt(math.pi * 1e-3)
    random = LOGNORMAL_C | {"material.toughness": lognormal(k * math.exp(0.25 * 6), 0.25)}
    found = st.failure_by(case, random, paris_life(a=1.001e-3) * math.exp(-0.3 * 6))
    assert found.value == near(2 * ndtr(-6), rel=0.02)


@pytest.mark.parametrize(
    ("given", "truth"),
    [
        ({"type": "weibull", "shape": 1, "scale": 1e-4}, math.exp(-50)),
        (stats.expon(scale=2e-4), math.exp(-25)),
        ({"type": "expon", "scale": 2e-4, "low": 1e-3}, math.exp(-20)),
        ({"type": "table", "values": [1e-4, 2e-4], "exceedances": [64, 1]}, 50.0**-6),
        ({"type": "table", "values": [1e-4, 4e-3, 6e-3], "probabilities": [0, 1 - 1e-8, 1]}, 5e-9),
    ],
)
def test_far_tails_keep_their_digits_and_flaws_beyond_the_stop_have_failed(given, truth):
    found = st.failure_by(INFINITE_PLATE, {"crack.a": given}, paris_life(a0=5e-3), samples=20_000)
    assert found.value == near(truth, rel=0.03)


def test_the_cases_own_limit_hides_no_failure_and_workers_change_nothing():
    limited = INFINITE_PLATE.replace(stop=st.Stop(a=0.01, cycles=10))
    one, two = (st.failure_by(limited, LOGNORMAL_C, LIFE, samples=10_000, workers=n) for n in (1, 2))
    assert one.value == near(0.5, rel=0.02) and one.summary() == two.summary()


def test_no_failure_leaves_an_upper_limit(tmp_path):
    found = st.failure_by(INFINITE_PLATE, {"crack.a": stats.uniform(5e-4, 1e-3)}, 1000, samples=10_000)
    assert (found.value, found.most_likely) == (0, None) and 0 < found.high < 0.02
    assert "no-failure-found" in codes(found)
    found.report(tmp_path / "none.html")


def test_too_few_samples_for_many_inputs_do_not_pass_for_converged():
    found = searched(lambda u: np.exp(0.3 * (6 - u.sum(axis=0) / 40**0.5)), 40, 10_000, 0)
    assert not found.settled


def test_in_a_case_file(tmp_path):
    study = '[study]\nfailure_by = 12838\n[study.random]\n"law.C" = {type = "lognormal", median = 1e-10, sigma = 0.3}\n'
    printed = answer("study", study_file(tmp_path, study), "--report", tmp_path / "study.html")
    found = printed["probability_of_failure"]
    assert found["low"] < found["value"] < found["high"] and printed["runs"] == 100_000
    assert found["value"] == near(ndtr(math.log(12838 / LIFE) / 0.3), rel=0.02)
    assert "likeliest failing law.C" in (tmp_path / "study.html").read_text(encoding="utf-8")
    with pytest.raises(st.InputError, match=r"study\.failure_by: needs random inputs and no sweep"):
        st.run_study(study_file(tmp_path, study + '[study.sweep]\n"law.m" = [3, 4]'))


def test_a_folder_keeps_the_answer(tmp_path):
    study = (
        '[study]\nfailure_by = 12838\nsamples = 100\nrandom."law.C" = {type = "lognormal", median = 1e-10, sigma = 0.3}'
    )
    ran = st.run_study(study_file(tmp_path, study), out=tmp_path / "kept")
    opened = st.load_study(tmp_path / "kept")
    assert opened.summary() == ran.summary() and repr(opened.failure) == repr(ran.failure)
    opened.plot(tmp_path / "kept.png")
