"""A factor on the rate, alone or with a constant. The lives are closed forms, or those of test_interaction.py."""

import math
import tomllib

import numpy as np
import pytest
from cases import codes, texts_of
from command import striation
from measured import TESTS, case_of
from outside import outside

import striation as st
from striation.fitting import fit_interaction
from striation.fitting.rate_factor import law_lines, with_rates_times
from striation.model import type_name
from striation.registry import LAWS

PLATE = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a=0.001),
    law=st.Walker(C=1e-10, m=3, gamma=0.5),
    material=st.Material(yield_strength=450),
    load=st.Spectrum(rows=[[150, 0, 1], [90, 0, 99]]),
    stop=st.Stop(a=0.01),
)
WILLENBORG_LIFE = 311_573  # with a shut-off ratio of 3, by another program
BOTH = ["constant", "rate_factor"]
FILE = """\
geometry = {type = "surface-crack", thickness = "10 mm", width = "100 mm"}
crack = {a = "1 mm", c = "2 mm"}
stop = {a = "7 mm"}
material = {yield_strength = "450 MPa"}
load.missions = [{rows = [[1.5, 0, 1], [0.9, 0, 99]], scale = "100 MPa", hours = 2}]
"""
UNITS = 'rate_unit = "m/cycle"\nk_unit = "MPa*m^0.5"\n'
LAW_TABLES = {
    "paris": "C = 1e-10\nm = 3\nc_tip = {C = 2e-10}\n" + UNITS,
    "walker": 'material = "2024-T3"',
    "zhan": "C = 1e-10\nm = 3\nalpha = 0.6\n" + UNITS,
    "forman": 'C = 1e-7\nm = 3\ntoughness = "60 ksi*sqrt(in)"\nrate_unit = "in/cycle"\nk_unit = "ksi*sqrt(in)"',
    "hartman-schijve": 'C = 1e-9\nm = 2\nthreshold = "2 MPa*m^0.5"\ntoughness = "60 MPa*m^0.5"\n' + UNITS,
    "multi-slope": "pieces = [{C = 1e-12, m = 5}, {C = 1e-10, m = 3}]\n" + UNITS,
    "nasgro": 'material = "7075-T651"',
    "table": 'file = "rates.csv"\nrate_factor = 2',
    "unigrow": 'material = "7075-T6"',
}


def steady(stress):
    return PLATE.replace(load=st.ConstantAmplitude(max=stress, ratio=0))


def steady_life(stress, factor=1.0):
    return 2 * (0.001**-0.5 - 0.01**-0.5) / (factor * 1e-10 * (stress * math.sqrt(math.pi)) ** 3)


def errs(fit, code):
    return {each.errs for each in fit.warning_details if each.code == code}


def test_a_factor_without_a_model_and_each_life_from_the_others():
    factors = np.array([0.5, 0.8, 1.25])
    stresses = np.array([80, 100, 120])
    fit = fit_interaction([steady(s) for s in stresses.tolist()], cycles=steady_life(stresses, factors), model="none")
    overall = factors.prod() ** (1 / 3)
    from_others = np.sqrt(factors.prod() / factors)
    assert (fit.rate_factor, fit.law.C) == pytest.approx((overall, overall * 1e-10), rel=2e-4, abs=0)
    assert fit.rate_factor_error == pytest.approx(overall * np.log(factors).std(ddof=1) / math.sqrt(3), rel=1e-3)
    assert fit.predicted_from_others == pytest.approx(steady_life(stresses, from_others), rel=5e-4)
    assert fit.prediction_error == pytest.approx(np.exp(abs(np.log(factors / from_others)).mean()), rel=5e-4)
    assert (fit.free, fit.key, fit.interaction) == (("rate_factor",), None, st.NoInteraction())


def test_the_lives_of_one_case_are_left_out_together():
    cases = [steady(80), steady(80).replace(title="its twin"), steady(100)]
    fit = fit_interaction(cases, cycles=[steady_life(80, 0.4)] * 2 + [steady_life(100)], model="none")
    assert fit.predicted_from_others / fit.measured == pytest.approx([0.4, 0.4, 2.5], rel=5e-4)
    assert "test 3 2.5 times its life" in texts_of(fit, "poor-prediction")[0]


