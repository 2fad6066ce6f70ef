"""Each stop is found where a closed form puts it, and says what the user must know."""

import math

import numpy as np
import pytest
from cases import BLOCK_B, INFINITE_PLATE, METHODS, SURFACE, WALKER, YIELD_450, codes, grow
from reference import plates

import striation as st
from striation.units import kN, mm

every_method = pytest.mark.parametrize("method", METHODS)
PER_CYCLE = 1e-10 * 100**3 * math.pi**1.5 / 2  # of a^-0.5, in the infinite plate
PLATE = INFINITE_PLATE.replace(geometry=st.CentreCrack(width=100 * mm), stop=st.Stop())


def warned(result, *words):
    return any(all(word in text for word in words) for text in result.warnings)


@every_method
def test_fracture(method):
    result = grow(INFINITE_PLATE, method, material=st.Material(toughness=15))
    critical = 0.15**2 / math.pi
    assert (result.stop, result.a) == ("fracture", pytest.approx(critical, rel=1e-4))
    assert result.cycles == pytest.approx((1e-3**-0.5 - critical**-0.5) / PER_CYCLE, abs=3)


@every_method
def test_fracture_waits_for_the_peak_that_causes_it(method):
    load = st.Spectrum(blocks=[{"max": 100, "min": 0, "count": 9999}, {"max": 200, "min": 0}])
    result = grow(INFINITE_PLATE, method, load=load, material=st.Material(toughness=20))
    # 200 MPa is critical after the growth of 49,920 plain cycles; the fifth peak is the first one after that.
    assert (result.stop, result.cycles) == ("fracture", 49_999)
    assert warned(grow(INFINITE_PLATE, method, load=load, material=st.Material(toughness=18)), "order of the loads")


@every_method
def test_net_section_yield(method):
    result = grow(PLATE, method, material=st.Material(yield_strength=250))
    assert (result.stop, result.a) == ("net-section-yield", pytest.approx(30 * mm, rel=5e-4))


@every_method
def test_geometry_limit_says_that_fracture_was_not_checked(method):
    result = grow(PLATE, method)
    assert (result.stop, result.a) == ("geometry-limit", pytest.approx(49.5 * mm))
    assert warned(result, "material.toughness") and warned(result, "2a/width is above 0.8", "a = 40 mm")


@every_method
def test_cycle_and_block_limits(method):
    result = grow(INFINITE_PLATE, method, stop=st.Stop(cycles=50_000))
    assert (result.stop, result.cycles) == ("cycle-limit", 50_000)
    assert result.a == pytest.approx((1e-3**-0.5 - 50_000 * PER_CYCLE) ** -2, rel=1e-4)
    result = grow(INFINITE_PLATE, method, load=st.Spectrum(sequence=BLOCK_B, scale=100), stop=st.Stop(blocks=20.5))
    assert (result.stop, result.cycles, result.blocks) == ("cycle-limit", 123, 20.5)


@every_method
@pytest.mark.parametrize(
    "tables",
    [
        {"law": st.Paris(C=1e-10, m=3, threshold=6)},
        {"load": st.ConstantAmplitude(max=-10, min=-100)},
        {"law": st.Nasgro(C=1e-10, n=3, p=0.5, q=0.5, threshold=7, cth_plus=1, toughness=60)},
        {
            "load": st.ConstantAmplitude(max=100, ratio=0, overloads=[{"at_a": 2 * mm, "max": 320}]),
            "interaction": st.Willenborg(shutoff_ratio=3),
            "material": YIELD_450,
        },
    ],
)
def test_no_growth(tables, method):
    result = grow(INFINITE_PLATE, method, **tables)
    assert (result.stop, result.cycles) == ("no-growth", None)
    assert warned(result, "model's prediction")


@every_method
def test_a_tip_below_the_threshold_waits_for_the_other(method):
    case = SURFACE.replace(crack=st.Crack(a=1 * mm, c=4 * mm), law=st.Paris(C=1e-10, m=3, threshold=5))
    result = grow(case, method)
    assert result.cycles == pytest.approx(grow(case, "exact").cycles, rel=1e-4)
    assert np.interp(1.3 * mm, result.history.a, result.history.c) == pytest.approx(4 * mm)


