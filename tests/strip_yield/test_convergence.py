"""What a twin cannot show, since it shares the mesh: that a strip-yield life does not depend on that mesh."""

import numpy as np
import pytest
from cases import INFINITE_PLATE, WALKER, codes, grow

import striation as st
from striation.model import as_table
from striation.units import mm

PLATE = INFINITE_PLATE.replace(
    crack=st.Crack(a=5 * mm),
    law=WALKER,
    material=st.Material(yield_strength=450, tensile_strength=520),
    interaction=st.StripYield(constraint=2),
    stop=st.Stop(a=5.6 * mm),
)
FINE = st.StripYield(constraint=2, mesh="fine")


def once(overload, at_a=5.01 * mm, ratio=0.1):
    return st.ConstantAmplitude(max=80, ratio=ratio, overloads=[{"at_a": at_a, "max": 80 * overload}])


def repeated(overload, cycles, scale=80):
    return st.Spectrum(rows=[[1, 0.1, cycles], [overload, 0.1, 1]], scale=scale)


def life(load, method="cycles", **tables):
    return grow(PLATE, method, load=load, **tables).cycles


@pytest.mark.parametrize("load", [once(1.5), once(2), once(2.5), repeated(1.5, 300), repeated(2, 3000)])
def test_the_fine_mesh_moves_a_life_by_under_three_percent(load):
    assert life(load) == pytest.approx(life(load, interaction=FINE), rel=0.03)


@pytest.mark.parametrize("ratio", [-1, 0.1, 0.6, 0.75, 0.9])
def test_both_meshes_give_back_the_law(ratio):
    load = st.ConstantAmplitude(max=120, ratio=ratio)
    lives = [life(load), life(load, interaction=FINE)]
    assert lives == pytest.approx([life(load, interaction=None)] * 2, rel=0.02)


@pytest.mark.parametrize("overload", [1.5, 2, 2.5])
def test_a_delay_does_not_depend_on_where_the_overload_falls(overload):
    """The places are a few strides apart, and so near that K is the same."""
    steady = life(st.ConstantAmplitude(max=80, ratio=0.1))
    delays = [life(once(overload, at_a)) - steady for at_a in np.linspace(5.01, 5.02, 7) * mm]
    assert max(delays) < 1.05 * min(delays)


def test_a_life_under_a_rare_overload_follows_the_load_smoothly():
    lives = [life(repeated(2.1, 10_000, scale), stop=st.Stop(a=6 * mm)) for scale in (75, 75.01, 75.07)]
    assert max(lives) < 1.03 * min(lives)


def test_strides_give_the_life_of_single_cycles_under_a_rare_overload():
    load = repeated(2, 3000)
    assert life(load) == pytest.approx(life(load, "exact"), rel=0.01)


@pytest.mark.parametrize(
    ("load", "constraint", "warns"),
    [
        (once(2.3), 2, False),
        (once(2.7), 2, True),
        (once(2), 1.2, True),
        (once(2, ratio=0.5), 2, True),
        (once(1.5, ratio=0.5), 2, False),
        (once(2.7), 3, False),
        (repeated(2, 3000), 2, False),
        (repeated(2.3, 1000), 2, True),
        (repeated(2.7, 100_000), 2, True),
        (repeated(2.7, 10), 2, False),  # the overloads themselves grow the crack
    ],
)
def test_a_crack_that_all_but_arrests_warns(load, constraint, warns):
    result = grow(PLATE, load=load, interaction=st.StripYield(constraint=constraint), stop=st.Stop(cycles=1000))
    assert ("near-arrest" in codes(result)) == warns


@pytest.mark.parametrize(
    ("varied", "warns"),
    [
        ({"interaction.constraint": [2.5, 3]}, False),
        ({"interaction.constraint": [1.4, 3]}, True),
        ({"load.blocks[1].max": [100, 160]}, False),
        ({"load.blocks[1].max": [100, 215]}, True),
    ],
)
def test_a_study_warns_if_one_of_its_runs_does(varied, warns):
    load = st.Spectrum(blocks=[{"max": 80, "min": 8, "count": 100_000}, {"max": 160, "min": 8}])
    study = st.sweep(PLATE.replace(load=load, stop=st.Stop(cycles=1000)), varied, workers=1)
    assert ("near-arrest" in codes(study)) == warns


def test_a_mesh_that_is_left_out_is_not_stored():
    """So the digests of older cases and study folders stay as they were."""
    assert as_table(st.StripYield()) == {"type": "strip-yield", "constraint": 2}
