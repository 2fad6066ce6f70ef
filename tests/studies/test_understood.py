"""Answers say what they understood: units of time, the inspected tip, the limit load, and inputs without effect.

Expected values are closed forms of the Paris law, m = 3, in an infinite plate, unless a test says otherwise.
"""

import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, SURFACE, codes, texts_of
from command import answer
from scipy import stats

import striation as st
from striation.units import mm

# A flight is 10 cycles and 2 hours.
FLOWN = INFINITE_PLATE.replace(load={"missions": [{"rows": [[100, 0, 10]], "hours": 2}]})
PLAN = {"limit_load": 150, "detectable": 3 * mm}
WITH_LIMIT = INFINITE_PLATE.replace(material={"toughness": 30}, inspection=PLAN, stop=None)
CRITICAL = (30 / 150) ** 2 / math.pi
RATES = {"law.C": {"type": "lognormal", "median": 1e-10, "sigma": 0.3}}
FILE = """\
geometry = {type = "centre-crack"}
crack = {a = "1 mm"}
law = {type = "paris", C = 1e-10, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
material = {toughness = "30 MPa*m^0.5"}
load.missions = [{rows = [[1, 0, 10]], scale = "100 MPa", hours = 2}]
inspection = {limit_load = "150 MPa", detectable = "3 mm"}
"""


def cycles(start, end, coefficient=1e-10):
    return 2 * (start**-0.5 - end**-0.5) / (coefficient * (100 * math.sqrt(math.pi)) ** 3)


def flaw_that_lasts(life, end, coefficient=1e-10):
    return (life * coefficient * (100 * math.sqrt(math.pi)) ** 3 / 2 + end**-0.5) ** -2


def share_past(size, life):
    """The share of the cracks under RATES that has reached a size."""
    return stats.norm.cdf(math.log(life / cycles(1 * mm, size)) / 0.3)


def errs(found, code):
    (direction,) = [each.errs for each in found.warning_details if each.code == code]
    return direction


