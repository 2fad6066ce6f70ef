"""Critical sizes, thresholds and intervals against closed forms, and the traps on the way to them."""

import json
import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, SURFACE, codes, texts_of
from command import answer, striation

import striation as st
from striation.units import mm

PLAN = {"limit_load": 150, "detectable": 3 * mm}
CASE = INFINITE_PLATE.replace(material={"toughness": 30, "yield_strength": 400}, inspection=PLAN, stop=None)
CRITICAL = (30 / 150) ** 2 / math.pi
TWO_TIPS = SURFACE.replace(material=CASE.material, inspection=PLAN, stop=None)
FILE = """\
title = "<b>Panel</b>"
geometry = {type = "centre-crack"}
crack = {a = "1 mm"}
law = {type = "paris", C = 1e-10, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
material = {toughness = "30 MPa*m^0.5", yield_strength = "400 MPa"}
load.missions = [{sequence = [0, 1], scale = "100 MPa", hours = 1.5}]
inspection = {limit_load = "150 MPa", detectable = "3 mm", interval_factor = 3}
study.sweep = {"crack.a" = ["1 mm", "2 mm", "20 mm"]}
"""


def cycles(start, end, stress=100):
    return 2 * (start**-0.5 - end**-0.5) / (1e-10 * (stress * math.sqrt(math.pi)) ** 3)


def planned(case, **keys):
    return case.replace(inspection=PLAN | keys)


@pytest.mark.parametrize("method", METHODS)
def test_threshold_and_interval_match_the_closed_form(method):
    found = st.assess(planned(CASE, threshold_factor=3, interval_factor=4).replace(solver={"method": method}))
    assert (found.critical_a, found.critical_c, found.mode) == (pytest.approx(CRITICAL), None, "fracture")
    assert found.threshold == found.life / 3 == pytest.approx(cycles(1 * mm, CRITICAL) / 3, rel=1e-4)
    assert found.interval == pytest.approx(cycles(3 * mm, CRITICAL) / 4, rel=1e-4)
    assert (found.unit, found.warnings) == ("cycles", [])


def test_the_net_section_under_a_force():
    load, plate = st.ConstantAmplitude(max="5 kN", ratio=-1), st.CentreCrack(width=50 * mm, thickness=2 * mm)
    plan = PLAN | {"limit_load": "10 kN"}
    found = st.assess(CASE.replace(geometry=plate, load=load, material={"yield_strength": 250}, inspection=plan))
    assert (found.critical_a, found.mode, found.load) == (pytest.approx(15 * mm), "net-section-yield", 0.01)
    assert len(texts_of(found, "no-toughness")) == 1 and "compression-clipped" in codes(found)


def test_limit_load_does_not_scale_the_compression():
    case = CASE.replace(geometry=st.CentreCrack(width=50 * mm), material={"yield_strength": 400})
    found = st.assess(case.replace(load=st.ConstantAmplitude(max=100, min=-200)))
    assert found.critical_a == pytest.approx(12.5 * mm)


def test_a_residual_stress_counts():
    def critical(residual, limit):
        profile = st.Profile(points=[[0, residual], [0.1, residual]])
        part = st.EdgeCrack(
            width=0.1, residual_stress=profile, stress_profile={"points": [[0, 1], [0.1, 1]], "x_unit": "m"}
        )
        return st.assess(planned(CASE, limit_load=limit).replace(geometry=part)).critical_a

    assert critical(30, 120) == pytest.approx(critical(1e-9, 150), rel=1e-4)


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize(("toughness", "is_through"), [(18, False), (33, True), (45, True)])
def test_a_crack_is_critical_where_a_limit_load_that_may_come_at_any_time_breaks_it(method, toughness, is_through):
    case = TWO_TIPS.replace(material={"toughness": toughness, "yield_strength": 900}, solver={"method": method})
    found = st.assess(case)
    hold = st.Spectrum(rows=[[100, 0, 1], [150, 150, 1]], mixed=True)
    broken = st.grow(case.replace(load=hold))
    assert (found.critical_a, found.critical_c, found.life) == pytest.approx(
        (broken.a, broken.c, broken.cycles), rel=5e-4
    )
    assert (found.critical_a == 10 * mm) == is_through
    for tip in "ac":
        detected = st.grow(case.replace(stop={tip: 3 * mm})).cycles
        assert st.assess(planned(case, tip=tip)).interval == pytest.approx((broken.cycles - detected) / 2, rel=1e-3)
    assert found.interval == st.assess(planned(case, tip="c")).interval


