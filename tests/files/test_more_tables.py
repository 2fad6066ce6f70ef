"""Exceedances, rainflow matrices, tables of K, detection curves, readings, and files that are nearly plain."""

import gzip
import io
import math
import tracemalloc
from decimal import Decimal

import h5py
import nptdms
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import striation as st
from striation.files import read_load
from striation.files.tabular import archives
from striation.model import file_warnings
from striation.studies.design.inputs import find_input
from striation.studies.design.ledger import open_ledger
from striation.studies.design.row_files import read_readings
from striation.studies.design.tabulated import read_table

CURVE = [[150, 15, 2], [120, 45, 300], [90, 60, 10000]]
BODY = "150,15,2\n120,45,300\n90,60,10000\n"
LOADS = [10, 120, 20, 100]


def case_with(load):
    keys = {"geometry": st.CentreCrack(), "crack": st.Crack(a="1 mm"), "stop": st.Stop(a="5 mm")}
    return st.Case(law=st.Paris(C=1e-11, m=3), load=load, **keys)


@pytest.mark.parametrize(
    "heading", ["Exceedances", "cycles exceeding", "Cycles >= level", "Exceedances per 1000 hours"]
)
def test_exceedances_from_a_file(saved, heading):
    load = st.Spectrum(file=saved(f"max (MPa),min (MPa),{heading}\n{BODY}"))
    assert (load, file_warnings(load)) == (st.Spectrum(exceedances=CURVE), [])


@pytest.mark.parametrize("keys", [{}, {"column": "Stress"}])
def test_a_curve_of_one_level_is_no_signal(saved, keys):
    path = saved("Stress (MPa),Exceedances per flight\n150,0.01\n110,6\n70,600\n")
    with pytest.raises(st.InputError, match=r'curve of exceedances.*columns = \{max = "Stress \(MPa\)".*every_row'):
        st.Spectrum(file=path, **keys)
    load = st.Spectrum(file=path, columns={"max": 1, "exceedances": 2}, every_row={"mean": 60})
    assert load.exceedances.tolist() == [[150, -30, 0.01], [110, 10, 6], [70, 50, 600]]


def test_cumulative_counts_are_not_guessed(saved):
    with pytest.raises(st.InputError, match="exceedances in place of count"):
        read_load(saved(f"max,min,Cumulative cycles\n{BODY}"))


def test_ranges_at_one_ratio(saved):
    rows = read_load(saved("Stress range,Cycles\n90,200\n45,50\n"), every_row={"ratio": 0.1})
    assert (rows.max.tolist(), rows.min.tolist()) == (pytest.approx([100, 50]), pytest.approx([10, 5]))


@pytest.mark.parametrize(("span", "factor"), [("per flight", 1), ("per 1000 flights", 1e-3), ("/ 100 FH", 0.025)])
def test_the_exceedances_of_a_mission_are_those_of_one_flight(saved, span, factor):
    mission = st.Mission(file=saved(f"max (MPa),min (MPa),Exceedances {span}\n{BODY}"), hours=2.5)
    assert mission.exceedances[:, 2] == pytest.approx(np.array([2, 300, 10000]) * factor)


def test_counts_of_a_mission_that_are_not_per_flight(saved):
    (note,) = file_warnings(st.Mission(file=saved("max,min,Cycles per hour\n90,10,7\n"), hours=2.5))
    assert "per hour" in note and "`columns`" in note
    with pytest.raises(st.InputError, match="per year"):
        st.Mission(file=saved(f"max,min,Exceedances per year\n{BODY}"))


def test_a_mission_of_exceedances_has_the_life_of_their_integral():
    """From a common valley of 0, counting changes no cycle, so Paris's law integrates in closed form."""
    curve = [[40, 0, 50], [100, 0, 0.5]]
    decay = math.log(100) / 60
    peaks = np.linspace(40, 100, 20001)
    cubes = np.trapezoid(peaks**3 * 50 * decay * np.exp(-decay * (peaks - 40)), peaks) + 0.5 * 100**3
    flights = 2 * (0.001**-0.5 - 0.005**-0.5) / (1e-11 * math.pi**1.5 * cubes)
    load = st.FlightMix(missions=[st.Mission(exceedances=curve, flights=100)])
    assert st.grow(case_with(load)).flights == pytest.approx(flights, rel=3e-3)