@every_method
def test_failure_in_the_first_cycle(method):
    result = grow(SURFACE, method, material=st.Material(toughness=2))
    assert (result.stop, result.cycles, result.a) == ("fracture", 0, 1 * mm)
    assert warned(result, "first cycle")


@every_method
@pytest.mark.parametrize(
    ("geometry", "through"),
    [
        (SURFACE.geometry, st.CentreCrack(width=0.1)),
        (st.CornerCrack(thickness=0.01, width=0.1), st.EdgeCrack(width=0.1)),
    ],
)
def test_breakthrough_goes_on_as_a_through_crack(geometry, through, method):
    first = grow(SURFACE, method, geometry=geometry, stop=st.Stop(a=10 * mm))
    rest = grow(INFINITE_PLATE, geometry=through, crack=st.Crack(a=first.c), stop=st.Stop(a=25 * mm))
    whole = grow(SURFACE, method, geometry=geometry, stop=st.Stop(c=25 * mm))
    assert (first.stop, first.breakthrough) == ("size", None)
    assert (whole.stop, whole.a, whole.c) == ("size", 10 * mm, 25 * mm)
    assert (whole.breakthrough, whole.cycles) == pytest.approx((first.cycles, first.cycles + rest.cycles), abs=2)
    assert warned(whole, "breaks through") and math.isnan(whole.history.k_a[-1])


@every_method
def test_the_history_is_bounded_ordered_and_true(method):
    result = grow(SURFACE, method)
    history = result.history
    assert 100 < len(history) <= 1000 and (np.diff(history.cycles) > 0).all()
    assert (history.cycles[[0, -1]].tolist(), history.a[[0, -1]].tolist()) == ([0, result.cycles], [1 * mm, 7 * mm])
    assert history.k_c[50] == pytest.approx(100 * plates.surface(history.a[50], history.c[50], 0.01, 0.1, 0))
    plate = grow(INFINITE_PLATE, method).history
    assert plate.a == pytest.approx((1e-3**-0.5 - plate.cycles * PER_CYCLE) ** -2, rel=2e-4)


def test_the_through_cracks_range_applies_only_after_breakthrough():
    narrow = SURFACE.replace(geometry=st.SurfaceCrack(thickness=10 * mm, width=20 * mm))
    assert grow(narrow).c > 8 * mm and not warned(grow(narrow), "through crack")
    assert warned(grow(SURFACE, stop=st.Stop(c=45 * mm)), "of the through crack is above 0.8")


def test_a_billion_cycles_leave_the_same_small_history():
    load = st.Spectrum(sequence=np.tile(BLOCK_B, 100), scale=6)
    result = grow(SURFACE, load=load, law=WALKER, material=YIELD_450, interaction=st.Wheeler(exponent=1))
    assert result.cycles > 1e9 and len(result.history) <= 1000


def test_compression_warns_until_the_user_chooses():
    case = INFINITE_PLATE.replace(load=st.ConstantAmplitude(max=100, ratio=-1))
    clipped, full = (grow(case, law=st.Paris(C=1e-10, m=3, negative_ratio=choice)) for choice in ("clip", "full"))
    assert warned(grow(case), "negative_ratio") and codes(clipped) == codes(full) == {"no-toughness"}
    assert clipped.cycles / full.cycles == pytest.approx(8)


def test_slips_that_would_lengthen_a_life_warn():
    assert warned(grow(SURFACE, load=st.ConstantAmplitude(max=35 * kN, ratio=0.1)), '"35 kN"')
    assert warned(grow(SURFACE, stop=st.Stop(a=12 * mm)), "stop.a", "thickness")
    late = st.ConstantAmplitude(max=100, ratio=0, overloads=[{"at_a": 8 * mm, "max": 200}])
    assert warned(grow(SURFACE, load=late), "not applied")


def test_leaving_a_table_warns_on_each_side():
    law = st.RateTable(points=[[0.1, 7, 1e-8], [0.1, 12, 1e-7]])
    result = grow(INFINITE_PLATE, law=law, load=st.ConstantAmplitude(max=200, ratio=0.5))
    assert warned(result, "dK is above") and warned(result, "dK is below") and warned(result, "R is above")