def test_a_crack_that_is_critical_as_it_breaks_through():
    case = TWO_TIPS.replace(material={"toughness": 300, "yield_strength": 900}, solver={"method": "cycles"})
    curve = st.residual_strength(case)
    through = int(np.argmax(curve.a == 10 * mm))
    limit = curve.strength[through - 1 : through + 1].mean()
    found = st.assess(planned(case, limit_load=limit))
    assert curve.strength[through] < 0.98 * limit
    assert found.life == pytest.approx(st.grow(case).breakthrough, rel=1e-4)


@pytest.mark.parametrize("crack", [st.HoleCornerCrack, st.HoleBoreCrack])
def test_a_loaded_hole_under_missions(crack):
    hole = crack(thickness=5 * mm, width=60 * mm, hole_radius=3 * mm, edge_distance=15 * mm, bearing=1)
    flight = {"sequence": [0, 80, 40, 60], "hours": 2}
    case = TWO_TIPS.replace(geometry=hole, crack={"a": 1 * mm, "c": 1 * mm}, load={"missions": [flight]})
    case = case.replace(material={"toughness": 55, "yield_strength": 900})
    broken = st.grow(case.replace(load=st.Spectrum(rows=[[80, 0, 1], [60, 40, 1], [150, 150, 1]], mixed=True)))
    found = st.assess(case)
    assert (found.critical_c, found.life) == pytest.approx((broken.c, 2 * broken.blocks), rel=1e-3)
    assert any("at the critical size" in text for text in texts_of(found, "geometry-range"))


def test_retardation_carries_on_past_the_detectable_size():
    load = st.FlightMix(missions=[{"rows": [[1, 0, 1], [0.6, 0, 50]], "scale": 120, "flights": 2}])
    case = CASE.replace(load=load, interaction=st.Wheeler(exponent=1.5))
    found = st.assess(case)
    at = [st.grow(case.replace(stop={"a": a}, solver={"method": "exact"})).flights for a in (3 * mm, CRITICAL)]
    assert (found.life, found.interval) == pytest.approx((at[1], (at[1] - at[0]) / 2), rel=3e-3)
    assert found.unit == "flights" and found.life > 1.5 * st.assess(case.replace(interaction=None)).life


def test_a_peak_above_limit_load_governs():
    found = st.assess(planned(CASE, limit_load=80))
    assert (found.critical_a, found.load) == pytest.approx((0.3**2 / math.pi, 100))
    assert found.life == pytest.approx(cycles(1 * mm, found.critical_a)) and codes(found) == {"peak-above-limit"}
    assert not st.assess(planned(CASE, limit_load=100)).warnings


def test_an_overload_that_breaks_the_part_ends_the_life():
    load = st.ConstantAmplitude(max=100, ratio=0, overloads=[{"at_a": 8 * mm, "max": 250}])
    found = st.assess(CASE.replace(load=load))
    assert (found.critical_a, found.life) == pytest.approx((8 * mm, cycles(1 * mm, 8 * mm)), rel=1e-3)
    assert "peak-above-limit" in codes(found)


def test_stops_do_not_end_the_life_but_a_size_that_is_passed_warns():
    found = st.assess(CASE.replace(stop={"a": 4 * mm, "cycles": 10}))
    assert found.life == st.assess(CASE).life
    assert f"about {cycles(1 * mm, 4 * mm):,.0f}"[:10] in texts_of(found, "stop-passed")[0]
    assert not st.assess(CASE.replace(stop={"a": 20 * mm})).warnings
    leak = TWO_TIPS.replace(material={"toughness": 60}, stop={"a": 10 * mm})
    assert "stop-passed" in codes(st.assess(leak))


def test_the_geometrys_limit_stands_for_a_size_that_is_never_critical():
    table = st.FactorTable(points=[[0, 1], [8 * mm, 1]])
    found = st.assess(CASE.replace(geometry=table))
    assert (found.critical_a, found.life) == pytest.approx((8 * mm, cycles(1 * mm, 8 * mm)), rel=1e-5)
    assert found.mode == "geometry-limit" and len(texts_of(found, "no-critical-size")) == 1


