"""A lower range of K at each tip on a free surface."""

import math

import numpy as np
import pytest
from cases import METHODS, PARIS, SURFACE, WALKER, codes, grow, random_signal
from generated import KINDS, LAWS, MAP_TOLERANCE, MASTER_CURVES, TOLERANCE, interaction
from hypothesis import given
from hypothesis import strategies as some
from reference import growth, plates
from reference import laws as twin

import striation as st
from striation.case import describe
from striation.laws import batch
from striation.units import mm

PLATE = {"thickness": 4 * mm, "width": 60 * mm}
HOLE = {**PLATE, "hole_radius": 3 * mm}
GRID = [[a, c, 0.8, 0.7] for a in (0.001, 0.01) for c in (0.001, 0.02)]
THROUGH = SURFACE.replace(geometry=st.CornerCrack(**PLATE), crack=st.Crack(a=2 * mm, c=2 * mm), stop=st.Stop(c=8 * mm))


def closed(law):
    return type(law)(**dict(law) | {"surface_closure": True})


def share(ratio):
    return 0.9 if ratio <= 0 else 0.9 + 0.2 * ratio**2 - 0.1 * ratio**4


@given(some.lists(some.tuples(some.floats(1, 30), some.floats(-2, 0.99)), min_size=1, max_size=5), some.integers(1, 60))
def test_the_kernel_equals_its_twin(cycles, repeats):
    law = describe(SURFACE.replace(law=closed(st.Walker(C=1e-10, m=3, gamma=0.6, threshold=2)))).laws.c
    k_max, ratio = np.tile(np.transpose(cycles), repeats)
    work, parameters = np.array([k_max, k_max * ratio, *np.ones((3, len(k_max)))]), np.array(law.parameters(), float)
    batch.evaluate(law.kernel().address, parameters.ctypes.data, 0, len(k_max), work.ctypes.data)
    rate = twin.on_surface(twin.walker(1, 3, 0.6, threshold=2 + 1e-12))
    assert work[4] == pytest.approx([rate(*cycle) for cycle in work[:2].T], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("geometry", "at_a", "at_c"),
    [
        (st.SurfaceCrack(**PLATE), False, True),
        (st.ThreadedBar(diameter=16 * mm), False, True),
        (st.CornerCrack(**PLATE), True, True),
        (st.HoleCornerCrack(**HOLE), True, True),
        (st.Lug(hole_radius=5 * mm, outer_radius=15 * mm, thickness=4 * mm), True, True),
        (st.HoleBoreCrack(**HOLE), True, False),
        (st.EmbeddedCrack(**PLATE), False, False),
        (st.FactorTable(points=GRID), False, True),
        (st.FactorTable(points=GRID, surface_tips="a"), True, False),
    ],
    ids=lambda value: getattr(value, "type", ""),
)
def test_each_tip_on_a_free_surface_slows_down(geometry, at_a, at_c):
    case = SURFACE.replace(geometry=geometry, crack=st.Crack(a=1.5 * mm, c=1.5 * mm), stop=st.Stop(cycles=1))
    plain, slower = grow(case), grow(case, law=closed(PARIS))
    found = (slower.a - 1.5 * mm) / (plain.a - 1.5 * mm), (slower.c - 1.5 * mm) / (plain.c - 1.5 * mm)
    assert found == pytest.approx((0.9 ** (3 * at_a), 0.9 ** (3 * at_c)), rel=1e-3)
    assert ("surface-tips" in codes(slower)) == (getattr(geometry, "surface_tips", at_a or at_c) in (None, False))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("ratio", [-1, 0, 0.6])
def test_a_corner_crack_is_slower_until_it_breaks_through(ratio, method):
    case = THROUGH.replace(load=st.ConstantAmplitude(max=150, ratio=ratio))
    plain, slower = grow(case, method), grow(case, method, law=closed(PARIS))
    assert slower.breakthrough == pytest.approx(plain.breakthrough / share(ratio) ** 3, rel=5e-4)
    assert slower.cycles - slower.breakthrough == pytest.approx(plain.cycles - plain.breakthrough, rel=1e-3)


