"""DataFrames, Series and arrays with units come through the same door as files. Their labels count as headings."""

import numpy as np
import pandas as pd
import pint
import pyarrow as pa
import pytest
import xarray as xr

import striation as st
from striation.fitting import Rates, growth_rates
from striation.model import file_accounts, file_warnings, files_of

UNITS = pint.UnitRegistry()
KSI = 6.894757293168361
SIGNAL = np.array([0, 20, 5, 15.0])


@pytest.mark.parametrize("frame", [pd.DataFrame, pa.table])
def test_the_labels_of_a_frame_give_the_roles(frame):
    load = st.Spectrum(rows=frame({"count": [1, 50.0], "range": [140, 70.0], "mean": [80, 55.0]}))
    assert load.rows.tolist() == [[150, 10, 1], [90, 20, 50]]
    assert (load.file, files_of(load), file_warnings(load)) == (None, [], [])
    (account,) = file_accounts(load)
    assert account.startswith("rows (a DataFrame): 2 rows; range from") and account.endswith("from 10 to 150 MPa")


def test_labels_that_settle_nothing_are_read_by_position_with_a_warning():
    frame = pd.DataFrame({"hi": [90, 70], "lo": [10, 20], "reps": [5, 2]})
    load = st.Spectrum(rows=frame)
    assert load.rows.tolist() == frame.to_numpy().tolist()
    assert 'columns = {max = "hi", min = "lo", count = "reps"}' in file_warnings(load)[0]
    assert file_warnings(st.Spectrum(rows=frame, columns={"max": "hi", "min": "lo", "count": "reps"})) == []


def test_a_frame_without_labels_is_a_plain_array():
    load = st.Spectrum(rows=pd.DataFrame([[90, 10, 5], [70, 20, 2]]))
    assert (load.rows.tolist(), file_warnings(load)) == ([[90, 10, 5], [70, 20, 2]], [])


@pytest.mark.parametrize(
    "signal",
    [
        SIGNAL * UNITS.ksi,
        pd.Series(SIGNAL, name="Stress (ksi)"),
        pd.DataFrame({"time": range(4), "stress_ksi": SIGNAL}),
        xr.DataArray(SIGNAL, attrs={"units": "ksi"}),
    ],
    ids=["pint", "series", "frame", "xarray"],
)
@pytest.mark.parametrize("keys", [{}, {"scale": "1 ksi"}, {"scale": st.units.ksi}])
@pytest.mark.parametrize("kind", [st.Spectrum, st.Mission])
def test_the_unit_of_a_signal_is_its_scale(kind, signal, keys):
    load = kind(sequence=signal, **keys)
    assert (load.sequence * load.scale).tolist() == pytest.approx(SIGNAL * KSI)
    assert file_warnings(load) == [] and file_accounts(load)[0].endswith("loads from 0 to 20 ksi")


def test_a_scale_holds_against_a_label_but_not_against_a_unit():
    load = st.Spectrum(sequence=pd.Series(SIGNAL, name="Stress (ksi)"), scale=2)
    assert load.scale == 2 and 'scale = "2 ksi"' in file_warnings(load)[0]
    assert st.Spectrum(sequence=SIGNAL * UNITS.ksi, scale=2).scale == pytest.approx(2 * KSI)
    with pytest.raises(st.InputError, match="clashes"):
        st.Spectrum(sequence=SIGNAL * UNITS.ksi, scale="1 MPa")


@pytest.mark.parametrize(
    ("signal", "cause"),
    [
        (pd.Series(SIGNAL, name="stress per volt"), "'per', 'volt'"),
        (pd.Series(SIGNAL, name="max"), "by position"),
        (pd.Series(SIGNAL, name="Gauge (V)"), "no force or stress"),
        (
            pd.Series(SIGNAL, index=pd.to_datetime(["2025-01-02", "2025-01-01", "2025-01-03", "2025-01-04"])),
            "runs back",
        ),
    ],
)
def test_a_doubtful_series_keeps_its_numbers_and_warns(signal, cause):
    load = st.Spectrum(sequence=signal)
    assert (load.sequence.tolist(), load.scale) == (SIGNAL.tolist(), 1)
    assert cause in file_warnings(load)[0]


