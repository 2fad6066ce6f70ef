import math

import numpy as np
import pytest
from cases import BLOCK_A, INFINITE_PLATE, SURFACE, YIELD_450
from scipy import stats
from study_cases import C_AND_FLAW, LOGNORMAL_C, assert_same, paris_life

import striation as st
from striation.studies.design.sampling import SAMPLINGS, probabilities

NORMAL_M = {"law.m": {"type": "normal", "mean": 3.0, "std": 0.1}}


def drawn(path, distribution, samples=2000, **options):
    result = st.monte_carlo(INFINITE_PLATE, {path: distribution}, samples, **options)
    return next(iter(result.inputs.values()))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"type": "normal", "mean": "0.1 GPa", "std": 5}, stats.norm(100, 5)),
        ({"type": "normal", "mean": 100, "std": 5, "low": 95, "high": 120}, stats.truncnorm(-1, 4, 100, 5)),
        ({"type": "normal", "mean": 100, "std": 5, "low": 150}, stats.truncnorm(10, math.inf, 100, 5)),
        ({"type": "lognormal", "median": 100, "sigma": 0.2}, stats.lognorm(0.2, scale=100)),
        ({"type": "lognormal", "mean": 100, "std": 75}, stats.lognorm(math.sqrt(2 * math.log(1.25)), scale=80)),
        ({"type": "uniform", "low": 50, "high": 70}, stats.uniform(50, 20)),
        ({"type": "loguniform", "low": 10, "high": 300}, stats.loguniform(10, 300)),
        ({"type": "triangular", "low": 50, "mode": 60, "high": 90}, stats.triang(0.25, 50, 40)),
        ({"type": "weibull", "shape": 2, "scale": 30, "loc": 40}, stats.weibull_min(2, 40, 30)),
        ({"type": "gamma", "a": 9, "scale": "0.01 GPa"}, stats.gamma(9, scale=10)),
        (stats.gamma(9, 5, scale=10), stats.gamma(9, 5, 10)),
        (stats.uniform(50, 20), stats.uniform(50, 20)),
        (stats.loguniform(10, 300), stats.loguniform(10, 300)),
        (stats.Normal(mu=100, sigma=5), stats.norm(100, 5)),
        (stats.rv_histogram(([1], [50, 70]), density=False), stats.uniform(50, 20)),
    ],
)
def test_a_latin_hypercube_has_one_sample_in_each_stratum(given, expected):
    values = drawn("load.max", given, 300, sampling="latin-hypercube")
    assert np.floor(np.sort(expected.cdf(values)) * 300).tolist() == list(range(300))


def test_a_unit_after_the_path_applies_to_a_scipy_distribution():
    assert drawn("crack.a (mm)", stats.norm(2, 0.1)) == pytest.approx(drawn("crack.a", stats.norm(2e-3, 1e-4)))


def test_a_choice_follows_its_weights():
    choice = {"type": "choice", "values": ["1 mm", "2 mm", "3 mm"], "weights": [3, 0, 1]}
    values, counts = np.unique(drawn("crack.a", choice, 400, sampling="latin-hypercube"), return_counts=True)
    assert values.tolist() == [1e-3, 3e-3] and counts.tolist() == [300, 100]