@pytest.mark.parametrize("threshold", [0, 4.2])
@pytest.mark.parametrize("model", ["none", "wheeler", "willenborg"])
def test_a_spectrum_equals_the_plain_loop(model, threshold):
    rows = [(220, -20)] + 6 * [(190, 20)] + 9 * [(190, 115)]
    rate = twin.walker(1e-10, 3, 0.5, threshold=threshold)
    make, given_model = {
        "none": (growth.free_tip, st.NoInteraction()),
        "wheeler": (lambda rate: growth.wheeler_tip(rate, 1, 900), st.Wheeler(exponent=1)),
        "willenborg": (lambda rate: growth.willenborg_tip(rate, 3, 900), st.Willenborg(shutoff_ratio=3)),
    }[model]

    def factors(a, c):
        return [plates.surface(a, c, 0.01, 0.1, phi) for phi in (math.pi / 2, 0)]

    cycles, (_, c) = growth.life(factors, [make(rate), make(twin.on_surface(rate))], rows, [2 * mm, 3 * mm], 3.5 * mm)
    case = SURFACE.replace(
        crack=st.Crack(a=2 * mm, c=3 * mm),
        law=st.Walker(C=1e-10, m=3, gamma=0.5, threshold=threshold, surface_closure=True),
        load=st.Spectrum(rows=[[*row, 1] for row in rows]),
        material=st.Material(yield_strength=900),
        interaction=given_model,
        stop=st.Stop(a=3.5 * mm),
    )
    for method in METHODS:
        result = grow(case, method)
        assert (result.cycles, result.c) == pytest.approx((cycles, c), rel=2e-3)


@pytest.mark.parametrize(("model", "law"), [kind for kind in KINDS if kind[1] in ("walker", "table", "line", "data")])
def test_every_solver_agrees_through_breakthrough(model, law):
    case = THROUGH.replace(
        law=closed((LAWS | MASTER_CURVES)[law](4, "clip")),
        load=st.Spectrum(sequence=random_signal(1, 40, -0.2), scale=170),
        material=st.Material(yield_strength=600, tensile_strength=700),
        interaction=interaction(model, np.random.default_rng(2)),
    )
    auto, strides, exact = (grow(case, method) for method in METHODS)
    assert strides.cycles == pytest.approx(exact.cycles, rel=TOLERANCE[model])
    assert auto.cycles == pytest.approx(exact.cycles, rel=MAP_TOLERANCE[model])


@pytest.mark.parametrize("memory", [False, True])
def test_unigrow_at_zero_ratio_grows_as_under_nine_tenths_of_the_load(memory):
    law, stop = st.UniGrow(material="7075-T6", C=4e-10, m=3, memory=memory), st.Stop(a=3 * mm)
    loads = [st.Spectrum(rows=[[1, 0, 1], [0.7, 0, 20]], scale=scale) for scale in (200, 180)]
    lower = grow(THROUGH, "exact", law=law, load=loads[1], stop=stop)
    assert grow(THROUGH, "exact", law=closed(law), load=loads[0], stop=stop).cycles == pytest.approx(lower.cycles, 1e-3)


@pytest.mark.parametrize(
    "load", [THROUGH.load, st.Spectrum(sequence=random_signal(3, 30), scale=120)], ids=["one", "many"]
)
@pytest.mark.parametrize(("key", "values"), [("C", [1e-10, 3e-10, 2e-10]), ("m", [2.8, 3.2, 3])])
def test_a_study_equals_its_single_runs(load, key, values):
    case = THROUGH.replace(law=closed(WALKER), load=load)
    singly = [grow(case, "cycles", law=st.Walker(**dict(case.law) | {key: value})).cycles for value in values]
    assert st.sweep(case, {f"law.{key}": values}, workers=1).cycles == pytest.approx(singly, rel=2e-3)


def test_a_crack_with_one_tip_has_no_c_tip_on_a_surface():
    with pytest.raises(st.InputError, match=r"geometry\.surface_tips: this geometry has one tip"):
        st.FactorTable(points=[[0.001, 1], [0.01, 1]], surface_tips="c")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("in_channels", [False, True])
def test_a_pin_that_reverses_and_channels_are_slowed_alike(in_channels, method, tmp_path):
    """Every cycle of K starts from 0 or below, so the closure is 0.9 throughout."""
    (tmp_path / "loads.csv").write_text("Sx (MPa),Sbr (MPa)\n0,0\n120,60\n0,0\n40,300\n")
    if in_channels:
        load = st.Spectrum(file=str(tmp_path / "loads.csv"), channels={"tension": "Sx", "bearing": "Sbr"})
    else:
        load = st.Spectrum(sequence=[-100, 100, -20, 70])
    geometry = st.HoleCornerCrack(**HOLE, **({} if in_channels else {"tension": 0.1, "bearing": 4}))
    plain, slower = (grow(THROUGH, method, geometry=geometry, load=load, law=law) for law in (PARIS, closed(PARIS)))
    assert slower.breakthrough == pytest.approx(plain.breakthrough / 0.9**3, rel=2e-3)
    assert slower.cycles - slower.breakthrough == pytest.approx(plain.cycles - plain.breakthrough, rel=2e-3)