def test_the_names_of_channels_count_as_headings():
    channels = {"tension": pd.Series(SIGNAL, name="log10 stress"), "bending": [0, 1, 2, 1]}
    (note,) = file_warnings(st.Spectrum(channels=channels))
    assert 'columns = {tension = "log10 stress"}' in note
    assert file_warnings(st.Spectrum(channels=channels, columns={"tension": 1})) == []


def test_frames_of_rates_profiles_and_factors():
    law = st.RateTable(points=pd.DataFrame({"da/dN (mm/cycle)": [1e-6, 1e-4], "dK (ksi*in^0.5)": [3, 9], "R": [0, 0]}))
    assert (law.points.tolist(), law.rate_unit, law.k_unit) == ([[0, 3, 1e-6], [0, 9, 1e-4]], "mm/cycle", "ksi*in^0.5")
    profile = st.Profile(points=pd.DataFrame({"stress (ksi)": [-9, 2], "depth (mm)": [0, 4]}), scale=2)
    assert (profile.points.tolist(), profile.x_unit) == ([[0, -9], [4, 2]], "mm")
    assert file_accounts(profile)[0].endswith("x from 0 to 4 mm, stress from -18 to 4 ksi")
    table = st.FactorTable(points=pd.DataFrame({"Y": [1.1, 1.3]}, index=pd.Index([1, 9], name="a (mm)")))
    assert (table.points.tolist(), table.length_unit) == ([[1, 1.1], [9, 1.3]], "mm")


def test_a_key_holds_against_a_label_that_arithmetic_left_behind():
    table = st.FactorTable(points=pd.DataFrame({"a (mm)": [0.001, 0.009], "Y": [1.1, 1.3]}), length_unit="m")
    assert table.length_unit == "m" and "says 'mm'" in file_warnings(table)[0]


@pytest.mark.parametrize(
    "build",
    [
        lambda: st.Spectrum(rows=np.array([[9, 1, 5.0]]) * UNITS.ksi),
        lambda: st.Spectrum(rows=[np.array([9, 1, 5.0]) * UNITS.ksi]),
        lambda: st.Spectrum(sequence=[1 * UNITS.ksi, 9 * UNITS.ksi]),
        lambda: st.Spectrum(sequence=SIGNAL * UNITS.mm),
        lambda: st.Profile(points=np.array([[0, 1.0], [2, 3]]) * UNITS.mm),
        lambda: st.FactorTable(points=np.array([[1, 1.0], [2, 3]]) * UNITS.mm),
        lambda: st.RateTable(points=np.array([[0, 1, 1e-9], [0, 2, 1e-8]]) * UNITS.mm),
        lambda: st.rainflow(SIGNAL * UNITS.ksi),
        lambda: Rates(0.1, [5, 9] * UNITS.mm, [1e-9, 1e-8]),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused(build):
    with pytest.raises(st.InputError, match=r"'(ksi|mm)'"):
        build()


def test_measurements_with_units_are_converted():
    rates = Rates(0.1, [100, 400] * UNITS("MPa*mm**0.5"), [1e-6, 1e-4] * UNITS.mm)
    assert (rates.delta_k, rates.rate) == (
        pytest.approx([10**0.5, 4 * 10**0.5]),
        pytest.approx([1e-9, 1e-7], rel=1e-12, abs=0),
    )
    test = {"geometry": st.CentreCrack(), "load": st.ConstantAmplitude(max=100, ratio=0)}
    frame = pd.DataFrame({"cycles": [0, 1000], "a (mm)": [9, 10]})
    for readings, a_unit in ((([0, 1000], [9, 10] * UNITS.mm), "in"), (frame, None)):
        assert growth_rates(readings, a_unit=a_unit, **test).rate == pytest.approx([1e-6])
    assert "says 'mm'" in growth_rates((frame["cycles"], frame["a (mm)"] / 1000), **test).warnings[0]


def test_the_account_of_a_mission_has_the_scale_of_the_mix(saved):
    mission = st.Mission(file=saved("load\n-0.5\n2\n"), scale="10 kN")
    assert file_accounts(st.FlightMix(missions=[mission], scale=1.5))[0].endswith("loads from -7.5 to 30 kN")


def test_a_float32_is_a_number():
    assert st.Paris(C=np.float32(0.5), m=3).C == 0.5