def test_the_ground_closes_a_cycle_in_each_flight_of_exceedances():
    def flown(**keys):
        mission = st.Mission(exceedances=[[100.0, 99.9, 1.001], [100.01, 99.89, 1]], flights=1000, **keys)
        return st.grow(case_with(st.FlightMix(missions=[mission])))

    flights = 2 * (0.001**-0.5 - 0.005**-0.5) / (1e-11 * math.pi**1.5 * 100**3)
    assert flown(ground=0).flights == pytest.approx(flights, rel=2e-3)
    assert "no-ground-load" in [each.code for each in flown().warning_details]


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("Range\\Mean,40,60\n20,900,700\n60,,12\n", {}),
        ("Wing root\nRange \\ Mean 40 60\n20 900 700\n60 0 12\n", {}),
        ("Mean (MPa)\\Amplitude (MPa);10;30\n40;900;0\n60;700;12\n", {}),
        ("from/to,30,50,70\n50,900,0,700\n90,12,0,0\n", {}),
        (",40,60\n20,900,700\n60,0,12\n", {"columns": {"range": 1, "mean": "header"}}),
    ],
)
def test_a_rainflow_matrix(saved, content, keys):
    rows = read_load(saved(content), **keys)
    assert sorted(zip(rows.max, rows.min, rows.count, strict=True)) == [(50, 30, 900), (70, 50, 700), (90, 30, 12)]
    assert rows.notes == ()


@pytest.mark.parametrize("corner", ["Range/Mean", "Range"])
def test_a_matrix_whose_axes_are_not_clear_is_refused(saved, corner):
    with pytest.raises(st.InputError, match=r'rainflow matrix.*mean = "header"'):
        read_load(saved(f"{corner},40,60\n20,900,700\n60,30,12\n"))


@pytest.mark.parametrize(
    ("remark", "keys"),
    [("# at 100 MPa", {}), ("", {"at_load": "100 MPa"}), ("# Load = 5 kN", {"area": "50 mm^2"})],
)
def test_a_table_of_k(saved, remark, keys):
    k = [1.12 * 100 * math.sqrt(math.pi), 1.3 * 100 * math.sqrt(9 * math.pi)]
    table = st.FactorTable(file=saved(f"{remark}\na (mm),KI (MPa*mm^0.5)\n1,{k[0]}\n9,{k[1]}\n"), **keys)
    assert table.points == pytest.approx(np.array([[1, 1.12], [9, 1.3]])) and file_warnings(table) == []


@pytest.mark.parametrize("remark", ["", "# yield at 400 MPa", "# at 100 MPa\n# at 50 MPa"])
def test_the_load_of_a_table_of_k_is_not_guessed(saved, remark):
    with pytest.raises(st.InputError, match="at_load: this key is required"):
        st.FactorTable(file=saved(f"{remark}\na (mm),K (MPa*m^0.5)\n1,6\n9,20\n"))


def detection(path, **keys):
    size = find_input(case_with(st.ConstantAmplitude(max=100, ratio=0)), "crack.a", "detection")
    with open_ledger() as ledger:
        return read_table({"file": path, **keys}, size, None, whole=False), ledger.warnings


@pytest.mark.parametrize(
    "content",
    [
        "a (mm),POD lower 95% bound\n1,0.05\n4,0.9\n",
        "a (mm),POD (%)\n1,5\n4,90\n",
        "a (mm),POD lower 95% bound\n1,5\n4,90\n",
        "a (mm),Percent detected\n1,5\n4,90\n",
        ",a (mm),POD\n0,1,0.05\n1,4,0.9\n",
        "a (mm),POD\n1,5%\n4,90%\n",
        "a (mm);POD (%)\n1;5,0 %\n4;90,0 %\n",
        "POD lower bound,POD,a (mm),Trials\n0.01,0.05,1,30\n0.8,0.9,4,60\n",
    ],
)
def test_detection_curves(saved, content):
    assert detection(saved(content)) == ({"values": [0.001, 0.004], "probabilities": [0.05, 0.9]}, [])


