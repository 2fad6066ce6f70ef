"""`exact` against the plain twin, then the fast paths against `exact`, on generated cases."""

import math

import numpy as np
import pytest
from cases import SURFACE, WALKER, YIELD_450, grow, random_signal
from hypothesis import given, reject, settings
from hypothesis import strategies as some
from reference import growth as plain
from reference import laws as twin
from reference import plates
from scipy.integrate import quad, solve_ivp

import striation as st
from striation.units import mm

seeds = some.integers(0, 10**6)


def surface_factors(a, c, bending=0.0):
    return [plates.surface(a, c, 0.01, 0.1, phi, 1.0, bending) for phi in (math.pi / 2, 0)]


@given(seeds, some.sampled_from(["none", "wheeler", "range", "willenborg"]), some.floats(0, 1), some.booleans())
def test_exact_equals_the_plain_loop(seed, model, bending, overloaded):
    generator = np.random.default_rng(seed)
    rows = np.column_stack([generator.uniform(90, 160, 5), generator.uniform(-40, 80, 5), generator.integers(1, 9, 5)])
    rates = twin.walker(2e-8, 3, 0.6, threshold=1.5), twin.walker(3e-8, 2.8, 0.6, threshold=1.5)
    interaction, make_tip = {
        "none": (st.NoInteraction(), plain.free_tip),
        "wheeler": (st.Wheeler(exponent=1.3, constraint=2), lambda rate: plain.wheeler_tip(rate, 1.3, 450, 2)),
        "range": (st.Wheeler(exponent=0.8, zone="range"), lambda rate: plain.wheeler_tip(rate, 0.8, 450, 1, True)),
        "willenborg": (st.Willenborg(shutoff_ratio=3, threshold=2), lambda rate: plain.willenborg_tip(rate, 3, 450, 2)),
    }[model]
    overloads = [(3 * mm, 200, 0), (2 * mm, 190, -10)] if overloaded else []
    result = grow(
        SURFACE,
        "exact",
        geometry=st.SurfaceCrack(thickness=0.01, width=0.1, bending=bending),
        law=st.Walker(C=2e-8, m=3, gamma=0.6, threshold=1.5, c_tip={"C": 3e-8, "m": 2.8}),
        load=st.Spectrum(rows=rows, overloads=[{"at_a": a, "max": high, "min": low} for a, high, low in overloads]),
        interaction=interaction,
        material=YIELD_450,
        stop=st.Stop(a=5 * mm),
    )
    loads = [(high, low) for high, low, count in rows for _ in range(int(count))]
    cycles, sizes = plain.life(
        lambda a, c: surface_factors(a, c, bending),
        [make_tip(rate) for rate in rates],
        loads,
        (mm, 2 * mm),
        5 * mm,
        overloads,
    )
    assert (result.cycles, result.c) == pytest.approx((cycles, sizes[1]), rel=1e-7)


@given(some.floats(0.3, 3), some.floats(0.3, 6), some.floats(2, 5), some.floats(0, 1))
def test_the_integrator_equals_scipy(a, c, m, bending):
    def slopes(depth, state):
        k_a, k_c = surface_factors(depth, state[0], bending)
        return [(k_c / k_a) ** m, 1 / (1e-11 * (100 * k_a) ** m)]

    final_c, cycles = solve_ivp(slopes, (a * mm, 7 * mm), [c * mm, 0], "DOP853", rtol=1e-11, atol=1e-14).y[:, -1]
    geometry = st.SurfaceCrack(thickness=0.01, width=0.1, bending=bending)
    result = grow(SURFACE, geometry=geometry, crack=st.Crack(a=a * mm, c=c * mm), law=st.Paris(C=1e-11, m=m))
    assert (result.cycles, result.c) == pytest.approx((cycles, final_c), rel=1e-6)


@some.composite
def loads(draw):
    seed, kind = draw(seeds), draw(some.sampled_from(["constant", "signal", "long signal", "blocks", "rare peaks"]))
    generator, scale = np.random.default_rng(seed), draw(some.floats(60, 200))
    overloads = [{"at_a": 2.5 * mm, "max": 1.5 * scale}] if draw(some.booleans()) else []
    if kind == "constant":
        return st.ConstantAmplitude(max=scale, ratio=generator.uniform(-1, 0.6), overloads=overloads)
    if kind == "blocks":
        columns = generator.uniform(0.55, 1, 6), generator.uniform(-0.2, 0.4, 6), 10 ** generator.uniform(-0.3, 3, 6)
        return st.Spectrum(rows=np.column_stack(columns), scale=scale, overloads=overloads)
    signal = random_signal(seed, 5000 if kind == "long signal" else int(generator.integers(2, 400)), -0.2)
    if kind == "rare peaks":
        signal = np.r_[1, 0.65 * signal[1:]]
    return st.Spectrum(sequence=signal, scale=scale, overloads=overloads)


GEOMETRIES = [
    SURFACE,
    SURFACE.replace(geometry=st.CornerCrack(thickness=4 * mm, width=0.1, bending=0.4), stop=st.Stop(c=9 * mm)),
    SURFACE.replace(geometry=st.EdgeCrack(width=30 * mm), crack=st.Crack(a=1 * mm)),
]


@some.composite
def cases(draw, make_law):
    """A case whose unretarded life is from 30 to 200,000 cycles."""
    case = draw(some.sampled_from(GEOMETRIES)).replace(load=draw(loads()), material=st.Material(yield_strength=600))
    m, threshold = draw(some.floats(2, 4.5)), draw(some.sampled_from([0, 0, 1.8]))
    life = grow(case, "cycles", law=make_law(1e-10, m, threshold)).cycles or 1e5
    return case.replace(law=make_law(1e-10 * life / 10 ** draw(some.floats(1.5, 5.3)), m, threshold))


