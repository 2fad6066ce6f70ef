"""The strip-yield model against its plain twin, in every solver, and at the edges of its range."""

import functools
import math
import re

import numpy as np
import pytest
from cases import INFINITE_PLATE, SURFACE, WALKER, codes, grow, random_signal
from generated import LAWS
from hypothesis import given, settings
from hypothesis import strategies as some
from reference import laws as plain_laws
from reference import strip_yield as plain
from scipy.interpolate import RegularGridInterpolator

import striation as st
from striation.fitting import fit_interaction
from striation.strip_yield import grid, steady
from striation.units import mm

TABLES = {"material": st.Material(yield_strength=450, tensile_strength=520), "interaction": st.StripYield()}
PLATE, PART_THROUGH = INFINITE_PLATE.replace(law=WALKER, **TABLES), SURFACE.replace(law=WALKER, **TABLES)
LOSS_OF_CONSTRAINT = st.StripYield(
    constraint=2, slant_constraint=1.2, flat_rate="1e-7 m/cycle", slant_rate="2.5e-6 m/cycle"
)
STEADY = RegularGridInterpolator(
    (np.linspace(1 / 3, 1, grid.CONSTRAINTS), np.linspace(0.1, 0.8**0.5, grid.STRESSES)),
    np.moveaxis(steady.TABLE.reshape(3, grid.CONSTRAINTS, grid.STRESSES, -1), 0, 2),
)


def steady_curves(fineness, constraint, stress):
    parts = STEADY([1 / constraint, stress**0.5])[0]
    return np.where(grid.VALLEYS < 0, grid.VALLEYS / stress, grid.VALLEYS), parts[fineness], parts[0]


@pytest.mark.parametrize(("mesh", "fineness", "blocks"), [(None, 1, 8), ("fine", 2, 2)])
@settings(max_examples=3)
@given(some.integers(0, 10**6), some.booleans(), some.booleans())
def test_the_kernel_equals_its_plain_twin(mesh, fineness, blocks, seed, is_signal, varies):
    generator = np.random.default_rng(seed)
    signal, flat = 120 * np.r_[1.1, random_signal(seed, 6, -0.6)[1:]], generator.uniform(1.5, 3)
    cycles, rate = st.rainflow(signal), plain_laws.walker(2e-9, 3, 0.6, full=True)
    befores = signal[cycles.peak_position - 1] if is_signal else cycles.min
    load = st.Spectrum(sequence=signal) if is_signal else st.Spectrum(rows=np.c_[cycles.max, cycles.min, cycles.count])
    keys = {"slant_constraint": 1.2, "flat_rate": 1e-7, "slant_rate": 1e-5} if varies else {}
    law = st.Walker(C=2e-9, m=3, gamma=0.6, negative_ratio="full")
    model, stop = st.StripYield(constraint=flat, mesh=mesh, **keys), st.Stop(cycles=6 * blocks)
    result = grow(PLATE, "exact", law=law, load=load, interaction=model, stop=stop)

    def constraint(k_max, k_min):
        return np.interp(math.log10(rate(k_max, k_min)), [-7, -5], [flat, 1.2 if varies else flat])

    loads = [(*each, not is_signal) for each in zip(befores, cycles.max, cycles.min, strict=True)]
    tip = plain.Tip(rate, 485, constraint, functools.partial(steady_curves, fineness), loads, fineness)
    a, openings = 1 * mm, []
    for before, peak, valley, falls_back in loads * blocks:
        a += tip.grow(before, peak, valley, falls_back, a, math.sqrt(math.pi * a))
        openings.append(tip.strip.opening * 485 * math.sqrt(math.pi * a))
    assert result.a - mm == pytest.approx(a - mm, rel=5e-3)
    assert np.median(abs(result.history.kop_a[1:] - openings)) < 2e-3 * result.history.k_a[0]


