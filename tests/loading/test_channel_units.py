"""Channels with a unit each, and a pin's force in place of its bearing stress."""

import numpy as np
import pint
import pytest
from cases import PARIS

import striation as st
from striation.units import ksi, mm

HOLE = {"width": 60 * mm, "thickness": 8 * mm, "hole_radius": 5 * mm}
TENSION = np.array([0.0, 60, 20, 50, 10, 40])  # MPa
BEARING = np.array([0.0, 50, 100, 25, 75, -25])  # MPa, on 80 mm^2
PIN_FORCE = BEARING * 0.08  # kN
UNITS = {"tension": "ksi", "bearing": "kN"}
WITH_UNITS = {"tension": TENSION / ksi, "bearing": PIN_FORCE, "units": UNITS}


def case_with(load, **sizes):
    geometry = st.HoleThroughCrack(**HOLE | sizes)
    return st.Case(geometry=geometry, crack=st.Crack(a=1 * mm), law=PARIS, load=load, stop=st.Stop(a=3 * mm))


def life(load, **sizes):
    return st.grow(case_with(load, **sizes)).cycles


def life_in_stresses(scale=1.0, bearing=BEARING):
    return pytest.approx(life(st.Spectrum(channels={"tension": TENSION, "bearing": bearing}, scale=scale)), rel=1e-6)


def test_units_from_a_key_from_arrays_and_from_headings_give_the_life_in_stresses(tmp_path):
    quantity = pint.UnitRegistry().Quantity
    rows = "".join(f"{stress:.12g},{force:.12g}\n" for stress, force in zip(TENSION / ksi, PIN_FORCE, strict=True))
    (tmp_path / "headed.csv").write_text("Stress (ksi),Force (kN)\n" + rows)
    (tmp_path / "bare.csv").write_text("Stress,Force\n" + rows)
    columns = {"tension": 1, "bearing": 2}
    loads = [
        st.Spectrum(channels=WITH_UNITS),
        st.Spectrum(channels={"tension": quantity(TENSION, "MPa"), "bearing": quantity(1e3 * PIN_FORCE, "N")}),
        st.Spectrum(file=tmp_path / "headed.csv", channels=columns),
        st.Spectrum(file=tmp_path / "bare.csv", channels=columns | {"units": UNITS}),
        st.FlightMix(missions=[st.Mission(channels=WITH_UNITS)]),
    ]
    assert [life(load) for load in loads] == [life_in_stresses()] * len(loads)


def test_a_force_follows_the_part_the_scale_and_a_stored_result(tmp_path):
    load = st.Spectrum(channels=WITH_UNITS, scale=1.5)
    assert life(load) == life_in_stresses(1.5)
    assert life(load, thickness=4 * mm) == life_in_stresses(1.5, 2 * BEARING)
    st.grow(case_with(load)).save(tmp_path / "stored")
    assert st.grow(st.load_result(tmp_path / "stored").case).cycles == life_in_stresses(1.5)
    study = st.sweep(case_with(load), {"load.scale": [1.0, 1.5]}, workers=1)
    assert list(study.cycles) == [life_in_stresses(), life_in_stresses(1.5)]


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: st.Spectrum(channels=WITH_UNITS, scale="2 ksi"), "load.scale: each channel has its own unit"),
        (lambda: st.Spectrum(channels=WITH_UNITS | {"units": {"tension": "ksi"}}), "units.bearing: is required"),
        (lambda: st.Spectrum(channels={"bending": TENSION, "units": {"bending": "kN"}}), "units.bending: must be"),
        (lambda: case_with(st.Spectrum(channels=WITH_UNITS), thickness=None), "bearing: a force needs"),
        (
            lambda: st.sweep(case_with(st.Spectrum(channels=WITH_UNITS)), {"geometry.thickness": [0.004, 0.008]}),
            "bearing: is a force, so a study cannot vary",
        ),
    ],
)
def test_what_cannot_be_meant_is_refused(make, complaint):
    with pytest.raises(st.InputError, match=complaint):
        make()