@pytest.fixture(scope="module")
def fleet():
    return st.monte_carlo(FLOWN, RATES, 1024, sampling="sobol", workers=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("time", ["12000 hours", "6000 flights", "6e4 cycles", "6000 blocks"])
def test_a_probability_of_failure_by_a_time_in_any_unit(fleet, time):
    assert fleet.probability_of_failure(time).value == pytest.approx(share_past(10 * mm, 60_000), abs=0.002)


def test_a_bare_time_under_missions_is_in_cycles_and_warns(fleet):
    with pytest.warns(UserWarning, match="60000 has no unit, and is taken as cycles, which is 12000 hours"):
        assert fleet.probability_of_failure(60_000) == fleet.probability_of_failure(60_000, unit="cycles")
    assert "bare-time" in codes(fleet.inspect([30_000], "3 mm", workers=1))
    assert "bare-time" in codes(st.allowable(FLOWN, "crack", 30_000, workers=1))


def test_an_allowable_flaw_for_a_life_in_hours():
    found = st.allowable(FLOWN, "crack", "6000 hours", workers=1)
    assert found.value == pytest.approx(flaw_that_lasts(30_000, 10 * mm), rel=1e-3)
    assert (found.cycles, found.unit, "bare-time" in codes(found)) == (6000, "hours", False)


def test_a_time_that_is_converted_while_the_hours_vary_warns():
    study = st.monte_carlo(FLOWN, {"load.missions[0].hours": stats.uniform(1, 2)}, 8, workers=1)
    assert "converted-time" in codes(study.inspect(["6000 hours", "4000 flights"], "3 mm", workers=1))
    assert "converted-time" not in codes(study.inspect(["6000 hours"], "3 mm", workers=1))


def test_each_inspection_has_its_own_curve_in_the_order_given(fleet):
    found = fleet.inspect(["7000 hours", "2000 flights"], ["3 mm", "2 mm"], ceiling=[0.5, 1], workers=1)
    first = share_past(2 * mm, 20_000)
    assert (found.at.tolist(), found.unit) == ([4000, 7000], "hours")
    assert found.found == pytest.approx([first, 0.5 * (share_past(3 * mm, 35_000) - first)], abs=0.003)
    assert found.probability_of_failure("6000 flights") == found.probability_of_failure(12_000)
    with pytest.raises(st.InputError, match="detection: a list needs one entry for each of the 2 inspections"):
        fleet.inspect([1, 2], ["3 mm"])


def test_two_methods_at_one_time_both_count(fleet):
    found = fleet.inspect(["100 hours"] * 2, ["0.5 mm", "0.5 mm"], ceiling=0.5, workers=1)
    assert found.found == pytest.approx([0.5, 0.25])


def test_bands_keep_cycles_and_are_shown_in_hours(fleet):
    bands = fleet.bands([0.5], workers=1)
    assert bands.cycles[0, -1] == pytest.approx(cycles(1 * mm, 10 * mm), rel=2e-3)
    assert bands.plot().axes[0].get_xlabel() == "Hours"
    assert f"by {bands.cycles[0, -1] / 5:,.0f} hours" in repr(bands)


@pytest.fixture(scope="module")
def two_tips():
    return st.monte_carlo(SURFACE, RATES, 64, workers=1)


def test_a_tip_that_is_left_out_is_said_with_the_way_it_errs(two_tips, fleet):
    left_out, named = (two_tips.inspect([50_000], "2.5 mm", workers=1, **keys) for keys in ({}, {"tip": "a"}))
    assert left_out.found == named.found and "default-tip" not in codes(named)
    assert errs(left_out, "default-tip") == "short"  # a is the smaller size
    crossing = st.monte_carlo(SURFACE.replace(crack={"a": 1.2 * mm, "c": 1 * mm}), RATES, 8, workers=1)
    assert errs(crossing.inspect([50_000], "2.5 mm", workers=1), "default-tip") == "either way"  # c overtakes a
    assert "default-tip" not in codes(fleet.inspect(["100 hours"], "1 mm", workers=1))


def test_a_curve_by_depth_is_applied_to_the_depth(two_tips, tmp_path):
    (tmp_path / "pod.csv").write_text("Crack depth (mm),POD\n1,0\n3,1\n")
    table = {"type": "table", "file": tmp_path / "pod.csv"}
    at_the_start = two_tips.inspect([0], table, tip="c", workers=1)
    assert at_the_start.found == pytest.approx([0.5])  # c = 2 mm
    assert errs(at_the_start, "depth-at-c-tip") == "long"
    assert any("pod.csv" in line for line in at_the_start.read)
    assert not codes(two_tips.inspect([0], table, workers=1)) & {"default-tip", "depth-at-c-tip"}


def test_the_warning_of_a_detection_table_reaches_the_answer(fleet, tmp_path):
    (tmp_path / "pod.csv").write_text("# sizes: scale factor = 2.5\na (mm),POD\n1,0.05\n8,0.98\n")
    found = fleet.inspect(["100 hours"], {"type": "table", "file": tmp_path / "pod.csv"}, workers=1)
    assert any("pod.csv" in text for text in found.warnings)


@pytest.mark.parametrize("method", ["auto", "cycles"])
def test_an_allowable_flaw_that_must_carry_the_limit_load(method):
    case = WITH_LIMIT.replace(solver={"method": method})
    found = st.allowable(case, "crack", 40_000, limit_load=True, workers=1)
    assert found.value == pytest.approx(flaw_that_lasts(40_000, CRITICAL), rel=1e-3)
    assert found.summary()["limit_load"] == 150


def test_a_limit_load_that_is_not_used_is_said_with_the_life_that_it_leaves():
    flaw = flaw_that_lasts(40_000, (30 / 100) ** 2 / math.pi)
    found = st.allowable(WITH_LIMIT, "crack", 40_000, workers=1)
    assert found.value == pytest.approx(flaw, rel=1e-3)
    assert f"{cycles(flaw, CRITICAL) / 40_000:.0%} of the target" in texts_of(found, "limit-load-not-used")[0]
    assert "limit-load-not-used" not in codes(st.allowable(WITH_LIMIT, "crack", 40_000, limit_load=False, workers=1))
    mild = WITH_LIMIT.replace(inspection=PLAN | {"limit_load": 100})
    assert "limit-load-not-used" not in codes(st.allowable(mild, "crack", 40_000, workers=1))
    assert "limit-load-not-used" in codes(st.residual_strength(WITH_LIMIT))
    assert "limit-load-not-used" not in codes(st.residual_strength(WITH_LIMIT, 120))


def test_the_limit_load_meets_each_parts_own_toughness():
    scatter = {"material.toughness": {"type": "choice", "values": [24, 40]}}
    found = st.allowable(WITH_LIMIT, "crack", 40_000, random=scatter, samples=40, probability=0.1, limit_load=True)
    assert found.value == pytest.approx(flaw_that_lasts(40_000, (24 / 150) ** 2 / math.pi), rel=1e-3)


@pytest.mark.parametrize("toughness", [18, 33, 45])
def test_the_limit_load_of_a_crack_with_two_tips_is_a_load_that_may_come_at_any_time(toughness):
    case = SURFACE.replace(material={"toughness": toughness}, inspection=PLAN, stop=None)
    found = st.allowable(case, "crack", 100_000, limit_load=True, workers=1)
    hold = st.Spectrum(rows=[[100, 0, 1], [150, 150, 1]], mixed=True)
    broken = st.grow(case.replace(crack={"a": found.value, "c": 2 * found.value}, load=hold))
    assert broken.cycles == pytest.approx(100_000, rel=1e-3)


def test_a_limit_load_that_stays_while_the_load_rises_is_said():
    found = st.allowable(WITH_LIMIT, "load", cycles(1 * mm, CRITICAL) / 1.2**3, limit_load=True, workers=1)
    assert found.value == pytest.approx(120, rel=1e-3)
    assert errs(found, "limit-load-held") == "long"


def test_inputs_that_are_not_used_or_have_no_effect_are_said():
    found = st.allowable(INFINITE_PLATE, "crack", 30_000, probability=1e-3, workers=1)
    assert errs(found, "input-not-used") == "long"
    swept = st.sweep(INFINITE_PLATE, {"material.toughness": [50, 60], "load.max": [90, 100]}, workers=1)
    assert texts_of(swept, "no-effect") == ["material.toughness: no value changes a life or a final size"]
    study = st.monte_carlo(INFINITE_PLATE, RATES | {"material.toughness": stats.uniform(50, 10)}, 8, workers=1)
    assert "no-effect" not in codes(study)
    assert texts_of(study.sensitivity(16, workers=1), "no-effect")[0].startswith("material.toughness:")
    assert "no-effect" in codes(study.inspect([1000], 3, workers=1))  # 3 m
    with pytest.raises(st.InputError, match="has no effect"):
        st.allowable(INFINITE_PLATE, "material.toughness", 30_000, between=[50, 60], workers=1)


def test_a_random_flaw_keeps_its_shape_in_every_answer(tmp_path):
    study = st.monte_carlo(SURFACE, RATES | {"crack": stats.uniform(0.5 * mm, 1 * mm)}, 64, workers=1)
    depths = study.inputs["crack"]
    assert study.inspect([0], "2 mm", tip="c", workers=1).found == pytest.approx([np.mean(2 * depths >= 2 * mm)])
    assert study.bands(tip="c", workers=1).sizes[0] == pytest.approx(2 * depths.min())
    assert study.sensitivity(64, workers=1).total["crack"].value > 0.05
    study.save_table(tmp_path / "runs.csv")
    assert "crack (m)" in (tmp_path / "runs.csv").read_text().splitlines()[0]
    assert study.plot().axes


def test_every_answer_says_how_it_read_its_files(tmp_path):
    (tmp_path / "load.txt").write_text("0\n100\n")
    (tmp_path / "flaws.csv").write_text("a (mm),probability\n0.5,0\n1.5,1\n")
    case = WITH_LIMIT.replace(load=st.Spectrum(file=tmp_path / "load.txt"))
    flaws = {"crack": {"type": "table", "file": tmp_path / "flaws.csv"}}
    study = st.monte_carlo(case, flaws, 32, workers=1)
    with_flaws = [study, study.bands(workers=1), study.sensitivity(16, workers=1), study.inspect([9], "1 mm")]
    with_flaws.append(st.allowable(case, "law.C", 40_000, random=flaws, samples=32, probability=0.1, workers=1))
    without = [st.residual_strength(case), st.assess(case), st.assess_sweep(case, {"crack": [1 * mm, 2 * mm]})]
    for found in with_flaws + without:
        assert found.summary()["read"] == found.read
        assert "load.txt" in repr(found)
    for found in with_flaws:
        assert any("flaws.csv" in line for line in found.read)


def test_the_commands_take_times_with_units_and_the_limit_load(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text(FILE)
    found = answer("allowable", path, "crack", "--life", "8000 hours", "--limit-load", "--workers", 1)
    assert (found["value"], found["unit"]) == (pytest.approx(flaw_that_lasts(40_000, CRITICAL), rel=1e-3), "hours")
    path.write_text(
        FILE
        + 'study = {samples = 1024, sampling = "sobol", random."law.C" = {type = "lognormal", median = 1e-10, '
        + 'sigma = 0.3}}\nrisk = {inspections = ["4000 hours"], detection = ["2 mm"], flights = [6000]}\n'
    )
    found = answer("inspect", path, "--workers", 1)
    assert (found["at"], found["by"], found["unit"]) == ([4000], [12_000], "hours")
    assert found["found"] == pytest.approx([share_past(2 * mm, 20_000)], abs=0.002)
    assert "limit-load-not-used" in {each["code"] for each in found["warning_details"]}