@pytest.mark.parametrize("law", LAWS)
def test_constant_amplitude_gives_back_every_law_at_every_ratio(law):
    for place, ratio in enumerate([-3, -1, -0.3, 0, 0.15, 0.45, 0.66, 0.82, 0.88]):
        part = PART_THROUGH if place % 2 else PLATE.replace(geometry=st.EdgeCrack(width=30 * mm))
        case = part.replace(
            law=LAWS[law](1, "full" if place % 3 else "clip"),
            load=st.ConstantAmplitude(max=70 if ratio < -1 else 180, ratio=ratio),
            interaction=st.StripYield(constraint=1 + (0.7 * place + len(law)) % 2),
            stop=st.Stop(a=4 * mm),
        )
        assert grow(case, "cycles").cycles == pytest.approx(grow(case, interaction=None).cycles, rel=0.05), ratio


@pytest.mark.parametrize("ratio", [-1, 0, 0.5])
def test_constant_amplitude_gives_back_the_law_as_constraint_is_lost(ratio):
    case = PLATE.replace(load=st.ConstantAmplitude(max=150, ratio=ratio), stop=st.Stop(a=20 * mm))
    result = grow(case, "exact", interaction=LOSS_OF_CONSTRAINT)
    assert result.cycles == pytest.approx(grow(case, interaction=None).cycles, rel=0.05)
    openings = result.history.kop_a / result.history.k_a
    assert openings[-1] > openings[0] + 0.03


def test_the_order_of_the_turning_points_matters_though_the_cycles_are_the_same():
    base = [0.1, 0.5] * 1500
    signals = [*base, -1.5, 1], [*base[:-2], 0.1, 1, -1.5, 0.5]
    case = PLATE.replace(stop=st.Stop(a=1.5 * mm))
    before, after = (grow(case, load=st.Spectrum(sequence=signal, scale=200)) for signal in signals)
    assert after.blocks < 0.9 * before.blocks
    assert "no-true-order" not in codes(before)
    mixed = grow(case, load=st.Spectrum(sequence=signals[0], scale=200, mixed=True))
    assert "no-true-order" in codes(mixed)
    assert mixed.blocks < before.blocks  # a counted cycle falls back to its own valley


def test_a_signal_grows_by_its_rainflow_cycles():
    """The ripple is too small to grow the crack, but cuts each rise in two."""
    ripple = grow(PLATE, load=st.Spectrum(sequence=[0, 0.7, 0.69, 1], scale=150))
    assert ripple.blocks == pytest.approx(grow(PLATE, load=st.ConstantAmplitude(max=150, ratio=0)).cycles, rel=0.01)


def test_missions_of_counted_cycles_are_the_signal_that_they_stand_for():
    blocks = [{"max": 1, "min": -0.3}, {"max": 0.7, "min": 0.2, "count": 40}]
    mix = st.FlightMix(missions=[st.Mission(blocks=blocks, scale=200, flights=1)])
    signal = st.Spectrum(sequence=[-0.3, 1, *[0.2, 0.7] * 40], scale=200)
    assert grow(PLATE, load=mix).cycles == pytest.approx(grow(PLATE, load=signal).cycles, rel=0.03)


def test_a_higher_level_that_is_still_to_come_does_not_retard():
    low, high = [80, 0, 5e4], [200, 0, 1e6]
    stop = st.Stop(cycles=5e4)
    assert grow(PLATE, load=st.Spectrum(rows=[low, high]), stop=stop).a - mm == pytest.approx(
        grow(PLATE, load=st.ConstantAmplitude(max=80, ratio=0), stop=stop).a - mm, rel=0.02
    )


def test_an_overload_at_the_start_delays_as_one_just_after_it():
    loads = (st.ConstantAmplitude(max=100, ratio=0, overloads=[{"at_a": a, "max": 200}]) for a in (mm, 1.001 * mm))
    first, later = (grow(PLATE, load=load).cycles - grow(PLATE).cycles for load in loads)
    assert first == pytest.approx(later, rel=0.15)


