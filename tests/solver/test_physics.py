"""What must hold whatever the formulas."""

import numpy as np
import pytest
from cases import CASE_FILE, INFINITE_PLATE, METHODS, SURFACE, WALKER, YIELD_450, grow, random_signal
from hypothesis import assume, given
from hypothesis import strategies as some

import striation as st
from striation import units

seeds, fast = some.integers(0, 10**6), some.sampled_from(["auto", "cycles"])


def under(signal, scale=120):
    return SURFACE.replace(law=WALKER, load=st.Spectrum(sequence=signal, scale=scale), material=YIELD_450)


@given(seeds, some.floats(50, 150), some.floats(1.02, 2), fast, some.booleans())
def test_life_falls_as_load_rises(seed, scale, factor, method, retarded):
    interaction = st.Wheeler(exponent=1.2) if retarded else st.NoInteraction()
    low, high = (
        grow(under(random_signal(seed, 30), s), method, interaction=interaction) for s in (scale, scale * factor)
    )
    assert high.cycles < low.cycles


@given(seeds, some.floats(0.01, 1), fast)
def test_life_scales_as_one_over_c(seed, factor, method):
    case = under(random_signal(seed, 10))
    slower = grow(case, method, law=st.Walker(C=1e-10 * factor, m=3, gamma=0.5))
    assert slower.cycles * factor == pytest.approx(grow(case, method).cycles, rel=1e-4)


@given(seeds, some.integers(1, 39), fast)
def test_rotating_a_block_moves_the_life_by_less_than_the_block(seed, turn, method):
    signal = random_signal(seed, 20)
    assert grow(under(np.roll(signal, turn)), method).cycles == pytest.approx(
        grow(under(signal), method).cycles, abs=20
    )


@given(seeds, some.floats(0, 4), some.integers(1, 200))
def test_wheeler_never_shortens_life(seed, exponent, cycles):
    case, wheeler = under(random_signal(seed, cycles), 250), st.Wheeler(exponent=exponent)
    assume(0 < (grow(case, "cycles", interaction=wheeler).cycles or 0) < 1e6)
    assert grow(case, "exact", interaction=wheeler).cycles >= grow(case, "exact").cycles * (1 - 1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_life_is_the_same_in_inches(method, tmp_path):
    text = CASE_FILE.replace("m/cycle", "in/cycle").replace('k_unit = "MPa*m^0.5"', 'k_unit = "ksi*sqrt(inch)"')
    for size in (11, 28, 2.42, 2.54, 9.43):
        text = text.replace(f'"{size} mm"', f'"{size / 25.4} inch"')
    for c, m in ((6.35e-12, 3.99), (5.61e-12, 3.89)):
        text = text.replace(f"C = {c}", f"C = {c / 0.0254 * 1.0988434941**m}")
    lives = []
    for content in (CASE_FILE, text.replace("35 kN", f"{35 / 4.4482216153} kip")):
        (tmp_path / "case.toml").write_text(content)
        lives.append(grow(st.load_case(tmp_path / "case.toml"), method).cycles)
    assert lives[1] == pytest.approx(lives[0], rel=1e-6)


def test_everyday_units_agree_with_pint():
    from striation.core.quantities import COMMON_UNITS, unit_from_pint

    for name, unit in COMMON_UNITS.items():
        assert (unit.factor, unit.dimension) == (
            pytest.approx(unit_from_pint(name).factor),
            unit_from_pint(name).dimension,
        )
    assert pytest.approx(1.0988434941) == units.ksi_sqrt_in


@pytest.mark.parametrize("method", METHODS)
def test_clipping_and_gating_equal_the_edited_spectrum(method):
    edited = st.Spectrum(sequence=[0, 10, 9, 9.5, 2, 7, 6.5, 7.5], scale=15, clip=0.8, gate=0.75)
    by_hand = st.Spectrum(sequence=[0, 8, 2, 7.5], scale=15)
    assert grow(INFINITE_PLATE, method, load=edited).cycles == grow(INFINITE_PLATE, method, load=by_hand).cycles


def test_bending_of_the_other_sign_under_the_mirrored_load_is_the_same():
    def life(sign):
        geometry = st.EdgeCrack(width=0.05, tension=0, bending=sign)
        load = st.Spectrum(sequence=sign * random_signal(3, 40, -0.4), scale=150)
        return grow(INFINITE_PLATE, geometry=geometry, load=load, law=WALKER).cycles

    assert life(-1) == pytest.approx(life(1), abs=40)
