"""The data come from the laws' published formulas, written out here, and not from the package."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from outside import outside
from scipy import stats

import striation as st
from striation.case_file import case_from_tables
from striation.errors import InputError
from striation.fitting import Rates, fit_law, growth_rates


def nasgro(dk, r, C, n, p, q, threshold, cth_plus, toughness):
    a0, a1 = (0.825 - 0.68 + 0.2) * np.cos(0.15 * np.pi) ** 0.5, (0.415 - 0.142) * 0.3
    a3 = 2 * a0 + a1 - 1
    f = np.maximum(r, a0 + a1 * r + (1 - a0 - a1 - a3) * r**2 + a3 * r**3)
    dk_th = threshold * np.sqrt(0.01 / 0.0100381) / ((1 - f) / ((1 - a0) * (1 - r))) ** (1 + cth_plus * r)
    return C * ((1 - f) / (1 - r) * dk) ** n * (1 - dk_th / dk) ** p / (1 - dk / (1 - r) / toughness) ** q


def two_slopes(dk, r, C1, m1, C2, m2, gamma):
    k = dk / (1 - r) ** (1 - gamma)
    return np.minimum(C1 * k**m1, C2 * k**m2)


LAWS = {
    "paris": (lambda dk, r, C, m: C * dk**m, {"C": 1e-11, "m": 3.2}),
    "walker": (lambda dk, r, C, m, gamma: C * (dk / (1 - r) ** (1 - gamma)) ** m, {"C": 1e-11, "m": 3.2, "gamma": 0.6}),
    "zhan": (lambda dk, r, C, m, alpha: C * (np.exp(alpha * r) * dk) ** m, {"C": 1e-11, "m": 3.2, "alpha": 0.8}),
    "forman": (
        lambda dk, r, C, m, toughness: C * dk**m / ((1 - r) * toughness - dk),
        {"C": 5e-9, "m": 2.8, "toughness": 60},
    ),
    "hartman-schijve": (
        lambda dk, r, C, m, threshold, toughness: C * ((dk - threshold) / np.sqrt(1 - dk / (1 - r) / toughness)) ** m,
        {"C": 1e-9, "m": 2.1, "threshold": 2.8, "toughness": 60},
    ),
    "nasgro": (nasgro, {"C": 1e-10, "n": 3, "p": 0.5, "q": 0.8, "threshold": 3, "cth_plus": 1.5, "toughness": 60}),
    "multi-slope": (two_slopes, {"C1": 1e-14, "m1": 6, "C2": 1e-11, "m2": 3, "gamma": 0.6}),
}
RATIO = np.repeat([0.0, 0.3, 0.6], 40)
DELTA_K = np.concatenate([np.geomspace(3.1, 55 * (1 - r), 40) for r in (0.0, 0.3, 0.6)])


def noisy(name, seed=1, noise=0.15):
    formula, true = LAWS[name]
    factor = np.exp(np.random.default_rng(seed).normal(0, noise, len(RATIO)))
    return Rates(RATIO, DELTA_K, formula(DELTA_K, RATIO, **true) * factor)


def errors_off(fit, true):
    """How many of its standard errors each constant lies from the truth; C by its logarithm."""
    return [
        (value * np.log(value / true[name]) if name[0] == "C" else value - true[name]) / fit.errors[name]
        for name, value in fit.constants.items()
    ]


@pytest.mark.parametrize("name", LAWS)
def test_exact_data_give_the_constants(name):
    assert fit_law(name, noisy(name, noise=0)).constants == pytest.approx(LAWS[name][1], rel=1e-5, abs=0)


@pytest.mark.parametrize("name", LAWS)
def test_the_stated_errors_hold_over_many_noisy_sets(name):
    off = np.abs([errors_off(fit_law(name, noisy(name, seed)), LAWS[name][1]) for seed in range(40)])
    # For 40 draws of a standard normal, these bounds fail about once in a thousand.
    assert np.all(np.mean(off < 1.96, axis=0) >= 0.8)
    assert np.all(abs(np.sqrt(np.mean(off**2, axis=0)) - 1) < 0.37)


def test_paris_errors_are_those_of_a_straight_line():
    rates = noisy("paris")
    line, fit = stats.linregress(np.log(rates.delta_k), np.log(rates.rate)), fit_law("paris", rates)
    assert (np.log(fit.law.C), fit.law.m) == pytest.approx((line.intercept, line.slope))
    assert (fit.errors["C"] / fit.law.C, fit.errors["m"]) == pytest.approx((line.intercept_stderr, line.stderr))
    assert fit.covariance[0, 1] / fit.law.C == pytest.approx(-np.log(rates.delta_k).mean() * line.stderr**2)


def test_errors_count_specimens_where_there_are_enough():
    """Six specimens that differ only in C: the error of ln C is that of the mean of six numbers."""
    luck = np.array([-0.3, -0.1, 0.0, 0.05, 0.15, 0.2])
    delta_k, specimen = np.tile(np.geomspace(5, 30, 50), 6), np.repeat(range(6), 50)
    fit = fit_law("paris", Rates(0.1, delta_k, 1e-11 * delta_k**3 * np.exp(luck[specimen]), specimen=specimen))
    assert fit.errors["C"] / fit.law.C == pytest.approx(stats.sem(luck))


@pytest.mark.parametrize("name", LAWS)
def test_the_table_is_the_same_law_in_any_units(name):
    base = noisy(name)
    fit = fit_law(name, Rates(base.ratio, base.delta_k, base.rate, rate_unit="in/cycle", k_unit="ksi*in^0.5"))
    case = {"geometry": {"type": "centre-crack", "width": "1 m"}, "crack": {"a": "1 mm"}}
    tables = case | {"load": {"max": "50 MPa", "ratio": 0}} | tomllib.loads(fit.toml())
    pasted = case_from_tables(tables, Path()).law
    assert pasted.k_unit == "ksi*in^0.5"
    assert pasted.rate(DELTA_K, RATIO) == pytest.approx(fit_law(name, base).law.rate(DELTA_K, RATIO), rel=1e-4, abs=0)


def test_fixed_and_free():
    rates = noisy("walker", noise=0)
    held = fit_law("walker", rates, fixed={"m": 3.2})
    assert held.constants == pytest.approx({"C": 1e-11, "gamma": 0.6}, rel=1e-6, abs=0)
    assert fit_law("walker", rates, free=["C", "m", "ratio_exponent"]).law.ratio_exponent == pytest.approx(1.28)
    from_a_law = fit_law(st.Walker(C=1e-9, m=3.2, gamma=0.6), rates, free=["C"])
    assert from_a_law.constants == pytest.approx({"C": 1e-11}, rel=1e-6, abs=0)


def test_below_zero_the_table_says_what_was_done_with_compression():
    k_max = np.geomspace(5, 30, 10)
    rates = Rates(-1, 2 * k_max, 1e-11 * k_max**3)
    assert 'negative_ratio = "clip"' in fit_law("paris", rates).toml()
    assert fit_law("paris", rates).constants["C"] * 1e11 == pytest.approx(1)
    assert fit_law("paris", rates, fixed={"negative_ratio": "full"}).constants["C"] * 1e11 == pytest.approx(1 / 8)


def test_unigrow_master_curve():
    """Kr has no closed form, so the data are the package's own; this checks the search alone."""
    rate = st.UniGrow(material="7075-T6", C=2e-10, m=3.1).rate(DELTA_K, RATIO)
    fit = fit_law("unigrow", Rates(RATIO, DELTA_K, rate), fixed={"material": "7075-T6"})
    assert fit.constants == pytest.approx({"C": 2e-10, "m": 3.1}, rel=1e-6, abs=0)
    assert tomllib.loads(fit.toml())["law"]["material"] == "7075-T6"