def test_a_long_life_and_an_arrest():
    load = st.Spectrum(sequence=random_signal(3, 300), scale=19)
    mapped = grow(PLATE, load=load, stop=st.Stop(a=1.5 * mm))
    assert mapped.cycles > 1e7
    assert "settled-blocks" in codes(mapped)
    assert mapped.cycles == pytest.approx(grow(PLATE, "cycles", load=load, stop=st.Stop(a=1.5 * mm)).cycles, rel=0.03)
    assert np.all(
        (mapped.history.kop_a > 0.3 * mapped.history.k_a) & (mapped.history.kop_a < 0.45 * mapped.history.k_a)
    )
    arrested = grow(PLATE, load=st.ConstantAmplitude(max=50, ratio=0, overloads=[{"at_a": 2 * mm, "max": 300}]))
    assert arrested.stop == "no-growth"
    assert "no-growth" in codes(arrested)


@pytest.mark.parametrize("residual", [-60, 80])
def test_residual_stress_shifts_the_load(residual):
    geometry = st.EdgeCrack(width=1, residual_stress=st.Profile(points=[[0, residual], [1, residual]]))
    signal = 150 * np.r_[1.3, random_signal(1, 40)[1:]]
    shifted = grow(PLATE, geometry=st.EdgeCrack(width=1), load=st.Spectrum(sequence=signal + residual))
    assert grow(PLATE, geometry=geometry, load=st.Spectrum(sequence=signal)).cycles == pytest.approx(
        shifted.cycles, rel=0.02
    )


def test_a_hole_whose_k_passes_that_of_the_flow_stress_warns_and_still_gives_the_law():
    hole, load = st.HoleThroughCrack(width=0.1, hole_radius=4 * mm), st.ConstantAmplitude(max=200, ratio=0)
    case = PLATE.replace(geometry=hole, crack=st.Crack(a=0.3 * mm), load=load, interaction=st.StripYield(constraint=1))
    result = grow(case, "cycles")
    assert result.cycles == pytest.approx(grow(case, interaction=None).cycles, rel=0.05)
    assert "near-flow-stress" in codes(result) - codes(grow(PLATE, "cycles"))
    study = st.sweep(case.replace(solver=st.Solver(method="cycles")), {"load.max": [50, 200]}, workers=1)
    assert "near-flow-stress" in codes(study)


def test_an_overload_near_the_toughness_is_not_scaled_past_it():
    load = st.ConstantAmplitude(max=100, ratio=0, overloads=[{"at_a": 2 * mm, "max": 290}])
    result = grow(PLATE, law=st.Forman(C=1e-9, m=3, toughness=25), load=load, stop=st.Stop(a=3 * mm, cycles=1e6))
    assert result.cycles > 2 * grow(result.case, interaction=None).cycles


def test_the_history_has_each_tips_opening_and_is_stored(tmp_path):
    result = grow(PART_THROUGH, load=st.Spectrum(sequence=random_signal(1, 20), scale=200), stop=st.Stop(c=15 * mm))
    history = result.history
    assert np.array_equal(np.isnan(history.kop_a), history.cycles > result.breakthrough)
    assert np.all((history.kop_c > 0.2 * history.k_c) & (history.kop_c < 0.6 * history.k_c))
    result.save(tmp_path / "life.striation")
    assert np.array_equal(st.load_result(tmp_path / "life.striation").history.kop_c, history.kop_c)
    assert grow(PART_THROUGH, interaction=None).history.kop_a is None


def test_a_study_through_settled_blocks_is_within_three_percent_of_stepping():
    case = PART_THROUGH.replace(
        load=st.Spectrum(sequence=random_signal(4, 300, -0.2), scale=120), stop=st.Stop(a=3 * mm)
    )
    study = st.monte_carlo(case, {"crack.a": {"type": "uniform", "low": 0.5 * mm, "high": 1.5 * mm}}, 200, workers=1)
    check = study.summary()["map_check"]
    assert check["runs"] > 0
    assert 0 < check["worst"] < 0.03


