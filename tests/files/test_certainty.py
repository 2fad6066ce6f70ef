"""A reading is certain only if nothing is left unexplained, and the key that a warning gives settles it."""

import re
import tomllib

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

import striation as st
from striation import files
from striation.core.warning import detail
from striation.model import as_table, file_warnings
from striation.studies.design.inputs import find_input, load_input
from striation.studies.design.ledger import open_ledger
from striation.studies.design.row_files import read_readings, read_rows
from striation.studies.design.tabulated import read_table

CASE = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a="1 mm"),
    law=st.Paris(C=1e-10, m=3),
    load=st.ConstantAmplitude(max=100, ratio=0),
    stop=st.Stop(a="5 mm"),
)


def in_a_case(kind):
    def read(path, **keys):
        table = kind(file=path, **keys)
        return repr(as_table(table)), file_warnings(table)

    return read


def in_a_ledger(reader):
    def read(path, **keys):
        with open_ledger() as ledger:
            return repr(reader({"file": path, **keys})), ledger.warnings

    return read


def measured(path, **keys):
    found = files.read_measurements(path, **keys)
    return repr([(each.cycles, each.a) for each in found.specimens]), list(found.notes)


def curve(varied, whole):
    return in_a_ledger(lambda keys: read_table(keys, varied, None, whole))


SIZE = find_input(CASE, "crack.a", "flaws")
SIGNAL = {"Time (s)": [0, 1, 2, 3], "Stress (MPa)": [10, 120, 20, 90]}
# For each kind of table: its reader, and its columns. Every column but a time is used.
TABLES = {
    "signal": (in_a_case(st.Spectrum), SIGNAL),
    "counted": (in_a_case(st.Spectrum), {"max (MPa)": [90, 70], "min (MPa)": [5, 20], "cycles": [30, 7]}),
    "ranges": (in_a_case(st.Mission), {"range (MPa)": [90, 70], "R": [0.1, 0.3], "count": [3, 70]}),
    "exceedances": (in_a_case(st.Spectrum), {"max (MPa)": [90, 70], "min (MPa)": [5, 20], "exceedances": [3, 70]}),
    "rates": (in_a_case(st.RateTable), {"R": [0.1, 0.1], "dK (MPa*m^0.5)": [3, 9], "da/dN (m/cycle)": [1e-9, 3e-8]}),
    "profile": (in_a_case(st.Profile), {"x (mm)": [0, 2, 9], "stress (MPa)": [-80, 10, 15]}),
    "factors": (in_a_case(st.FactorTable), {"a (mm)": [1, 5, 9], "Y": [1.12, 1.2, 1.4]}),
    "K": (
        in_a_case(lambda **keys: st.FactorTable(at_load="100 MPa", **keys)),
        {"a (mm)": [1, 5, 9], "K (MPa*m^0.5)": [6, 14, 22]},
    ),
    "flaws": (curve(SIZE, True), {"Flaw size (mm)": [0.1, 0.4, 2], "Cumulative probability": [0, 0.7, 1]}),
    "detection": (curve(SIZE, False), {"a (mm)": [1, 3, 8], "POD": [0.1, 0.6, 0.9]}),
    "peaks": (curve(load_input(CASE), True), {"Peak stress (MPa)": [90, 120, 150], "Exceedances": [1, 0.1, 1e-3]}),
    "readings": (
        in_a_ledger(lambda keys: read_readings(keys, None, "")),
        {"Flights": [900, 2000], "a (mm)": [1.1, 1.4]},
    ),
    "measurements": (measured, {"cycles": [0, 900, 2000], "a (mm)": [5, 6.5, 9]}),
}
WORDS = some.sampled_from(["log10", "ln", "squared", "offset", "error", "gradient", "per volt", "inverse", "fiktiv"])
WORDS |= some.text("bgjqvwz", min_size=4, max_size=7)


def with_word(heading, word, in_front):
    name, bracket, unit = heading.partition(" (")
    return f"{word} {name}{bracket}{unit}" if in_front else f"{name} {word}{bracket}{unit}"


def key_in(text):
    """The last `columns` that a warning offers, which is the one that confirms its reading."""
    return tomllib.loads(re.findall(r"columns = \{.*?\}", text)[-1])


@pytest.mark.parametrize("kind", TABLES)
def test_a_clean_table_is_certain(tmp_path, kind):
    read, columns = TABLES[kind]
    files.write_table(tmp_path / "clean.csv", columns)
    assert read(tmp_path / "clean.csv")[1] == []