@pytest.mark.parametrize(
    ("given", "shares"),
    [
        (stats.randint(2, 4), {2: 0.5, 3: 0.5}),
        ({"type": "randint", "low": 2, "high": 4}, {2: 0.5, 3: 0.5}),
        ({"type": "binom", "n": 2, "p": 0.5, "loc": 2}, {2: 0.25, 3: 0.5, 4: 0.25}),
        ({"type": "binom", "n": 3, "p": 0.5, "loc": 0.5, "low": 2.5}, {2.5: 0.75, 3.5: 0.25}),
        ({"type": "binom", "n": 3, "p": 0.5, "loc": 0.5, "low": 1.6}, {2.5: 0.75, 3.5: 0.25}),
        ({"type": "binom", "n": 3, "p": 0.5, "loc": 0.5, "low": 2.4}, {2.5: 0.75, 3.5: 0.25}),
        (stats.rv_discrete(values=([2.5, 3.0], [0.25, 0.75])), {2.5: 0.25, 3: 0.75}),
    ],
)
def test_a_discrete_distribution_gives_its_own_values_in_their_shares(given, shares, tmp_path):
    result = st.monte_carlo(INFINITE_PLATE, {"law.m": given}, 40, sampling="latin-hypercube", out=tmp_path)
    values, counts = np.unique(result.inputs["law.m"], return_counts=True)
    assert dict(zip(values.tolist(), counts / 40, strict=True)) == shares
    assert result.cycles == pytest.approx(paris_life(m=result.inputs["law.m"] + 1e-7), rel=1e-4)
    assert "law.m" in str(result)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (stats.poisson([1, 2, 3]), "must be one distribution"),
        (stats.Normal(mu=[1, 2, 3], sigma=1), "must be one distribution"),
        (stats.poisson, "needs its parameters"),
        ({"type": "randint", "low": 2}, "high: this key is required"),
        ({"type": "randint", "low": 2.5, "high": 4}, "give no distribution"),
        ({"type": "poisson_binom", "p": 0.5}, "takes a list"),
    ],
)
def test_a_discrete_or_many_valued_distribution_that_cannot_be_used_is_refused(given, message):
    with pytest.raises(st.InputError, match=message):
        drawn("law.m", given)


def test_sobol_points_are_scipys():
    expected = stats.qmc.Sobol(3, bits=32, rng=np.random.default_rng(5)).random(2048).T
    assert probabilities("sobol", 5, "xyz", 700, 2048, 2048) == pytest.approx(expected[:, 700:], abs=2.0**-32)


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_inputs_are_uniform_and_independent(sampling):
    rows = probabilities(sampling, 1, "xyz", 0, 20_000, 20_000)
    assert min(stats.kstest(row, "uniform").pvalue for row in rows) > 1e-3
    with_order = np.corrcoef([*rows, np.arange(20_000)])
    assert np.abs(with_order - np.eye(4)).max() < 4 / math.sqrt(20_000)
    assert not np.array_equal(rows, probabilities(sampling, 2, "xyz", 0, 20_000, 20_000))


@pytest.mark.parametrize("coefficient", [-0.98, 0.5, 1])
def test_correlation_is_that_of_the_underlying_normals(coefficient):
    pair = {("law.m", "law.C"): coefficient}
    result = st.monte_carlo(INFINITE_PLATE, C_AND_FLAW | NORMAL_M, 20_000, correlation=pair)
    C, m, a0 = (result.inputs[path] for path in ("law.C", "law.m", "crack.a"))
    error = 4 * (1 - coefficient**2) / math.sqrt(20_000) + 1e-9
    assert np.corrcoef(np.log(C), m)[0, 1] == pytest.approx(coefficient, abs=error)
    assert (np.log(C).std(), m.std()) == pytest.approx((0.3, 0.1), rel=4 / math.sqrt(40_000))
    assert result.cycles == pytest.approx(paris_life(C=C, m=m, a0=a0), rel=1e-5)


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("retarded", [False, True])
def test_a_seed_gives_the_same_for_any_workers_and_chunks(sampling, retarded):
    case = SURFACE.replace(load=st.Spectrum(sequence=BLOCK_A, scale=300), material=YIELD_450)
    case = case.replace(interaction=st.Wheeler(exponent=1)) if retarded else case
    random = C_AND_FLAW | {"law.m": {"type": "normal", "mean": 3.0, "std": 0.1, "low": 2.9}}
    options = {"sampling": sampling, "seed": 7, "correlation": {("law.C", "law.m"): -0.9}}
    options["grid"] = {"stop.a": [1.2e-3, 9e-3]}
    first = st.monte_carlo(case, random, 37, workers=1, chunk_size=74, **options)
    for workers, size in ((1, 1), (3, 5), (2, 40), (None, None)):
        assert_same(first, st.monte_carlo(case, random, 37, workers=workers, chunk_size=size, **options))