def test_a_study_may_vary_the_constraint_and_the_strength():
    case = PLATE.replace(load=st.Spectrum(rows=[[200, 0, 1], [140, 0, 500]]), stop=st.Stop(a=1.1 * mm))
    study = st.sweep(case, rows={"interaction.constraint": [1.2, 2.5], "material.tensile_strength": [500, 700]})
    for life, constraint, strength in zip(study.cycles, (1.2, 2.5), (500, 700), strict=True):
        material = st.Material(yield_strength=450, tensile_strength=strength)
        assert life == grow(case, material=material, interaction=st.StripYield(constraint=constraint)).cycles


def test_the_constraint_is_fitted_to_a_life():
    case = PLATE.replace(load=st.Spectrum(rows=[[180, 0, 1], [120, 0, 500]]), stop=st.Stop(a=1.15 * mm))
    life = grow(case, interaction=st.StripYield(constraint=1.7)).cycles
    fit = fit_interaction(case, cycles=[0.95 * life, life / 0.95])
    assert (fit.key, fit.value) == ("constraint", pytest.approx(1.7, abs=0.05))
    assert 0 < fit.error < 0.3
    with pytest.raises(st.InputError, match="every constraint from 1 to 3 gives"):
        fit_interaction(case, cycles=life / 50)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"material": {"yield_strength": 450}}, "material.tensile_strength: strip-yield needs this key"),
        ({"material": {"yield_strength": 450, "tensile_strength": 400}}, "material.tensile_strength: is below"),
        ({"interaction": {"type": "strip-yield", "constraint": 4}}, "interaction.constraint: must be"),
        (
            {"interaction": {"type": "strip-yield", "slant_constraint": 1}},
            "interaction.flat_rate: this key is required",
        ),
        ({"interaction": dict(LOSS_OF_CONSTRAINT) | {"slant_rate": 1e-8}}, "interaction.slant_rate: must be above"),
        ({"interaction": dict(LOSS_OF_CONSTRAINT) | {"constraint": 1}}, "interaction.slant_constraint: must not be"),
        ({"interaction": {"type": "strip-yield", "mesh": "coarse"}}, "interaction.mesh: 'coarse' is not known"),
        ({"law": st.UniGrow(material="7075-T6")}, "interaction.type: unigrow has a memory of its own"),
    ],
)
def test_bad_input(tables, message):
    with pytest.raises(st.InputError, match=re.escape(message)):
        PLATE.replace(**tables)


def test_channels_that_are_almost_in_proportion_give_the_life_of_one_signal():
    signal = np.r_[1.3, random_signal(2, 30, -0.4)[1:]]
    nearly = signal + 1e-4 * np.random.default_rng(1).normal(size=len(signal))
    hole = {"width": 0.1, "hole_radius": 4 * mm, "thickness": 5 * mm}
    case = PLATE.replace(geometry=st.HoleThroughCrack(**hole, bending=0.5), stop=st.Stop(a=4 * mm))
    load = st.Spectrum(channels={"tension": signal, "bending": 0.5 * nearly}, scale=80)
    by_channels = grow(case, geometry=st.HoleThroughCrack(**hole), load=load)
    assert by_channels.blocks == pytest.approx(grow(case, load=st.Spectrum(sequence=signal, scale=80)).blocks, rel=0.02)
    assert "no-true-order" not in codes(by_channels)


@pytest.mark.parametrize("method", ["auto", "cycles", "exact"])
@pytest.mark.parametrize("lowest", [-60, -200])
def test_small_cycles_below_zero_do_not_cut_up_the_second_opening(lowest, method):
    def blocks(signal):
        hole = st.HoleThroughCrack(hole_radius=3 * mm, width=48 * mm, tension=0, bearing=4)
        return grow(PLATE, method, geometry=hole, load=st.Spectrum(sequence=signal), stop=st.Stop(a=2 * mm)).blocks

    ripples = np.repeat([0.7, 0.4], 2) * lowest - [0, 1, 0, 1]  # too small to grow the crack themselves
    assert blocks([60, lowest, *ripples, 50, lowest + 1]) == pytest.approx(
        blocks([60, lowest, 50, lowest + 1]), rel=0.01
    )