def test_a_factor_beside_a_model_that_is_held():
    case = PLATE.replace(interaction=st.Willenborg(shutoff_ratio=3), law=st.Walker(C=2e-10, m=3, gamma=0.5))
    fit = fit_interaction(case, cycles=WILLENBORG_LIFE, free="rate_factor")
    assert (fit.rate_factor, fit.interaction) == (pytest.approx(0.5, rel=2e-3), case.interaction)
    assert "not-separable" not in codes(fit) and fit.prediction_error is None


def test_a_test_at_constant_amplitude_tells_the_factor_from_the_constant():
    wrong = {"law": st.Walker(C=1.6e-10, m=3, gamma=0.5), "interaction": st.Willenborg(shutoff_ratio=2.2)}
    cases = [PLATE.replace(**wrong), steady(100).replace(**wrong)]
    fit = fit_interaction(cases, cycles=[WILLENBORG_LIFE, steady_life(100)], free=BOTH)
    assert (fit.value, fit.rate_factor) == pytest.approx((3, 1 / 1.6), rel=3e-3)
    assert fit.free == ("shutoff_ratio", "rate_factor") and "not-separable" not in codes(fit)


def test_the_errors_of_a_joint_fit_are_those_of_its_two_means():
    luck = np.exp([-0.05, 0.05])
    cases = [PLATE, PLATE, steady(100), steady(100)]
    lives = np.r_[WILLENBORG_LIFE * luck, steady_life(100) * luck]
    fit = fit_interaction(cases, cycles=lives, model="willenborg", free=BOTH)
    assert fit.rate_factor_error == pytest.approx(0.05, rel=0.02)  # the steady pair alone fixes the factor
    alone = fit_interaction(PLATE, cycles=lives[:2], model="willenborg")
    assert fit.error == pytest.approx(math.sqrt(2) * alone.error, rel=0.05)


@pytest.mark.parametrize("scales", [[1], [1, 1.1]])
def test_tests_that_are_retarded_alike_cannot_tell_them_apart(scales):
    cases = [PLATE.replace(load=st.Spectrum(rows=[[150, 0, 1], [90, 0, 99]], scale=scale)) for scale in scales]
    fit = fit_interaction(cases, cycles=[1.5 * WILLENBORG_LIFE / s**3 for s in scales], model="willenborg", free=BOTH)
    assert (fit.value, fit.rate_factor, fit.free) == (3, pytest.approx(1 / 1.5, rel=0.02), ("rate_factor",))
    assert "not-separable" in codes(fit) and "held, not fitted" in fit.toml()


@pytest.mark.parametrize("true", [st.Wheeler(exponent=1.5), st.Willenborg(shutoff_ratio=3)], ids=type_name)
def test_an_error_in_the_rates_does_not_pass_for_retardation_unsaid(true):
    def case(factor, overload, count):
        load = st.Spectrum(rows=[[overload, 0, 1], [1, 0, count]], scale=70)
        return PLATE.replace(interaction=true, law=st.Walker(C=1e-10 * factor, m=3, gamma=0.5), load=load)

    mild_life = st.grow(case(0.65, 1.15, 8)).cycles
    absorbed = fit_interaction(case(1, 1.15, 8), cycles=mild_life)
    assert errs(absorbed, "not-separable") == errs(absorbed, "unusual-constant") == {"long"}
    assert "rates times 0.65 fits too" in texts_of(absorbed, "not-separable")[0]
    assert "not-separable" not in codes(fit_interaction(case(1, 1.15, 8), cycles=mild_life, free=["constant"]))
    fit = fit_interaction(case(1, 1.15, 8), cycles=mild_life, free=["rate_factor"])
    later = case(1, 1.6, 1000).replace(law=fit.law, interaction=fit.interaction)
    assert st.grow(later).cycles == pytest.approx(st.grow(case(0.65, 1.6, 1000)).cycles, rel=0.01)