def walker(C, m, threshold):
    return st.Walker(C=C, m=m, gamma=0.5, threshold=threshold)


def nasgro(C, m, threshold):
    return st.Nasgro(C=C, n=m, p=0.5, q=0.5, threshold=threshold, cth_plus=1, toughness=150)


def table(C, m, threshold):
    points = [
        [r, dk * (1 - 0.6 * r), C * dk**m * bump] for r in (0, 0.4, 0.8) for dk, bump in ((1, 0.1), (6, 1), (40, 2))
    ]
    return st.RateTable(points=points, threshold=threshold)


def assert_strides_agree(case, bound, most=1e6):
    fast = grow(case, "cycles")
    if (fast.cycles or 0) > most:  # too long a life to step through in a test
        reject()
    exact = grow(case, "exact")
    assert fast.stop == exact.stop
    assert (fast.cycles or 0) == pytest.approx(exact.cycles or 0, rel=bound, abs=1)
    assert (fast.c or 0) == pytest.approx(exact.c or 0, rel=10 * bound)


@settings(max_examples=100)
@given(cases(walker))
def test_strides_are_within_a_ten_thousandth_without_interaction(case):
    assert_strides_agree(case, 1e-4)


@settings(max_examples=100)
@given(cases(walker), some.floats(0, 3), some.sampled_from(["peak", "range"]))
def test_strides_are_within_a_thousandth_with_wheeler(case, exponent, zone):
    assert_strides_agree(case.replace(interaction=st.Wheeler(exponent=exponent, zone=zone)), 1e-3)


@given(cases(walker), some.floats(2.5, 4))
def test_strides_are_within_a_thousandth_with_willenborg(case, shutoff):
    assert_strides_agree(case.replace(interaction=st.Willenborg(shutoff_ratio=shutoff)), 1e-3)


@given(some.one_of(cases(nasgro), cases(table)), some.booleans())
def test_strides_are_within_a_thousandth_for_other_laws(case, retarded):
    assert_strides_agree(case.replace(interaction=st.Wheeler(exponent=1.2)) if retarded else case, 1e-3)


@settings(max_examples=60)
@given(seeds, some.integers(2, 2000), some.floats(60, 200), some.sampled_from([walker, nasgro, table]), some.booleans())
def test_auto_follows_the_order_of_the_cycles(seed, cycles, scale, make_law, fractures):
    load = st.Spectrum(sequence=random_signal(seed, cycles), scale=scale)
    case = SURFACE.replace(
        load=load, law=make_law(1e-10, 3, 0), material=st.Material(toughness=scale / 8 if fractures else 99)
    )
    auto, strides = grow(case), grow(case, "cycles")
    assert auto.stop == strides.stop
    assert auto.cycles == pytest.approx(strides.cycles, rel=1e-3)


def test_only_tables_profiles_and_functions_are_denied_long_steps():
    profile = st.Profile(points=[[0, 1], [1, 1]])
    assert SURFACE.geometry._is_smooth() and st.EdgeCrack(width=1)._is_smooth()
    assert not st.EdgeCrack(width=1, stress_profile=profile)._is_smooth()


def test_a_study_does_not_step_over_the_kinks_of_a_table():
    points = np.array([[0.1, 1.1], [2, 1.5], [3, 1.2], [3.1, 1.2], [3.15, 2], [3.2, 1.2], [5, 1.9], [20, 2.11]]) * [
        mm,
        1,
    ]
    case = SURFACE.replace(geometry=st.FactorTable(points=points), crack=st.Crack(a=mm))
    starts = np.linspace(0.3, 2, 100) * mm

    def per_length(a):
        return 1 / (1e-10 * (100 * np.interp(a, *points.T) * math.sqrt(math.pi * a)) ** 3)

    expected = [quad(per_length, a, 7 * mm, points=points[1:-1, 0], limit=200)[0] for a in starts]
    assert st.sweep(case, {"crack.a": starts}).cycles == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("make_law", [walker, nasgro, table])
def test_a_study_is_within_a_ten_thousandth_of_single_runs_to_fracture(make_law):
    case = SURFACE.replace(law=make_law(1e-10, 3.5, 3), material=st.Material(toughness=30), stop=st.Stop())
    a, c = np.random.default_rng(1).uniform(1, 5, (2, 300)) * mm
    expected = [st.grow(case.replace(crack=st.Crack(a=x, c=y))).cycles for x, y in zip(a, c, strict=True)]
    assert st.sweep(case, rows={"crack.a": a, "crack.c": c}).cycles == pytest.approx(expected, rel=1e-4)


def test_a_long_life_under_a_long_block():
    case = SURFACE.replace(law=WALKER, load=st.Spectrum(sequence=random_signal(1, 5000), scale=70), material=YIELD_450)
    assert_strides_agree(case, 1e-4, most=math.inf)
    assert_strides_agree(case.replace(interaction=st.Wheeler(exponent=1.5)), 1e-3, most=math.inf)


@pytest.mark.parametrize("interaction", [st.Wheeler(exponent=1.5), st.Willenborg(shutoff_ratio=3)])
def test_a_long_life_under_a_short_block_with_an_overload(interaction):
    load = st.Spectrum(sequence=random_signal(2, 7), scale=50, overloads=[{"at_a": 2 * mm, "max": 100}])
    assert_strides_agree(SURFACE.replace(load=load, material=YIELD_450, interaction=interaction), 1e-3, most=math.inf)
