"""Lives that a peer and an independent calculation agree on, and those of the papers' equations."""

import math

import numpy as np
import pytest
from cases import BLOCK_A, BLOCK_B, INFINITE_PLATE, METHODS, ONE_IN_A_HUNDRED, SURFACE, WALKER, YIELD_450, grow
from measured import MODELS, TESTS, predicted_blocks
from outside import outside

import striation as st
from striation.units import mm, um

CORNER = SURFACE.replace(geometry=st.CornerCrack(thickness=10 * mm, width=50 * mm))
NASGRO = st.Nasgro(
    C=1e-10, n=3, p=0.5, q=0.5, threshold=3, cth_plus=2, cth_minus=0.1, constraint=2, smax_over_flow=0.3, toughness=60
)
RETARDED = {"law": WALKER, "load": ONE_IN_A_HUNDRED, "material": YIELD_450}


def block(points):
    return st.Spectrum(sequence=points, scale=150)


def corner_paper(thickness, width, a, c, stress, ratio):
    return st.Case(
        geometry=st.CornerCrack(thickness=thickness * mm, width=width * mm, width_correction="secant"),
        crack=st.Crack(a=a, c=c),
        law=st.Walker(C=1.2e-11, m=3.02, ratio_exponent=1, negative_ratio="full"),
        load=st.ConstantAmplitude(max=stress, ratio=ratio),
        stop=st.Stop(a=thickness * mm),
    )


