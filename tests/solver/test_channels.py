"""Channels and pins that push back, against a plain twin, against a single load, and in every solver and model."""

import functools
import math

import numpy as np
import pytest
from cases import SURFACE, YIELD_450, random_signal
from generated import LAWS, MASTER_CURVES
from hypothesis import given, settings
from hypothesis import strategies as some
from reference import channels as plain
from reference import growth, plates
from reference import laws as twin

import striation as st
from striation.case import describe
from striation.solver.packing import pack
from striation.solver.workspace import RUN_TOLERANCE, Workspace
from striation.units import mm

METHODS = "auto", "cycles", "exact"
HOLE = {"width": 48 * mm, "hole_radius": 3 * mm, "thickness": 6 * mm}
WALKER, RATE = st.Walker(C=2e-9, m=3, gamma=0.6, negative_ratio="full"), twin.walker(2e-9, 3, 0.6, full=True)
TWINNED = {
    "none": (None, lambda: growth.free_tip(RATE)),
    "wheeler": (st.Wheeler(exponent=1.3), lambda: growth.wheeler_tip(RATE, 1.3, 450, 1)),
    "willenborg": (st.Willenborg(shutoff_ratio=3), lambda: growth.willenborg_tip(RATE, 3, 450, 0)),
}
MODELS = {
    "NASGRO": {"law": LAWS["nasgro"](10, None)},
    "Wheeler": {"law": LAWS["nasgro"](10, None), "interaction": st.Wheeler(exponent=1.5)},
    "Willenborg": {"law": LAWS["table"](5, None), "interaction": st.Willenborg(shutoff_ratio=3)},
    "UniGrow": {"law": MASTER_CURVES["line"](10, None)},
}
SIGNAL = random_signal(3, 40, -0.5)


def bound(model):
    return 1e-2 if model == "UniGrow" else 2e-3


def grown(case, method):
    return st.grow(case.replace(solver=st.Solver(method=method)))


def channels(history, kinds=("tension", "bending", "bearing")):
    return st.Spectrum(channels=dict(zip(kinds, np.transpose(history), strict=False)))


def through_hole(load, model="none", **multiples):
    tables = {"law": WALKER, "interaction": TWINNED[model][0], "material": YIELD_450, "stop": st.Stop(a=6 * mm)}
    return st.Case(geometry=st.HoleThroughCrack(**HOLE, **multiples), crack=st.Crack(a=mm), load=load, **tables)


def corner_hole(load, model, **multiples):
    """It breaks through, and ends in fracture."""
    tables = {"crack": st.Crack(a=mm, c=mm), "material": st.Material(yield_strength=450, toughness=30)}
    return st.Case(geometry=st.HoleCornerCrack(**HOLE, **multiples), load=load, **tables, **MODELS[model])


@functools.cache
def hole_factors():
    sizes = np.geomspace(0.9 * mm, 7 * mm, 2000)
    units = {"tension": 1}, {"tension": 0, "bearing": 1}, {"tension": 0, "bearing": -1}
    return sizes, [st.HoleThroughCrack(**HOLE, **unit).sif(sizes).a for unit in units]


def hole_k(sizes, stresses):
    known, factors = hole_factors()
    shares = stresses[0], max(stresses[2], 0), max(-stresses[2], 0)
    return [sum(share * np.interp(sizes[0], known, k) for share, k in zip(shares, factors, strict=True))]