def test_every_point_of_a_sweep_has_the_same_samples():
    result = st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 500, grid={"load.max": [100, 200]})
    grid = result.grid()
    assert grid.dims == ("load.max", "sample") and result.runs == 1000
    assert grid.values[0] == pytest.approx(8 * grid.values[1], rel=1e-6)
    assert result.quantile([0.1, 0.5, 0.9]).value == pytest.approx(np.quantile(grid.values, [0.1, 0.5, 0.9], axis=1).T)
    assert result.probability_of_failure(paris_life(stress=140)).value == pytest.approx([0, 1], abs=0.01)


def test_more_samples_and_more_inputs_leave_the_first_ones_alone():
    few, many = (
        st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 10),
        st.monte_carlo(INFINITE_PLATE, NORMAL_M | LOGNORMAL_C, 99),
    )
    assert np.array_equal(few.inputs["law.C"], many.inputs["law.C"][:10])


def test_lives_are_within_1e_4_of_a_tight_integration():
    result = st.monte_carlo(SURFACE, C_AND_FLAW, 50)
    for C, a0, cycles in zip(*result.inputs.values(), result.cycles, strict=True):
        single = st.grow(SURFACE.replace(law=st.Paris(C=C, m=3), crack=st.Crack(a=a0, c=2e-3)))
        assert cycles == pytest.approx(single.cycles, rel=1e-4)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"type": "lognormle"}, "type: 'lognormle' is not known; did you mean 'lognormal'"),
        ({"mean": 1}, "type: this key is required"),
        ({"type": "normal", "mean": 1}, "std: this key is required"),
        ({"type": "normal", "mean": 1, "sigma": 1}, "sigma: unknown key for normal, which takes mean, std"),
        ({"type": "normal", "mean": 1, "std": -1}, "std: must be above 0"),
        ({"type": "normal", "mean": "1 mm", "std": 1}, "mean: '1 mm' is a length"),
        ({"type": "normal", "mean": 1, "std": 1, "low": 100}, "no probability between low and high"),
        ({"type": "lognormal", "mean": 1, "sigma": 1}, "median and sigma, or else mean and std"),
        ({"type": "uniform", "low": 2, "high": 1}, "high: must be above low"),
        ({"type": "loguniform", "low": 0, "high": 1}, "low: must be above 0"),
        ({"type": "triangular", "low": 1, "mode": 5, "high": 2}, "mode: must be from low to high"),
        ({"type": "choice", "values": [1, 2], "weights": [1]}, "one for each value"),
        ({"type": "gamma", "a": 2}, "scale: this key is required"),
        ({"type": "gamma", "a": -2, "scale": 1}, "give no distribution"),
        ({"type": "poisson", "mu": 2}, "whole numbers"),
        (stats.norm, "needs its parameters"),
        (stats.norm([1, 2]), "must be a number"),
        ([1, 2], "must be a table"),
    ],
)
def test_a_bad_distribution_is_refused(given, message):
    with pytest.raises(st.InputError, match=f'^random."load.max".*{message}'):
        drawn("load.max", given)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"samples": 0}, "samples: must be a whole number"),
        ({"samples": 2.5}, "samples: must be a whole number"),
        ({"samples": 1e13}, "10,000,000,000,000 runs are too many"),
        ({"seed": -1}, "seed: must be a whole number"),
        ({"workers": 0}, "workers: must be a whole number"),
        ({"sampling": "latin"}, "sampling: 'latin' is not known"),
        ({"correlation": {("law.C", "load.max"): 0.5}}, "load.max is not one of the random inputs"),
        ({"correlation": {("law.C", "law.m"): 1.5}}, "coefficient: must be at least -1 and at most 1"),
        ({"correlation": {("law.C", "law.C"): 0.5}}, "two different inputs"),
        ({"correlation": {("law.C", "law.m"): 0.9, ("law.C", "crack.a"): 0.9}}, "contradict each other"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(st.InputError, match=message):
        st.monte_carlo(INFINITE_PLATE, C_AND_FLAW | NORMAL_M, **({"samples": 10} | options))