def test_doubts_are_warnings():
    assert "several R" in fit_law("paris", noisy("walker")).warnings[0]
    assert "standard errors are too small" in fit_law("walker", noisy("hartman-schijve")).warnings[0]
    assert "toughness" in fit_law("hartman-schijve", noisy("paris")).warnings[-1]
    assert fit_law("walker", noisy("walker")).warnings == []


ONE_RATIO = Rates(0.1, DELTA_K, noisy("paris").rate)


@pytest.mark.parametrize(
    ("law", "rates", "keys", "message"),
    [
        ("walker", ONE_RATIO, {}, "do not determine C, gamma; fix one"),
        ("zhan", Rates(0, DELTA_K, ONE_RATIO.rate), {}, "do not determine alpha; fix it"),
        ("paris", Rates(0, [5, 5, 5], [1e-8, 2e-8, 3e-8]), {}, "do not determine C, m"),
        ("paris", Rates(0, [5, 6], [1e-8, 2e-8]), {}, "too few"),
        ("walkr", ONE_RATIO, {}, "did you mean 'walker'"),
        ("paris", ONE_RATIO, {"fixed": {"mm": 3}}, "law.mm: unknown key"),
        ("paris", ONE_RATIO, {"fixed": {"m": -3}}, "law.m: must be above 0"),
        ("paris", ONE_RATIO, {"fixed": {"C": 1e-11, "m": 3}}, "no constant to fit"),
        ("paris", ONE_RATIO, {"fixed": {"threshold": 5}}, "no growth at"),
        ("paris", ONE_RATIO, {"free": ["gamma"]}, "not a constant of this law"),
        ("paris", ONE_RATIO, {"free": ["C"]}, "law.m: this key is required"),
        ("forman", ONE_RATIO, {"fixed": {"toughness": 30}}, "must be above the rates' highest Kmax"),
        ("multi-slope", ONE_RATIO, {"fixed": {"pieces": 9}}, "number of pieces"),
        ("paris", np.ones((3, 3)), {}, "rates: must be"),
    ],
)
def test_refusals(law, rates, keys, message):
    with pytest.raises(InputError, match=message):
        fit_law(law, rates, **keys)