@pytest.mark.parametrize("kind", TABLES)
@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    word=WORDS,
    place=some.integers(0, 5),
    in_front=some.booleans(),
    change=some.sampled_from(["word", "rival", "stranger"]),
)
def test_an_unknown_word_or_a_rival_column_is_never_silent(tmp_path_factory, kind, word, place, in_front, change):
    read, columns = TABLES[kind]
    used = [heading for heading in columns if heading != "Time (s)"]
    heading = used[place % len(used)]
    if change == "word":
        changed = {with_word(name, word, in_front) if name == heading else name: x for name, x in columns.items()}
    else:
        name = with_word(heading, word, in_front) if change == "rival" else word
        other = {name: np.array(columns[heading]) * 0.83}
        changed = other | columns if in_front else columns | other
    path = tmp_path_factory.mktemp("changed") / "table.csv"
    files.write_table(path, changed)
    try:
        answer, warnings = read(path)
    except st.InputError:
        return
    assert warnings and all("table.csv" in text for text in warnings)
    assert read(path, **key_in(warnings[0])) == (answer, [])


@pytest.mark.parametrize("heading", ["crack.a log10 (mm)", "offset (mm)"])
def test_a_column_of_a_study_must_be_a_path(saved, heading):
    with pytest.raises(st.InputError, match=heading.split()[0]):
        st.sweep(CASE, rows=saved(f"{heading},law.m\n1,3\n2,3\n"))


def test_columns_give_the_rows_of_a_study_their_paths(saved):
    keys = {"file": saved("Depth (mm),Batch\n1,7\n2,9\n"), "columns": {"crack.a": "Depth"}}
    with open_ledger() as ledger:
        columns, _ = read_rows(keys, None, "rows")
    assert {name: values.tolist() for name, values in columns.items()} == {"crack.a (mm)": [1, 2]}
    assert ledger.warnings == [] and ledger.accounts[0].endswith("crack.a from 1 to 2 mm")


@pytest.mark.parametrize(
    ("content", "keys", "cause"),
    [
        ("t (s),Minimum (MPa),Maximum (MPa)\n1,9,10\n2,108,120\n", {"column": "Maximum"}, "extremes of a part"),
        ("Day,max,min\n2025-03-01,90,10\n2025-03-02,70,30\n", {}, "'Day' is a time"),
        ("100 33\n60 20\n20 7\n12 4\n90 30\n", {"column": 1}, "several stations"),
        ("time,load\n0,100\n0,60\n1,20\n1,12\n", {}, "does not rise at row 2"),
        ("When,load\n1 May 2025 10:00,9\n1 May 2025 10:00,1\n".replace("When", "Date"), {}, "does not rise"),
        ("time,Stress amplitude (MPa)\n0,90\n1,40\n", {}, "one figure of each cycle"),
        ("time,von Mises stress (MPa)\n0,90\n1,40\n", {}, "'von', 'mises'"),
        ("Frequency (Hz),Stress (MPa)\n1,9\n2,40\n5,3\n", {}, "against 'Frequency (Hz)'"),
        ("Duration (h),Stress (MPa)\n7,9\n2,40\n5,3\n", {"column": 2}, "against 'Duration (h)'"),
        ("time,Stress in 1000 psi\n0,9\n1,4\n", {}, "'1000'"),
        ("Smax/Sy,Smin/Sy,n\n0.9,0.1,5\n", {}, "'/'"),
        ("time,load,gain\n0,9,2.5\n1,4,2.5\n", {}, "'gain' was not used"),
        ("max,min,count,blocks run\n90,10,5,2\n70,20,9,40\n", {}, "'blocks run' was not used"),
        ("max,min,cycles per hour,Duration (h)\n90,10,5,2\n70,20,9,40\n", {}, "not multiplied"),
        ("max,min,Cycles (%)\n90,10,60\n70,20,40\n", {}, "per cent"),
        ("# counts are cumulative\nmax,min,count\n90,10,5\n70,20,900\n", {}, "cumulative"),
        ("# compression is positive\nload\n9\n-4\n", {}, "compression"),
    ],
)
def test_a_guess_names_its_cause_and_its_key(saved, content, keys, cause):
    path = saved(content)
    (note,) = files.read_load(path, **keys).notes
    assert str(path) in note and cause in note
    assert files.read_load(path, **key_in(note)).notes == ()


def test_extremes_in_time_err_long_and_offer_the_signal(saved):
    path = saved("Time [s],Minimum [MPa],Maximum [MPa]\n1,9,10\n2,108,120\n3,18,20\n")
    (note,) = files.read_load(path).notes
    assert detail(note)[:2] == ("guessed-reading", "long") and 'columns = {load = "Maximum [MPa]"}' in note
    signal = files.read_load(path, columns={"load": "Maximum [MPa]"})
    assert (signal.values.tolist(), signal.notes) == ([10, 120, 20], ())


