"""The lives of 716,912 and 311,573 cycles were worked out by other programs, with the constants sought here."""

import numpy as np
import pytest

import striation as st
from striation.errors import InputError
from striation.fitting import fit_interaction

PLATE = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a=0.001),
    law=st.Walker(C=1e-10, m=3, gamma=0.5),
    material=st.Material(yield_strength=450),
    load=st.Spectrum(rows=[[150, 0, 1], [90, 0, 99]]),
    stop=st.Stop(a=0.01),
)


def test_wheeler_exponent():
    surface = PLATE.replace(
        geometry=st.SurfaceCrack(thickness=0.01, width=0.1), crack=st.Crack(a=0.001, c=0.002), stop=st.Stop(a=0.007)
    )
    fit = fit_interaction(surface, cycles=716_912, model="wheeler")
    assert (fit.interaction.exponent, fit.error) == (pytest.approx(1.5, abs=0.002), None)


def test_shutoff_ratio_from_blocks():
    fit = fit_interaction(PLATE.replace(interaction=st.Willenborg(shutoff_ratio=2)), blocks=[3115.73])
    assert fit.interaction.shutoff_ratio == pytest.approx(3, abs=0.005)
    assert fit.predicted == pytest.approx([3115.73], rel=1e-3)


def test_the_error_is_what_the_lives_error_does_to_the_constant():
    luck = np.array([-0.06, -0.02, 0.03, 0.05])
    fit = fit_interaction(PLATE, cycles=311_573 * np.exp(luck), model="willenborg")
    step = luck.std(ddof=1) / 2
    low, high = (fit_interaction(PLATE, cycles=311_573 * np.exp(s), model="willenborg").value for s in (step, -step))
    assert fit.value == pytest.approx(3, abs=0.005)
    assert fit.error == pytest.approx((high - low) / 2, rel=0.05)


def test_several_spectra_and_the_other_keys_are_kept():
    true = st.Wheeler(exponent=1.2, constraint=3)
    cases = [PLATE.replace(load=st.Spectrum(rows=[[peak, 0, 1], [90, 0, 99]])) for peak in (120, 150, 170)]
    lives = [st.grow(case.replace(interaction=true)).cycles for case in cases]
    guess = st.Wheeler(exponent=5, constraint=3)
    fit = fit_interaction([case.replace(interaction=guess) for case in cases], cycles=lives)
    assert fit.value == pytest.approx(1.2, abs=0.002)
    assert "constraint = 3.0" in fit.toml()


@pytest.mark.parametrize(
    ("cases", "keys", "message"),
    [
        (PLATE, {"cycles": 50_000, "model": "wheeler"}, "with no retardation .* 2.06 times"),
        (PLATE, {"cycles": 1e9, "model": "wheeler"}, "even exponent = 20"),
        (PLATE, {"cycles": 2e5}, "give model"),
        (PLATE, {"model": "wheeler"}, "as cycles or as blocks"),
        (PLATE, {"cycles": -1, "model": "wheeler"}, "above 0"),
        ([PLATE, PLATE], {"cycles": [1e5] * 3, "model": "wheeler"}, "3 lives for 2 cases"),
        (PLATE.replace(material=st.Material()), {"cycles": 2e5, "model": "wheeler"}, "yield_strength"),
        ("case.toml", {"cycles": 2e5}, "must be a Case"),
    ],
)
def test_refusals(cases, keys, message):
    with pytest.raises(InputError, match=message):
        fit_interaction(cases, **keys)