@pytest.mark.parametrize(
    ("heading", "size_is"), [("Crack depth a", "depth"), ("Surface length", "length"), ("a", None)]
)
def test_a_detection_curve_says_which_size_it_is_for(saved, heading, size_is):
    assert detection(saved(f"{heading} (mm),POD\n1,0.05\n4,0.9\n"))[0].get("size_is") == size_is


@pytest.mark.parametrize(("top", "scale"), [("# sizes: scale factor = 2.5\na (mm)", 2.5), ("2c (mm)", 0.5)])
def test_a_doubt_about_sizes_is_handed_on_and_scale_settles_it(saved, top, scale):
    path = saved(f"{top},POD\n1,0.05\n4,0.9\n")
    (note,) = detection(path)[1]
    keys, warnings = detection(path, scale=scale)
    assert "scale" in note and (keys["values"], warnings) == (pytest.approx([0.001 * scale, 0.004 * scale]), [])


@pytest.mark.parametrize("top", ["a (mm),Percentile\n1,0.05\n4,0.9", ",a (mm),Share found\n0,1,0.05\n1,4,0.9"])
def test_a_doubtful_curve_of_two_columns_is_read_with_a_warning(saved, top):
    keys, (note,) = detection(saved(top))
    assert keys["probabilities"] == [0.05, 0.9] and "[guessed-reading" in note


def test_a_warning_with_no_ledger_open_is_still_seen(saved):
    size = find_input(case_with(st.ConstantAmplitude(max=100, ratio=0)), "crack.a", "detection")
    with pytest.warns(UserWarning, match="'fudged'"):
        read_table({"file": saved("a (mm),POD fudged\n1,0.05\n4,0.9\n")}, size, None, whole=False)


def test_readings_of_a_part(saved):
    path = saved("Date,Flight hours,Depth (in),c (in)\n2024-03-01,800,0.05,\n2025-01-09,1500,0.06,0.08\n")
    with open_ledger():
        rows = read_readings(path, None, "readings", two_tips=True)
    assert rows == [{"at": "800.0 hours", "a": "0.05 in"}, {"at": "1500.0 hours", "a": "0.06 in", "c": "0.08 in"}]


@pytest.mark.parametrize(
    ("header", "message"),
    [("Flights,Crack length (mm)", "name them"), ("Flights,2c (mm)", "halved"), ("Flights,a", "needs a unit")],
)
def test_refused_readings_of_a_part(saved, header, message):
    with pytest.raises(st.InputError, match=message):
        read_readings(saved(f"{header}\n800,1.5\n"), None, "readings", two_tips=True)


LABVIEW = (
    "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n\t\nChannels\t1\t\n"
    "Y_Unit_Label\tMPa\t\nX0\t0,0\t\nDelta_X\t0,1\t\n***End_of_Header***\t\t\nX_Value\tStress\tComment\n"
)


@pytest.mark.parametrize(
    "content",
    [
        LABVIEW + "0,0\t10,000\n0,1\t120,000\n0,2\t20,000\n0,3\t100,000\n",
        LABVIEW + "\t10\tstart\n\t120\n\t20\n\t100\n",
        "Time Stress\n(sec) (MPa)\n0 10\n1 120\n2 20\n3 100\n\nThe run ended at 09:30:00 on 3 May.\n",
        "Stress (MPa)\n10\n120\n20\n100\n*END\n",
    ],
)
def test_labview_text_and_closing_lines(saved, content):
    signal = read_load(saved(content))
    assert (signal.values.tolist(), signal.unit, signal.notes) == (LOADS, "MPa", ())


