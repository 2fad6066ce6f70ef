"""The path "crack": one flaw whose shape is kept. Every expected life is that of a single run."""

import numpy as np
import pytest
from risk_cases import codes, lognormal, near, written
from scipy import stats

import striation as st

CASE = st.Case(
    geometry=st.SurfaceCrack(thickness=0.01, width=0.4),
    crack=st.Crack(a=1e-3, c=2e-3),
    law=st.Paris(C=1e-10, m=3),
    load=st.ConstantAmplitude(max=100, ratio=0),
    material=st.Material(toughness=50),
)
FLAW = {"crack": lognormal(1e-3, 0.4)}
FILE = """\
geometry = {type = "surface-crack", thickness = "10 mm", width = "400 mm"}
crack = {a = "1 mm", c = "2 mm"}
law = {type = "paris", C = 1e-10, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
load = {max = "100 MPa", ratio = 0}
material = {toughness = "50 MPa*m^0.5"}
"""


def life(a, c=None):
    return st.grow(CASE.replace(crack=st.Crack(a=a, c=c or 2 * a))).cycles


@pytest.mark.parametrize(
    "table",
    [
        '[study.sweep]\ncrack = ["1 mm", "3 mm"]',
        '[study.sweep]\n"crack (mm)" = [1, 3]',
        '[study.sweep]\ncrack = {start = "1 mm", stop = "3 mm", count = 2}',
        '[study.rows]\ncrack = ["1 mm", "3 mm"]',
        '[study.rows]\ncrack.a = ["1 mm", "3 mm"]\ncrack.c = ["2 mm", "6 mm"]',
        '[study]\nrows = "flaws.csv"',
    ],
)
def test_sweeps_and_rows_keep_the_shape(table, tmp_path):
    (tmp_path / "flaws.csv").write_text("crack (mm)\n1\n3\n")
    study = st.run_study(written(tmp_path, FILE + table), workers=1)
    assert study.cycles == near([life(1e-3), life(3e-3)], rel=2e-3)
    assert "flaw-at-one-tip" not in codes(study)


def test_a_random_flaw_and_its_folder(tmp_path):
    study = st.monte_carlo(CASE, FLAW, 4, out=tmp_path / "study", workers=1)
    assert study.cycles == near([life(a) for a in study.inputs["crack"]], rel=2e-3)
    assert np.array_equal(st.load_study(tmp_path / "study").inputs["crack"], study.inputs["crack"])
    assert "a/c stays 0.5" in repr(study)


def test_small_probabilities_keep_the_shape():
    cycles = round(life(1e-3 * np.exp(4 * 0.4)))
    assert st.failure_by(CASE, FLAW, cycles, samples=10_000, workers=1).value == near(stats.norm.sf(4), rel=0.05)
    assert st.risk(CASE, FLAW, cycles, workers=1).cumulative.value == near([stats.norm.sf(4)], rel=0.05)


def test_an_update_finds_the_depth_from_the_length():
    reading = [{"at": 0, "c": "3 mm"}]
    found = st.update(CASE, FLAW, reading, std="0.01 mm", samples=1024, workers=1)
    assert np.median(found.inputs["crack"]) == near(1.5e-3, rel=0.01)
    assert found.quantile(0.5).value == near(life(1.5e-3), rel=0.01)


@pytest.mark.parametrize("tip", ["a", "c"])
def test_one_tip_alone_warns(tip):
    study = st.monte_carlo(CASE, {f"crack.{tip}": lognormal(1e-3, 0.1)}, 2, workers=1)
    (found,) = (x for x in study.warning_details if x.code == "flaw-at-one-tip")
    assert found.errs == "long" and '"crack"' in found.text
    assert "flaw-at-one-tip" in codes(st.sweep(CASE, {f"crack.{tip}": [1e-3]}, workers=1))


def test_a_crack_with_one_tip_takes_either_path():
    case = CASE.replace(geometry=st.CentreCrack(width=0.4), crack=st.Crack(a=1e-3))
    whole, tip = (st.sweep(case, {path: [2e-3]}, workers=1) for path in ("crack", "crack.a"))
    assert whole.cycles == tip.cycles and "flaw-at-one-tip" not in codes(tip)


def test_the_flaw_cannot_vary_twice():
    with pytest.raises(st.InputError, match=r'crack varies already, in random; "crack" sets both'):
        st.monte_carlo(CASE, FLAW | {"crack.c": lognormal(2e-3, 0.1)}, 2)


DEEP = {"crack": {"type": "choice", "values": ["12 mm"]}}


def through_life(c):
    plate = CASE.replace(geometry=st.CentreCrack(width=0.4), crack=st.Crack(a=c))
    return st.grow(plate).cycles


@pytest.mark.parametrize("method", ["auto", "cycles", "exact"])
def test_a_flaw_drawn_deeper_than_the_plate_is_a_through_crack(method):
    study = st.monte_carlo(CASE.replace(solver={"method": method}), DEEP, 2, workers=1)
    assert study.cycles == near([through_life(0.024)] * 2, rel=2e-3)
    assert "starts-through" in codes(study) and "invalid-runs" not in codes(study)


def test_a_deep_flaw_is_not_held_to_the_part_through_toughness():
    """As a part-through crack it would break at once. It shares its chunk with flaws that are not deep."""
    tables = {"law": {"type": "nasgro", "material": "7075-T651"}, "material": None, "load": {"max": 110, "ratio": 0.1}}
    plate = {"width": 0.3, "thickness": 0.006}
    case = CASE.replace(geometry=st.SurfaceCrack(**plate), **tables)
    study = st.monte_carlo(case, {"crack": {"type": "choice", "values": [0.002, 0.0225]}}, 8, workers=1)
    shallow = st.grow(case.replace(crack={"a": 0.002, "c": 0.004})).cycles
    deep = st.grow(
        case.replace(geometry=st.CentreCrack(**plate), crack={"a": 0.045}, solver={"method": "exact"})
    ).cycles
    assert np.unique(study.cycles) == near([deep, shallow], rel=2e-3)


def test_a_deep_flaw_in_a_sweep_stays_invalid():
    assert st.sweep(CASE, {"crack": ["9 mm", "12 mm"]}, workers=1).status.tolist() == ["fracture", "invalid"]


def test_the_risk_of_deep_flaws_is_that_of_through_cracks():
    """One flaw in 200 is deeper than the plate. Only those with c above 40 mm fail so soon."""
    flaw, cycles = {"crack": lognormal(2e-3, 0.6)}, round(through_life(0.04))
    expected = stats.norm.sf(np.log(0.02 / 2e-3) / 0.6)
    found = st.risk(CASE, flaw, cycles, peak_load="none", workers=1)
    assert found.cumulative.value == near([expected], rel=0.05) and "starts-through" in codes(found)
    assert st.failure_by(CASE, flaw, cycles, samples=10_000, workers=1).value == near(expected, rel=0.05)


def test_an_inspection_before_service_weeds_out_flaws_that_fail_at_once():
    keys = {"detection": "5 mm", "tip": "c", "repair": "perfect", "peak_load": "none", "samples": 1, "workers": 1}
    found = st.risk(CASE, {"crack": lognormal(1e-3, 1.0)}, 1000, keep_below=1e-7, **keys)
    assert found.inspections.tolist() == [0]
    assert found.found.value == near([stats.norm.sf(np.log(2.5))], rel=0.05)