LIVES = {
    "infinite plate": (INFINITE_PLATE, 77_663.4, None),
    "finite plate": (
        INFINITE_PLATE.replace(
            geometry=st.CentreCrack(width=100 * mm),
            crack=st.Crack(a=2 * mm),
            law=WALKER,
            load=st.ConstantAmplitude(max=100, min=30),
            stop=st.Stop(a=20 * mm),
        ),
        89_774,
        None,
    ),
    "surface": (SURFACE, 136_363, 8.7541),
    "corner, block A": (CORNER.replace(law=WALKER, load=block(BLOCK_A)), 89_541, 7.605),
    "block B, clipped": (INFINITE_PLATE.replace(load=block(BLOCK_B)), 68_797, None),
    "block B, full": (
        INFINITE_PLATE.replace(load=block(BLOCK_B), law=st.Paris(C=1e-10, m=3, negative_ratio="full")),
        26_792,
        None,
    ),
    "nasgro, R 0.1": (INFINITE_PLATE.replace(law=NASGRO, load=st.ConstantAmplitude(max=100, ratio=0.1)), 314_735, None),
    "nasgro, R -1": (INFINITE_PLATE.replace(law=NASGRO, load=st.ConstantAmplitude(max=100, ratio=-1)), 197_495, None),
    "no willenborg": (INFINITE_PLATE.replace(**RETARDED), 102_802, None),
    "willenborg": (INFINITE_PLATE.replace(**RETARDED, interaction=st.Willenborg(shutoff_ratio=3)), 311_573, None),
    "no wheeler": (SURFACE.replace(**RETARDED), 180_501, None),
    "wheeler": (SURFACE.replace(**RETARDED, interaction=st.Wheeler(exponent=1.5)), 716_912, None),
    "surface paper 4.1": (
        st.Case(
            geometry=st.SurfaceCrack(thickness=11 * mm, width=28 * mm),
            crack=st.Crack(a=2.42 * mm, c=2.54 * mm),
            law=st.Paris(C=6.35e-12, m=3.99, c_tip={"C": 5.61e-12, "m": 3.89}),
            load=st.ConstantAmplitude(max="35 kN", ratio=0.1),
            stop=st.Stop(a=9.43 * mm),
        ),
        155_684,
        11.185,
    ),
    **{
        f"corner paper 4.1, {stress} MPa": (corner_paper(2.3, 76.2, 20 * um, 20 * um, stress, -1), life, None)
        for stress, life in ((310.63, 123_966), (240.79, 267_503))
    },
    **{
        f"corner paper 4.2, R {ratio}": (corner_paper(8, 50, 1.85 * mm, 2.1 * mm, 300, ratio), life, None)
        for ratio, life in ((0.1, 26_650), (0.25, 38_516), (0.625, 156_214))
    },
    **{
        f"corner paper 4.2, t {t}": (corner_paper(t, 60, 1.85 * mm, 1.85 * mm, 250, 0.1), life, None)
        for t, life in ((6, 39_463), (7.5, 47_905), (9, 54_572))
    },
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", LIVES)
def test_life(name, method):
    case, cycles, final_c = LIVES[name]
    result = grow(case, method)
    assert (result.stop, result.a) == ("size", case.stop.a)
    assert result.cycles == pytest.approx(cycles, rel=1e-3)
    if final_c:
        assert result.c == pytest.approx(final_c * mm, rel=2e-4)


def test_the_integrator_meets_the_closed_form_and_stepping_takes_a_little_longer():
    closed_form = 2 * (1e-3**-0.5 - 1e-2**-0.5) / (1e-10 * 100**3 * math.pi**1.5)
    assert grow(INFINITE_PLATE).cycles == pytest.approx(closed_form, rel=1e-8)
    assert math.ceil(grow(INFINITE_PLATE, "exact").cycles) == 77_666


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("turn", range(12))
def test_block_a_in_any_rotation(turn, method):
    result = grow(INFINITE_PLATE, method, load=block(np.roll(BLOCK_A, turn)))
    assert result.cycles == pytest.approx(74_803, rel=1e-3)
    assert result.blocks == pytest.approx(result.cycles / 6)


@pytest.mark.parametrize("name", [f"closure-seq{k}" for k in (1, 2)] + [f"rainflow-seq{k}" for k in range(1, 7)])
def test_real_sequences_with_and_without_wheeler(name):
    load = st.Spectrum(file=outside(f"sequences/{name}.txt"), scale=150)
    case = SURFACE.replace(law=WALKER, load=load, material=YIELD_450)
    retarded = case.replace(interaction=st.Wheeler(exponent=1.5))
    assert st.grow(case).cycles == pytest.approx(grow(case, "exact").cycles, rel=1e-4)
    assert st.grow(retarded).cycles == pytest.approx(grow(retarded, "exact").cycles, rel=1e-3)
    assert st.grow(retarded).cycles >= st.grow(case).cycles


def panel(sequence, law):
    return st.Case(
        geometry=st.CentreCrack(width=96 * mm, width_correction="koiter"),
        crack=st.Crack(a=6 * mm),
        law=law,
        load=st.Spectrum(file=outside(f"sequences/rainflow-seq{sequence}.txt"), scale=75),
        material=st.Material(toughness=33),
    )


@pytest.mark.parametrize(("sequence", "by_table"), [(2, 68.1), (4, 31.3)])
def test_measured_7050_panels(sequence, by_table):
    rates = outside("measured/barter14.dadn")
    # The worked values hold the rate level above the table's top, where we carry its slope on.
    table = st.RateTable(file=rates)
    top = table.points[table.points[:, 2] == table.points[:, 2].max()]
    level = st.RateTable(points=np.vstack([table.points, top * [1, 100, 1.000001]]))
    assert st.grow(panel(sequence, level)).blocks == pytest.approx(by_table, abs=0.1)
    assert 0.97 * by_table < st.grow(panel(sequence, table)).blocks < by_table


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("test", TESTS)
def test_no_model_flatters_a_measured_life(test, model):
    outside("measured")
    assert predicted_blocks(test, model) <= 1.2 * TESTS[test].blocks


@pytest.mark.parametrize(("model", "ratios"), [("no interaction", [0.66, 0.36, 0.40]), ("UniGrow", [0.69, 0.40, 0.50])])
def test_measured_lives_as_an_independent_prototype_has_them(model, ratios):
    outside("measured")
    assert [predicted_blocks(test, model) / TESTS[test].blocks for test in TESTS] == pytest.approx(ratios, abs=0.03)