@pytest.mark.parametrize("last", ["l00", "\noverload 300", "\n3OO"])
def test_a_mistyped_last_row_is_no_closing_line(saved, last):
    with pytest.raises(st.InputError, match=r"line [56]"):
        read_load(saved(f"Stress\n10\n120\n20\n{last}\n"))


def test_a_first_row_with_only_its_time_is_no_units_row(saved):
    signal = read_load(saved("Date,Load (kN)\n2025-03-01 08:00,\n2025-03-02 08:00,120\n2025-03-03 08:00,20\n"))
    assert signal.values.tolist() == [120, 20] and "line 2: the first 1 row(s)" in signal.notes[0]


def test_a_unit_in_the_cells_is_named_as_the_cause(saved):
    with pytest.raises(st.InputError, match="has '1 mm', and only bare numbers"):
        st.FactorTable(file=saved("a,Y\n1 mm,1.1\n5 mm,1.2\n"))


def test_matlab_7_3(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["run/t"], file["run/stress"] = [[0.0, 1, 2, 3]], np.array([LOADS], dtype=float)
        file["units"] = np.array([[ord(letter)] for letter in "ksi"], dtype=np.uint16)
        file["units"].attrs["MATLAB_class"] = np.bytes_("char")
        file["#refs#/a"] = [[7.0, 1, 9, 2]]
    with open(tmp_path / "a.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    signal = read_load(tmp_path / "a.mat", column="run.stress")
    assert (signal.values.tolist(), signal.unit, signal.notes) == (LOADS, "ksi", ())


def test_parquet_decimals_and_columns_of_one_name(tmp_path):
    columns = [pa.array([1.0, 9, 2]), pa.array([Decimal("10.1"), Decimal("90.3"), Decimal("-0.7")])]
    pq.write_table(pa.Table.from_arrays(columns, names=["Load (kN)"] * 2), tmp_path / "a.parquet")
    assert read_load(tmp_path / "a.parquet", column=2).values.tolist() == [10.1, 90.3, -0.7]


def test_tdms_values_that_cannot_be_scaled_are_not_given_their_unit(tmp_path):
    scaling = {"NI_Scaling_Status": "unscaled", "NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "PieceWise"}
    with nptdms.TdmsWriter(tmp_path / "a.tdms") as writer:
        writer.write_segment(
            [nptdms.ChannelObject("rig", "Stress", np.array([0.5, 5]), scaling | {"unit_string": "MPa"})]
        )
    with pytest.raises(st.InputError, match=r"load\.scale: .*scale PieceWise cannot be applied"):
        st.Spectrum(file=tmp_path / "a.tdms")


@pytest.mark.parametrize(
    "content", [np.arange(50.0).tobytes(), np.arange(200, dtype="<i2").tobytes(), bytes(range(1, 256))]
)
def test_an_unknown_binary_file_is_called_that(saved, content):
    with pytest.raises(st.InputError, match=r"a\.outb: is a binary file.*export.*CSV"):
        read_load(saved(content, "a.outb"))


def test_an_npz_has_the_limit_of_any_file(saved, monkeypatch):
    np.savez_compressed(stream := io.BytesIO(), load=np.zeros(1000))
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 5000)
    with pytest.raises(st.InputError, match=r"a\.npz: unpacks to more than"):
        read_load(saved(stream.getvalue(), "a.npz"))


def test_a_packed_file_is_measured_before_it_is_kept(saved, monkeypatch):
    monkeypatch.setattr(archives, "_PIECE_BYTES", 2**14)
    monkeypatch.setattr(archives, "_KEPT_UNMEASURED", 2**16)
    content = b"1\n9\n" * 2**21
    path = saved(gzip.compress(content), "a.gz")
    assert archives.read_unpacked(path)[1] == content
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", len(content) - 1)
    tracemalloc.start()
    with pytest.raises(st.InputError, match=r"a\.gz: unpacks to more than"):
        read_load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(content) / 8
