"""Channels from files and in missions, their storage, and what is refused."""

import numpy as np
import pytest

import striation as st
from striation.units import mm

CASE = """
geometry = {type = "hole-through-crack", width = "48 mm", hole_radius = "3 mm"%s}
crack = {a = "1 mm"}
law = {type = "paris", C = 1e-9, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5"}
stop = {a = "6 mm"}
[load]
%s
"""
CHANNELS = 'file = "export.csv"\nchannels = {tension = "Sx", bearing = "Sbr"}\n'
TENSION, BEARING = [0, 60, 10, 30, 5], [0, 20, 40, 200, -50]


@pytest.fixture
def case_with(tmp_path):
    rows = [f"{time},{x},{y},{y / 7}" for time, (x, y) in enumerate(zip(TENSION, BEARING, strict=True))]
    (tmp_path / "export.csv").write_text("\n".join(["time (s),Sx (MPa),Sbr (MPa),Sb (ksi)", *rows]))

    def load(text, geometry=""):
        (tmp_path / "case.toml").write_text(CASE % (geometry, text))
        return st.load_case(tmp_path / "case.toml")

    return load


def test_columns_of_a_file_are_lists_in_python_and_are_stored_whole(case_with, tmp_path):
    result = st.grow(case := case_with(CHANNELS))
    typed = case.replace(load=st.Spectrum(channels={"tension": TENSION, "bearing": BEARING}))
    assert result.cycles == st.grow(typed).cycles
    result.save(tmp_path / "life.zip")
    result.report(tmp_path / "life.html")
    (tmp_path / "export.csv").unlink()
    assert st.grow(st.load_result(tmp_path / "life.zip").case).cycles == result.cycles


def test_missions_join_their_channels_and_keep_the_time_of_their_flights(case_with):
    gentle = {"tension": [0, 30, 0, 30, 0, 30, 0, 30], "bearing": [0] * 8}
    hard = {"tension": TENSION, "bearing": BEARING}
    missions = [{"channels": gentle, "flights": 3, "hours": 1}, {"channels": hard, "flights": 1, "hours": 4}]
    flown = case_with(CHANNELS).replace(load=st.FlightMix(missions=missions))
    joined = flown.replace(load=st.Spectrum(channels={kind: 3 * gentle[kind] + hard[kind] for kind in hard}))
    result, blocks = st.grow(flown), st.grow(joined).blocks
    assert result.cycles == st.grow(joined).cycles
    assert (result.flights, result.hours) == pytest.approx((4 * blocks, 7 * blocks), abs=4)
    early, later = (st.grow(flown.replace(stop=st.Stop(flights=flights))) for flights in (3, 4))
    cycle = 1e-9 * flown.geometry.sif(mm, load=30).a ** 3
    assert (early.flights, early.hours, later.hours) == (3, 3, 7)
    assert early.a - mm == pytest.approx(12 * cycle, rel=1e-2)


def test_a_mission_reads_its_channels_from_its_own_file(case_with):
    flown = st.grow(case_with("[[load.missions]]\n" + CHANNELS))
    assert flown.flights == pytest.approx(st.grow(case_with(CHANNELS)).blocks)


def test_the_limit_load_of_an_assessment_is_that_of_the_first_channel(case_with):
    case = case_with(CHANNELS)
    units = [st.HoleThroughCrack(width=48 * mm, hole_radius=3 * mm, tension=x, bearing=1 - x) for x in (1, 0)]
    per_tension, per_bearing = (unit.sif(13 * mm).a for unit in units)
    toughness = 1.5 * np.max(per_tension * np.array(TENSION) + per_bearing * np.array(BEARING))
    plan = {"limit_load": 90, "detectable": 2 * mm}
    assessed = st.assess(case.replace(material={"toughness": toughness}, inspection=plan, stop=None))
    assert assessed.critical_a == pytest.approx(13 * mm, rel=1e-3)


@pytest.mark.parametrize(
    "load, geometry, error",
    [
        (CHANNELS.replace("Sbr", "Sy"), "", r"load.channels.bearing: .*export.csv.*'Sy'"),
        (CHANNELS.replace("bearing", "baering"), "", r"load.channels.baering: unknown key.*bearing"),
        (CHANNELS + 'column = "Sx"', "", r"load.column: has no meaning beside channels"),
        (CHANNELS + "gate = 5", "", r"load.gate: cannot go with channels"),
        (CHANNELS + "clip = 0.9", "", r"load.clip: cannot go with channels"),
        (CHANNELS, ", bearing = 2", r"geometry.bearing: has no meaning beside load.channels"),
        ('channels = {tension = "Sx"}\nscale = "1 MPa"', "", r"load.channels.tension: names a column, so it needs"),
        ('channels = {tension = [0, 1]}\nscale = "1 kN"', "", r"load.channels: are stresses"),
        ('channels = {tension = [0, 1], bearing = [1]}\nscale = "1 MPa"', "", r"bearing: has 1 values, but tension"),
        ('channels = {tension = [0, 0]}\nscale = "1 MPa"', "", r"load.channels: has no load cycles"),
        ('channels = {}\nscale = "1 MPa"', "", r"load.channels: needs at least one of"),
        ('channels = {tension = [0, 1]}\nsequence = [0, 1]\nscale = "1 MPa"', "", r"load.channels: cannot go with"),
        (
            f'[[load.missions]]\n{CHANNELS}[[load.missions]]\nsequence = [0, 1]\nscale = "1 MPa"',
            "",
            r"load.missions\[1\].channels: is required",
        ),
    ],
)
def test_bad_channels_get_one_clear_error(case_with, load, geometry, error):
    with pytest.raises(st.InputError, match=error):
        case_with(load, geometry)


def test_a_part_without_a_pin_refuses_a_bearing_channel(case_with):
    with pytest.raises(st.InputError, match=r"load\.channels\.bearing: this centre-crack takes no bearing stress"):
        case_with(CHANNELS).replace(geometry=st.CentreCrack())