def test_walker_on_measured_rates_equals_a_linear_regression():
    rates = Rates.read(outside("measured/barter14.dadn")).between(1e-9, 1e-6)
    design = np.column_stack([np.ones(63), np.log(rates.delta_k), -np.log(1 - rates.ratio)])
    log_c, m, ratio_exponent = np.linalg.lstsq(design, np.log(rates.rate))[0]
    law = fit_law("walker", rates).law
    assert (np.log(law.C), law.m, law.gamma) == pytest.approx((log_c, m, 1 - ratio_exponent / m))


@pytest.mark.parametrize("name", ["barter14.dadn", "aa7050_six_ratios.csv"])
def test_nasgro_settles_on_measured_rates_and_says_what_it_cannot_tell(name):
    path = outside(f"measured/{name}")
    fit = fit_law("nasgro", path)
    assert fit.scatter < fit_law("walker", path).scatter
    assert any(text.startswith("p ended on a bound") for text in fit.warnings)


@pytest.mark.parametrize("number", range(1, 14))
def test_nasgro_is_sensible_on_each_faa_set(number):
    """The spans are those of published sets for metals, with room to spare."""
    rates = Rates.read(outside(f"faa-rates/set{number:02}.csv"))
    fit, highest = fit_law("nasgro", rates), np.max(rates.delta_k / (1 - rates.ratio))
    spans = {"n": (2, 4.5), "p": (0.1, 1.9), "q": (0.1, 1.9), "threshold": (0, 6), "cth_plus": (0, 3.9)}
    for name, (least, most) in (spans | {"toughness": (highest, 1.5 * highest)}).items():
        assert least <= fit.constants[name] <= most, name
    assert fit.scatter < 1.02 * fit_law("walker", rates).scatter
    assert {text.split()[0] for text in fit.warnings if "[constant-held" in text} == set(fit.held)
    assert fit.toml().count("held, not fitted") == len(fit.held)
    assert not any("[constant-undetermined" in text for text in fit.warnings)