def test_every_law_that_a_file_can_hold_has_a_table_here():
    assert set(LAW_TABLES) == set(map(type_name, LAWS)) - {type_name(st.CustomLaw)}


@pytest.mark.parametrize("name", LAW_TABLES)
def test_the_pasted_law_has_the_rates_times_the_factor(name, tmp_path):
    (tmp_path / "rates.csv").write_text("R,dK (ksi*in^0.5),da/dN (in/cycle)\n0,2,1e-8\n0,40,1e-4\n")
    (tmp_path / "case.toml").write_text(f'{FILE}[law]\ntype = "{name}"\n{LAW_TABLES[name]}')
    law = st.load_case(tmp_path / "case.toml").law
    (tmp_path / "elsewhere").mkdir()
    pasted = tmp_path / "elsewhere" / "case.toml"
    pasted.write_text(FILE + "\n".join(law_lines(with_rates_times(law, 0.3), "a remark")))
    scaled = st.load_case(pasted).law
    assert scaled.rate([6, 20], 0.1) == pytest.approx(0.3 * law.rate([6, 20], 0.1), rel=1e-5, abs=0)
    if law.c_tip:
        assert scaled.c_tip == {"C": pytest.approx(6e-11, abs=0, rel=1e-6)}


def test_the_command_takes_a_life_in_hours_and_prints_tables_that_give_it(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text(f'{FILE}[law]\ntype = "walker"\nC = 1e-10\nm = 3\ngamma = 0.5\n{UNITS}')
    life = f"{2 * 716_912 / 50} hours"  # twice the life that test_interaction.py has for an exponent of 1.5
    done = striation("fit", "interaction", path, "--model", "wheeler", "--free", "rate_factor", "--life", life)
    assert tomllib.loads(done.stdout)["law"]["C"] == pytest.approx(0.5e-10, rel=5e-3, abs=0)
    path.write_text(FILE + done.stdout)
    assert st.grow(st.load_case(path)).cycles == pytest.approx(2 * 716_912, rel=1e-3)


@pytest.mark.parametrize(
    ("cases", "keys", "message"),
    [
        (PLATE, {"cycles": 2e5, "free": ["exponent"]}, "free: 'exponent' cannot be fitted with this model"),
        (PLATE, {"cycles": 2e5, "model": "wheler"}, "did you mean 'wheeler'"),
        (PLATE, {"lives": "100 hours", "model": "none"}, "lives: a time in hours needs load.missions"),
        ([PLATE, PLATE.replace(law=st.Paris(C=1e-10, m=3))], {"cycles": [1e5] * 2, "model": "none"}, "the same law"),
        (PLATE.replace(law=st.Paris(C=1e-10, m=3, threshold=50)), {"cycles": 2e5, "model": "none"}, "may not grow"),
    ],
)
def test_refusals(cases, keys, message):
    with pytest.raises(st.InputError, match=message):
        fit_interaction(cases, **keys)


@pytest.mark.parametrize(
    "tables",
    [{"interaction": st.StripYield(constraint=2)}, {"law": st.UniGrow(material="7075-T6")}],
    ids=["strip-yield", "unigrow"],
)
def test_a_factor_is_recovered_under_a_model_with_a_memory(tables):
    case = PLATE.replace(material={"yield_strength": 450, "tensile_strength": 520}, stop={"a": 0.002}, **tables)
    life = st.grow(case.replace(law=with_rates_times(case.law, 1.5))).cycles
    assert fit_interaction(case, cycles=life, free=["rate_factor"]).rate_factor == pytest.approx(1.5, rel=0.02)


def test_on_measured_lives_a_factor_from_the_other_tests_beats_no_calibration():
    outside("measured/barter14.dadn")
    cases = [case_of(test, "Wheeler, exponent 1.5") for test in TESTS]
    lives = np.array([test.blocks for test in TESTS.values()])
    uncalibrated = np.exp(abs(np.log([st.grow(case).blocks for case in cases] / lives)).mean())
    fit = fit_interaction(cases, blocks=lives, free=BOTH)
    assert fit.prediction_error < uncalibrated
    assert fit.free == ("rate_factor",) and "not-separable" in codes(fit)