def test_an_initial_flaw_that_arrests_still_leaves_an_interval_for_a_larger_crack():
    found = st.assess(CASE.replace(law=st.Paris(C=1e-10, m=3, threshold=7)))
    assert (found.life, found.threshold, codes(found)) == (None, None, {"no-growth"})
    assert found.interval == pytest.approx(cycles(3 * mm, CRITICAL) / 2, rel=1e-3)
    dormant = st.assess(TWO_TIPS.replace(law=st.Paris(C=1e-10, m=3, threshold=20)))
    assert json.loads(json.dumps(dormant.summary(), allow_nan=False))["interval"] is None
    assert all("arrests" in repr(each) and each.plot().axes for each in (found, dormant))


def test_an_initial_flaw_above_the_detectable_size():
    found = st.assess(planned(CASE, detectable=0.5 * mm))
    assert found.interval == found.threshold and codes(found) == {"flaw-detectable"}


def test_an_interval_of_few_blocks_warns_though_the_life_has_many():
    case = CASE.replace(load=st.Spectrum(rows=[[50, 0, 900], [100, 0, 100]]))
    assert not st.assess(case).warnings
    assert "detectable" in texts_of(st.assess(planned(case, detectable=12 * mm)), "few-blocks")[0]


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ({"inspection": None}, "inspection: an assessment needs this table"),
        ({"inspection": PLAN | {"detectable": 13 * mm}}, "inspection.detectable: 13 mm is not below the critical size"),
        ({"inspection": PLAN | {"limit_load": 1500}}, "inspection.limit_load: the initial flaw is already critical"),
        ({"load": {"max": 900, "ratio": 0}}, "load: the initial flaw is already critical"),
        ({"inspection": PLAN | {"limit_load": "1 kN"}}, "inspection.limit_load: must be a stress"),
        ({"inspection": PLAN | {"tip": "c"}}, "inspection.tip: this centre-crack has one tip"),
        ({"inspection": PLAN | {"interval_factor": 0.5}}, "inspection.interval_factor: must be at least 1"),
        ({"material": {"yield_strength": 400}, "stop": {"a": 1}}, "material.toughness: an assessment needs this key"),
        ({"material": {}, "stop": {"a": 1}}, "material: residual strength needs a toughness"),
    ],
)
def test_bad_input(tables, complaint):
    with pytest.raises(st.InputError) as caught:
        st.assess(CASE.replace(**tables))
    assert str(caught.value).startswith(complaint)


def test_a_sweep(tmp_path):
    found = st.assess_sweep(CASE, {"inspection.limit_load": [150, 200], "inspection.detectable": [3 * mm, 10 * mm, -1]})
    smaller = (30 / 200) ** 2 / math.pi
    expected = [cycles(3 * mm, CRITICAL), cycles(10 * mm, CRITICAL), math.nan, cycles(3 * mm, smaller), *[math.nan] * 2]
    assert 2 * found.figures["interval"] == pytest.approx(expected, rel=1e-5, nan_ok=True)
    assert "not below the critical size" in found.notes[4][0] and "3 of 6 points" in found.warnings[0]
    forces = {"load": {"max": "10 kN", "ratio": 0}, "inspection": PLAN | {"limit_load": "15 kN"}}
    case = CASE.replace(geometry=st.CentreCrack(width=0.1, thickness=1 * mm), **forces)
    assert st.assess_sweep(case, {"inspection.limit_load": ["15 kN"]}).figures["life"] == [st.assess(case).life]
    with pytest.raises(st.InputError, match="every point is invalid: stop"):
        st.assess_sweep(CASE, {"stop.a": [0.5 * mm]})
    with pytest.raises(st.InputError, match="changes no life"):
        st.sweep(CASE, {"inspection.detectable": [3 * mm]})


def test_the_commands(tmp_path):
    (case := tmp_path / "case.toml").write_text(FILE)
    printed = answer("assess", case, "--report", tmp_path / "report.html")
    life, window = 1.5 * cycles(1 * mm, CRITICAL), 1.5 * cycles(3 * mm, CRITICAL)
    expected = {"critical_a": CRITICAL, "life": life, "threshold": life / 2, "interval": window / 3}
    assert {name: printed[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert (printed["critical_c"], printed["unit"]) == (None, "hours")
    page = (tmp_path / "report.html").read_text()
    assert f"{life / 2:,.0f} hours" in page and "<b>" not in page
    done = striation("assess", case, "--sweep", "--table", tmp_path / "points.csv")
    assert f"{life:,.0f}" in done.stdout and "already critical" in done.stderr
    assert "interval (hours)" in (tmp_path / "points.csv").read_text()
    assert st.run_study(case).runs == 3 and st.grow(st.load_case(case)).hours > life