@settings(max_examples=6)
@given(some.integers(0, 10**6), some.sampled_from(list(TWINNED)))
def test_each_tip_of_a_surface_crack_counts_its_own_k_as_the_twin_does(seed, model):
    history = np.random.default_rng(seed).uniform([0, -90, 0], [130, 130, 0], (14, 3))

    def k_of(sizes, stresses):
        return [plates.surface(*sizes, 0.01, 0.1, phi, *stresses[:2]) for phi in (math.pi / 2, 0)]

    interaction, make_tip = TWINNED[model]
    blocks, sizes = plain.blocks_to(5 * mm, k_of, [make_tip(), make_tip()], history.tolist(), (mm, 2 * mm))
    tables = {"law": WALKER, "interaction": interaction, "material": YIELD_450, "stop": st.Stop(a=5 * mm)}
    for method in METHODS[1:]:
        result = grown(SURFACE.replace(load=channels(history[:, :2]), **tables), method)
        assert result.blocks == pytest.approx(blocks, rel=1e-3, abs=0.2)
        assert result.c == pytest.approx(sizes[1], rel=1e-3)


@settings(max_examples=6)
@given(some.integers(0, 10**6), some.sampled_from(list(TWINNED)))
def test_bypass_and_a_pin_that_changes_sides_agree_with_the_twin(seed, model):
    history = np.random.default_rng(seed).uniform([-20, 0, -150], [60, 0, 200], (11, 3))
    blocks, _ = plain.blocks_to(6 * mm, hole_k, [TWINNED[model][1]()], history.tolist(), [mm])
    for method in METHODS[1:]:
        assert grown(through_hole(channels(history), model), method).blocks == pytest.approx(blocks, rel=1e-3, abs=0.2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("signal", [[1, -1], [0.5, -1], [1, -0.3, 0.6, -0.7, -0.2, -0.5, 0.8, 0.1]], ids=str)
@pytest.mark.parametrize("tension, bearing", [(0, 4), (0.2, 4), (1, 2), (0.5, -4)])
def test_a_single_load_that_reverses_a_pin_agrees_with_the_twin(tension, bearing, signal, method):
    case = through_hole(st.Spectrum(sequence=signal, scale=70), tension=tension, bearing=bearing)
    assert grown(case, method).blocks == pytest.approx(reversed_blocks(tension, bearing, *signal), rel=2e-3, abs=1.5)


@functools.cache
def reversed_blocks(tension, bearing, *signal):
    history = np.outer(signal, [70 * tension, 0, 70 * bearing]).tolist()
    return plain.blocks_to(6 * mm, hole_k, [growth.free_tip(RATE)], history, [mm])[0]


def test_a_pin_that_pushes_back_does_not_close_the_crack():
    def life(ratio):
        law = st.Paris(C=1e-10, m=3, negative_ratio="full")  # which would count closing in full
        return st.grow(through_hole(st.ConstantAmplitude(max=60, ratio=ratio), tension=0, bearing=4).replace(law=law))

    assert 0.5 * life(0).cycles < life(-1).cycles < life(0).cycles


@pytest.mark.parametrize("method", METHODS)
def test_a_pin_that_pushes_back_harder_can_break_the_part(method):
    case = through_hole(st.ConstantAmplitude(max=10, min=-200), tension=0, bearing=4)
    toughness = st.HoleThroughCrack(**HOLE, tension=0, bearing=-4).sif(0.5 * mm, load=200).a
    result = grown(case.replace(crack=st.Crack(a=0.2 * mm), material=st.Material(toughness=toughness)), method)
    assert (result.stop, result.a) == ("fracture", pytest.approx(0.5 * mm, rel=0.03))
    assert result.history.k_a[-1] == pytest.approx(toughness, rel=5e-3)


@pytest.mark.parametrize("multiples", [(1, 0.2, 2), (0.1, 0, 4)], ids=["closes", "reopens"])
@pytest.mark.parametrize("model", MODELS)
def test_a_reversing_pin_keeps_the_block_map_and_its_bound(model, multiples):
    keys = dict(zip(("tension", "bending", "bearing"), multiples, strict=True))
    case = corner_hole(st.Spectrum(sequence=SIGNAL, scale=60), model, **keys).replace(stop=st.Stop(c=8 * mm))
    workspace = Workspace(pack(describe(case)), RUN_TOLERANCE)
    workspace.solve()
    assert workspace.outcomes["mapped"][0]
    exact = grown(case, "exact").cycles
    assert [grown(case, method).cycles for method in METHODS[:2]] == pytest.approx([exact] * 2, rel=bound(model))


@pytest.mark.parametrize("model", MODELS)
def test_channels_in_proportion_equal_the_single_load(model):
    single = corner_hole(st.Spectrum(sequence=SIGNAL, scale=60), model, bending=-0.25, bearing=2)
    rounded = np.outer(60 * SIGNAL, [1, -0.25, 2]).round(4)
    assert st.grow(corner_hole(channels(rounded), model)).cycles == pytest.approx(st.grow(single).cycles, rel=1e-5)


@pytest.mark.parametrize("bending", [0.3, -0.3])
@pytest.mark.parametrize("model", MODELS)
def test_channels_that_are_all_but_in_proportion_come_to_the_single_load(model, bending):
    signal = SIGNAL + 0.55  # where a pin pushes back, only counted channels retard its second opening
    single = grown(corner_hole(st.Spectrum(sequence=signal, scale=50), model, bending=bending, bearing=2), "exact")
    history = np.outer(50 * signal, [1, bending, 2])
    history[signal.argmin(), 2] += 0.1
    case = corner_hole(channels(history), model)
    assert describe(case).load.stresses.blend
    for method in METHODS[1:]:
        result = grown(case, method)
        assert result.stop == single.stop == "fracture"
        assert result.breakthrough == pytest.approx(single.breakthrough, rel=bound(model))
        assert result.cycles == pytest.approx(single.cycles, rel=bound(model), abs=len(SIGNAL) / 2)
    assert st.sif(case) == pytest.approx(st.sif(single.case))


def test_a_finely_sampled_history_lasts_as_many_blocks():
    corners = np.random.default_rng(1).uniform([0, -30, -100], [60, 30, 200], (9, 3))
    fine = np.column_stack([np.interp(np.arange(63) / 7, np.arange(9), x, period=9) for x in corners.T])
    coarse, sampled = (st.grow(corner_hole(channels(history), "Wheeler")) for history in (corners, fine))
    assert (sampled.blocks, sampled.cycles) == pytest.approx((coarse.blocks, coarse.cycles), rel=2e-3)


@pytest.mark.parametrize("method", METHODS)
def test_the_net_section_yields_under_the_worst_point_of_the_channels(method):
    history = [[100, 0, 0], [0, 0, 0], [-130, 0, 0], [20, 0, 100]]
    result = grown(through_hole(channels(history)).replace(material=st.Material(yield_strength=160)), method)
    assert (result.stop, result.a) == ("net-section-yield", pytest.approx((42 - 48 * 130 / 160) * mm, rel=3e-3))


@pytest.mark.parametrize("model", MODELS)
def test_a_study_of_channels_equals_its_single_runs(model):
    history = np.random.default_rng(2).uniform([0, -30, -100], [60, 30, 200], (30, 3))
    case = corner_hole(channels(history), model)
    study = st.sweep(case, {"load.scale": [1.0, 1.2], "geometry.hole_radius": [3 * mm, 4 * mm]}, workers=1)
    singles = [
        st.grow(
            case.replace(
                load=case.load.model_copy(update={"scale": scale}),
                geometry=st.HoleCornerCrack(**HOLE | {"hole_radius": radius}),
            )
        ).cycles
        for scale in (1.0, 1.2)
        for radius in (3 * mm, 4 * mm)
    ]
    assert study.cycles.tolist() == singles


def test_a_sweep_of_the_bearing_through_0_does_not_depend_on_its_chunks():
    case = corner_hole(st.Spectrum(sequence=SIGNAL, scale=60), "NASGRO")
    whole, single = (st.sweep(case, {"geometry.bearing": [-1, 0, 2]}, workers=1, chunk_size=n) for n in (3, 1))
    assert whole.cycles.tolist() == single.cycles.tolist()
    assert whole.cycles[1] == pytest.approx(st.grow(case).cycles, rel=2e-3)
