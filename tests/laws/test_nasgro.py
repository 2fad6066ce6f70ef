"""NASGRO's constants as they are published: DK1, and a toughness that follows the part."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from hole_checks import STEEL
from outside import outside
from reference import laws as twin

import striation as st
from striation.case import describe
from striation.case_file import case_from_tables
from striation.core.warning import detail
from striation.laws import batch
from striation.model import as_table
from striation.output import storage
from striation.units import inch, ksi, ksi_sqrt_in, mm

SHAPE = {"C": 1e-10, "n": 3, "p": 0.5, "q": 1, "cth_plus": 1.5}
FRACTURE = {"k1c": 30, "ak": 1, "bk": 1}
LAW = st.Nasgro(**SHAPE, dk1=1, **FRACTURE, k1e=40)
KC = 30 * (1 + np.exp(-((0.005 / (2.5 * (30 / 400) ** 2)) ** 2)))  # of LAW, at 5 mm and 400 MPa
PANEL = st.Case(
    geometry=st.CentreCrack(thickness=5 * mm),
    crack=st.Crack(a=2 * mm),
    law=LAW,
    material=st.Material(yield_strength=400),
    load=st.ConstantAmplitude(max=100, ratio=0.1),
)
PLATE = PANEL.replace(geometry=st.SurfaceCrack(thickness=5 * mm, width=2), crack=st.Crack(a=1 * mm, c=2 * mm))


def codes(result):
    return {detail(text).code for text in result.warnings}


def breaks_at(case):
    result = st.grow(case)
    assert result.stop == "fracture"
    return result.history.k_a[-1] if result.c is None else result.history.k_c[-1]


def threshold_of(law, ratio, a):
    """The least dK that grows the crack, by halving."""
    low, high = 0.0, 10.0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if law.rate(middle, ratio, a=a) > 0 else (middle, high)
    return high


@pytest.mark.parametrize(
    ("alloy", "thresholds"),
    [("2024-T3", (4.905, 2.914, 1.523)), ("7075-T651", (2.916, 1.732, 0.885)), ("7475-T7351", (4.498, 2.672, 1.042))],
)
def test_the_librarys_thresholds(alloy, thresholds):
    law = st.Nasgro(material=alloy)
    found = [threshold_of(law, ratio, a=1e3) / ksi_sqrt_in for ratio in (-1, 0, 0.7)]
    assert found == pytest.approx(thresholds, abs=6e-4)
    assert law.threshold / ksi_sqrt_in == pytest.approx(thresholds[1], abs=6e-4)


@pytest.mark.parametrize(
    ("law", "strength", "thickness", "published"),
    [
        (st.Nasgro(material="2024-T3"), 53, 0.1, 74.3),
        (st.Nasgro(material="7075-T651"), 75, 0.45, 49.9),
        (st.Nasgro(material="7475-T7351"), 61, 0.3, 114.0),
        (st.Nasgro(**SHAPE, dk1=1, k1c="20 ksi*in^0.5", ak=1, bk=1.5), 63, 0.063, 48.2),
    ],
)
def test_the_faas_published_kc(law, strength, thickness, published):
    tables = {"geometry": st.CentreCrack(thickness=thickness * inch), "law": law}
    case = PANEL.replace(**tables, material=st.Material(yield_strength=strength * ksi))
    assert breaks_at(case) / ksi_sqrt_in == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize("ratio", [-2, -0.4, 0, 0.3, 0.9])
@pytest.mark.parametrize("a", [5e-5, 0.01])
def test_dk1_gives_nasgro_4s_threshold(ratio, a):
    law = st.Nasgro(**SHAPE, dk1=1.3, cth_minus=0.2, constraint=1.7, smax_over_flow=0.4, toughness=200)
    assert threshold_of(law, ratio, a) == pytest.approx(twin.nasgro_4_threshold(1.3, 1.5, 0.2, 1.7, 0.4, ratio, a))


def test_the_through_phase_of_a_nasgro_10_run():
    case = st.Case(
        geometry=st.HoleThroughCrack(hole_radius=3 * mm, width=100 * mm, thickness=8 * mm, cracks=1),
        crack=st.Crack(a=2.715 * mm),
        law=STEEL,
        material=st.Material(yield_strength=1069),
        load=st.Spectrum(file=outside("sequences/steel-steps-1.csv")),
        stop=st.Stop(a=32.012 * mm),
    )
    assert describe(case).toughness[0] == pytest.approx(162.1, abs=0.05)
    # The size at which NASGRO printed its threshold is not known.
    assert threshold_of(STEEL, -1, a=2.715 * mm) < 6.28 < threshold_of(STEEL, -1, a=32.012 * mm) < 1.01 * 6.28
    result = st.grow(case)
    assert result.stop == "size"
    assert result.cycles == pytest.approx(65_285_850 - 49_262_643, rel=0.04)


@pytest.mark.parametrize("method", ["auto", "cycles"])
def test_k1e_holds_before_breakthrough_and_kc_after(method):
    case = PLATE.replace(solver=st.Solver(method=method))
    whole, with_k1e = st.grow(case), st.grow(case.replace(law=st.Nasgro(**SHAPE, dk1=1, toughness=40)))
    assert whole.breakthrough == pytest.approx(with_k1e.breakthrough, rel=1e-4)
    assert breaks_at(case) == pytest.approx(KC, rel=0.01)
    assert whole.cycles > with_k1e.cycles


def test_without_k1e_a_part_through_crack_has_k1c():
    result = st.grow(PLATE.replace(law=st.Nasgro(**SHAPE, dk1=1, **FRACTURE)))
    plain = st.grow(PLATE.replace(law=st.Nasgro(**SHAPE, dk1=1, toughness=30)))
    assert result.breakthrough == pytest.approx(plain.breakthrough, rel=1e-4)
    assert "no-part-through-toughness" in codes(result)


@pytest.mark.parametrize(
    ("tables", "absent"),
    [
        ({"geometry": st.CentreCrack()}, "geometry.thickness"),
        ({"material": st.Material()}, "material.yield_strength"),
        ({"law": st.Nasgro(**SHAPE, dk1=1, k1c=30)}, "law.ak and law.bk"),
    ],
)
def test_what_is_not_known_leaves_kic_and_warns(tables, absent):
    case = PANEL.replace(**tables)
    assert breaks_at(case) == pytest.approx(30, rel=1e-4)
    assert any(absent in text and "[plane-strain-toughness, errs short" in text for text in st.grow(case).warnings)
    assert "plane-strain-toughness" not in codes(st.grow(PANEL))


SHEET = PANEL.replace(geometry=st.CentreCrack(thickness=0.1 * inch), law=st.Nasgro(material="2024-T3"))


@pytest.mark.parametrize(
    ("tables", "toughness", "code"),
    [
        ({"material": st.Material()}, 74.3, "library-yield-strength"),
        ({"material": st.Material(name="2024-T3")}, 74.3, None),
        ({"material": st.Material(name="2024-T3", toughness="30 ksi*in^0.5")}, 30, None),
        ({"material": st.Material(name="2024-T3"), "law": st.Walker(material="2024-T3")}, 30, "plane-strain-toughness"),
    ],
)
def test_the_librarys_kic_gives_way_only_to_a_law_with_k1c(tables, toughness, code):
    case = SHEET.replace(**tables)
    assert codes(st.grow(case)) - {"not-design-data"} == {code} - {None}
    for same in (case, storage.case_from_bytes(storage.case_to_bytes(case))):
        assert same == case
        assert breaks_at(same) / ksi_sqrt_in == pytest.approx(toughness, abs=0.05)


def test_a_case_as_the_first_release_stored_it():
    law = {"type": "nasgro", "material": "2024-T3", "C": 8e-9, "n": 3.2, "p": 0.25, "q": 1.0, "cth_plus": 1.21}
    law |= {"cth_minus": 0.1, "constraint": 2.0, "smax_over_flow": 0.3, "intrinsic_size": "3.81e-05 m"}
    law |= {"threshold": "1.3406 MPa*m^0.5", "toughness": "32.9653 MPa*m^0.5"}
    law |= {"rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}
    material = {"name": "2024-T3", "yield_strength": "365.4 MPa", "toughness": "32.9653 MPa*m^0.5"}
    tables = as_table(SHEET) | {"law": law, "material": material}
    case = case_from_tables(tables, Path())
    assert as_table(case) == tables
    assert breaks_at(case) == pytest.approx(32.9653, rel=1e-4)
    assert "dk1-as-threshold" in codes(st.grow(case))


def test_either_form_overrides_the_librarys():
    listed = st.Nasgro(material="2024-T3")
    assert listed.toughness == pytest.approx(30 * ksi_sqrt_in)
    for law in (
        st.Nasgro(material="2024-T3", threshold=2, toughness=50),
        st.Nasgro(**dict(listed) | {"threshold": 2, "toughness": 50}),
        listed.model_copy(update={"threshold": 2, "toughness": 50}),
    ):
        assert (law.threshold, law.toughness) == (2, 50)
        assert breaks_at(SHEET.replace(law=law)) == pytest.approx(50, rel=1e-4)
    assert st.Nasgro(material="2024-T3", dk1="2.44 ksi*in^0.5").threshold == pytest.approx(2 * listed.threshold)


def test_a_case_file_with_other_constants_at_the_c_tip():
    text = """
        type = "nasgro"
        material = "2024-T3"
        k1e = "42 ksi*in^0.5"
        c_tip = {threshold = "2 MPa*m^0.5", k1e = "50 MPa*m^0.5", bk = 0}
    """
    case = case_from_tables(as_table(PLATE) | {"law": tomllib.loads(text)}, Path())
    laws = describe(case).laws
    assert [law.toughness for law in laws] == pytest.approx([42 * ksi_sqrt_in, 50, 30 * ksi_sqrt_in])
    thresholds = [law.parameters()[batch.LAW.constants + 3] for law in laws]
    assert thresholds == pytest.approx([2.914 * ksi_sqrt_in, 2, 2], rel=2e-4)


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("law.dk1", [0.5, 1.5]),
        ("law.threshold", [1.0, 3.0]),
        ("law.cth_plus", [0.5, 2.0]),
        ("law.k1c", [25.0, 45.0]),
        ("law.k1e", [20.0, 60.0]),
        ("law.ak", [0.5, 5.0]),
        ("law.bk", [0.0, 2.0]),
        ("law.toughness", [25.0, 70.0]),
        ("law.c_tip.dk1", [0.5, 1.5]),
        ("law.c_tip.toughness", [25.0, 70.0]),
        ("geometry.thickness", [0.003, 0.03]),
        ("material.yield_strength", [300.0, 900.0]),
        ("material.toughness", [25.0, 45.0]),
    ],
)
def test_a_sweep_equals_single_runs(path, values):
    def built(table="law", key="q", *rest, value=1):
        keys = {"law": {"material": "2024-T3"}, "material": {"name": "2024-T3"}, "geometry": dict(PLATE.geometry)}
        keys[table][key] = {rest[0]: value} if rest else value
        return PLATE.replace(**keys | {"law": st.Nasgro(**keys["law"])})

    expected = [st.grow(built(*path.split("."), value=value)).cycles for value in values]
    assert expected[0] != pytest.approx(expected[1], rel=3e-3)
    assert st.sweep(built(), {path: values}, workers=1).cycles == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"toughness": 50}, r"law\.threshold: this key is required, or dk1"),
        ({"dk1": 1}, r"law\.toughness: this key is required, or k1c"),
        ({"dk1": 1, "threshold": 2, "toughness": 50}, r"law\.dk1: give one of"),
        ({"dk1": 1, "toughness": 50, "k1c": 30}, r"law\.k1c: give one of"),
        ({"dk1": 1, "toughness": 50, "k1e": 30}, r"law\.k1e: goes with k1c"),
        ({"dk1": 1, "k1c": 30, "bk": 1}, r"law\.ak: this key is required with bk"),
        ({"dk1": 1, "toughness": 50, "c_tip": {"k1e": 40}}, r"law\.c_tip\.k1e: goes with k1c"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(st.InputError, match=message):
        st.Nasgro(**SHAPE, **keys)


def test_a_study_cannot_vary_both_forms():
    with pytest.raises(st.InputError, match="give one of threshold and dk1"):
        st.sweep(PANEL, {"law.dk1": [1.0], "law.threshold": [2.0]})
    with pytest.raises(st.InputError, match="give one of toughness and k1c"):
        st.sweep(PANEL, {"law.toughness": [50.0], "law.k1c": [30.0]})