@pytest.mark.parametrize(
    ("number", "published"),
    [
        (1, {"C": 0.23e-7, "n": 3, "p": 0.5, "q": 0.5, "dk1": "0.77 ksi*in^0.5", "cth_plus": 2.2, "toughness": 53}),
        (2, {"C": 0.8e-8, "n": 3.2, "p": 0.25, "q": 1, "dk1": "1.22 ksi*in^0.5", "cth_plus": 1.21, "toughness": 81.6}),
    ],
)
def test_nasgro_fits_lie_near_the_faas_own(number, published):
    rates = Rates.read(outside(f"faa-rates/set{number:02}.csv")).between(1e-8, 1e-6)
    theirs = st.Nasgro(**published, rate_unit="in/cycle", k_unit="ksi*in^0.5").rate(rates.delta_k, rates.ratio)
    ours = fit_law("nasgro", outside(f"faa-rates/set{number:02}.csv")).law.rate(rates.delta_k, rates.ratio)
    assert 1 / 1.5 < np.median(ours / theirs) < 1.5


def test_rates_without_knees_hold_both_on_the_safe_side():
    delta_k = np.geomspace(8, 20, 40)
    noise = np.exp(np.random.default_rng(0).normal(0, 0.15, 40))
    rates = Rates(0.1, delta_k, 1e-10 * delta_k**3 * noise)
    fit = fit_law("nasgro", rates)
    assert {"threshold", "cth_plus"} <= set(fit.held)
    assert fit.law.threshold == 0
    assert fit.law.toughness < 1.5 * 20 / 0.9
    assert fit.law.rate(delta_k, 0.1) == pytest.approx(1e-10 * delta_k**3, rel=0.25)
    assert fit.summary()["held"] == [name for name, error in fit.errors.items() if error == 0]
    with pytest.raises(InputError, match="do not determine"):
        fit_law("nasgro", rates, free=list(fit.constants))


def test_a_fit_takes_either_form_of_nasgros_constants():
    rates, true = noisy("nasgro", noise=0), LAWS["nasgro"][1]
    assert fit_law(st.Nasgro(material="2024-T3"), rates).law.threshold == pytest.approx(3, rel=1e-4)
    dk1 = 3 * (1 - 0.345 * np.cos(0.15 * np.pi) ** 0.5) ** 2.5
    assert fit_law("nasgro", rates, fixed={"dk1": dk1}).law.cth_plus == pytest.approx(1.5, rel=1e-4)
    fixed = {name: true[name] for name in ("p", "q", "cth_plus")}
    found = fit_law("nasgro", rates, fixed=fixed, free=["C", "n", "dk1", "k1c"]).law
    assert (found.dk1, found.k1c) == pytest.approx((dk1, 60), rel=1e-4)
    assert "[fitted-with-k1c" in fit_law("nasgro", rates, fixed={"k1c": 60, "ak": 1, "bk": 1}).warnings[-1]


def test_from_noisy_readings_of_scattered_specimens():
    """Eight specimens that differ by 10% in rate, read to 0.02 mm; the Paris law integrated in closed form."""
    a, test = (
        np.linspace(0.005, 0.025, 41),
        {"geometry": st.CentreCrack(), "load": st.ConstantAmplitude(max=100, ratio=0)},
    )
    cycles = (a[0] ** -0.6 - a**-0.6) / (0.6 * 1e-11 * (100 * np.sqrt(np.pi)) ** 3.2)
    off = []
    for rng in map(np.random.default_rng, range(40)):
        readings = {n: (cycles * rng.lognormal(0, 0.1), a + rng.normal(0, 2e-5, 41)) for n in range(8)}
        off.append(errors_off(fit_law("paris", growth_rates(readings, **test)), LAWS["paris"][1]))
    assert np.all(np.mean(np.abs(off) < stats.t.ppf(0.975, 7), axis=0) >= 0.8)


def own_walker(delta_k, ratio, C, m, shift=0.0):
    return C * delta_k**m * (1 - ratio) ** shift


def test_a_users_own_function():
    guess = st.CustomLaw(function=own_walker, parameters={"C": 1e-9, "m": 2})
    fit = fit_law(guess, noisy("walker", noise=0))
    assert fit.constants == pytest.approx({"C": 1e-11, "m": 3.2, "shift": -1.28}, rel=1e-6, abs=0)
    assert "shift = -1.28" in repr(fit)
    assert fit_law(guess, noisy("walker"), fixed={"m": 3.2}).law.parameters["m"] == 3.2