def test_a_cycle_number_explains_a_time_beside_extremes(saved):
    assert files.read_load(saved("Time (s),Cycle,max,min\n0.5,1,90,10\n1,2,80,10\n")).notes == ()


@pytest.mark.parametrize(
    ("stamps", "rises"),
    [
        (["31/01/2025 23:59", "01/02/2025 00:01", "02/02/2025 00:00"], True),
        (["1/31/2025 11:59 AM", "1/31/2025 12:01 PM", "1/31/2025 1:00 PM"], True),
        (["2025-10-26T02:50:00+02:00", "2025-10-26T02:10:00+01:00", "2025-10-26T02:20:00+01:00"], True),
        (["30-Apr-25", "01-May-25", "01-Aug-25"], True),
        (["2025-05-02 08:00", "2025-05-02 09:00", "2025-05-02 08:30"], False),
        (["10:00:02.5", "10:00:01.5", "10:00:03"], False),
    ],
)
def test_time_of_any_spelling_must_rise(saved, stamps, rises):
    rows = "".join(f"{stamp},{load}\n" for stamp, load in zip(stamps, (5, 90, 20), strict=True))
    codes = [detail(note).code for note in files.read_load(saved("Stamp,Load\n" + rows)).notes]
    assert codes == ([] if rises else ["time-runs-back"])


def test_the_dates_of_a_parquet_file_must_rise(tmp_path):
    frame = pd.DataFrame({"when": pd.to_datetime(["2025-05-02", "2025-05-01", "2025-05-03"]), "load": [5, 90, 20]})
    frame.to_parquet(tmp_path / "a.parquet")
    assert "runs back" in files.read_load(tmp_path / "a.parquet").notes[0]


@pytest.mark.parametrize("heading", ["Discharge pressure (psi)", "P (psi)", "Load (bar)"])
def test_a_pressure_is_no_stress_until_a_scale_says_so(saved, heading):
    path = saved(f"{heading}\n150\n880\n300\n")
    (note,) = file_warnings(st.Spectrum(file=path))
    assert detail(note)[:2] == ("guessed-reading", "long") and "pressure" in note and "scale = 24" in note
    assert file_warnings(st.Spectrum(file=path, scale=24)) == file_warnings(st.Spectrum(file=path, scale=1)) == []


@pytest.mark.parametrize(
    ("heading", "number_format", "is_certain"),
    [
        ("Load (N)", "#,##0.00", True),
        ("Load (kN)", '0.0 "kN"', True),
        ("Load", "0%", True),
        ("Load (kN)", "0.0,", False),
        ("Load", '0.0 "ksi"', False),
        ("Load (%)", "0%", False),
    ],
)
def test_a_number_format_that_changes_what_a_cell_shows(tmp_path, heading, number_format, is_certain):
    book = openpyxl.Workbook()
    for row in [[heading], [0.2], [0.9], [0.1]]:
        book.active.append(row)
    for (cell,) in book.active["A2:A4"]:
        cell.number_format = number_format
    book.save(tmp_path / "a.xlsx")
    notes = files.read_load(tmp_path / "a.xlsx").notes
    assert [number_format in note for note in notes] == ([] if is_certain else [True])


def test_columns_confirm_a_channel(saved):
    keys = {"file": saved("100 33\n60 20\n20 7\n90 30\n"), "channels": {"tension": 1}}
    (note,) = file_warnings(st.Spectrum(**keys))
    assert file_warnings(st.Spectrum(**keys, **key_in(note))) == []
    with pytest.raises(st.InputError, match="names another column"):
        st.Spectrum(**keys, columns={"tension": 2})


def test_a_remark_that_columns_settle_stays_in_the_account(saved):
    signal = files.read_load(saved("# values x 1000\nload\n9\n4\n"), columns={"load": 1})
    assert signal.notes == () and "'values x 1000'" in signal.account


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": {"maximum": 1}}, "did you mean 'max'"),
        ({"columns": {"max": 1, "min": 1}}, "twice"),
        ({"columns": {"max": 1, "count": 3}}, "one of these pairs"),
        ({"columns": {"load": 1, "count": 3}}, "load alone"),
        ({"columns": {"max": 1.5}}, "a heading, or a number"),
        ({"columns": ["max"]}, "for each role"),
        ({"columns": {"load": 1}, "column": 1}, "not both"),
        ({"every_row": {"min": "60 MPa"}}, "bare number"),
    ],
)
def test_wrong_keys(saved, keys, message):
    with pytest.raises(st.InputError, match=message):
        files.read_load(saved("A,B,C\n9,1,5\n7,2,50\n"), **keys)
