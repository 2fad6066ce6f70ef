"""Packed files, files of arrays, and the layouts of loggers."""

import bz2
import gzip
import io
import lzma
import zipfile

import nptdms
import numpy as np
import pytest
import scipy.io
from file_samples import AFGROW_SUB, rpc3, workbook

from striation.errors import InputError
from striation.files import read_load
from striation.files.tabular import archives

LOADS = [2.0, 11.0, 3.0, 8.0]
TIMES = [0.0, 0.5, 1.0, 1.5]
CSV = b"Load (kN)\n2\n11\n3\n8\n"


def written(write, *arguments, **keys):
    write(stream := io.BytesIO(), *arguments, **keys)
    return stream.getvalue()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tdms(*groups):
    with nptdms.TdmsWriter(stream := io.BytesIO()) as writer:
        for group in groups:
            strut = nptdms.ChannelObject(group, "Strut", np.array(LOADS), {"unit_string": "kN"})
            writer.write_segment([nptdms.ChannelObject(group, "Time", np.array(TIMES)), strut])
    return stream.getvalue()


def lines(pattern):
    return "".join(pattern.format(n=n, load=load) + "\n" for n, load in enumerate(LOADS))


SIGNALS = {
    "a.csv.gz": (gzip.compress(CSV), "kN"),
    "a.bz2": (bz2.compress(CSV), "kN"),
    "a.xz": (lzma.compress(CSV), "kN"),
    "a.zip": (zipped({"run/": "", "run/a.csv": CSV, "__MACOSX/run/._a.csv": "x"}), "kN"),
    "book.zip": (zipped({"a.xlsx": workbook(data=[["Load (kN)"], *([load] for load in LOADS)])}), "kN"),
    "a.npy": (written(np.save, np.array(LOADS, ">i2")), None),
    "row.npy": (written(np.save, [LOADS]), None),
    "named.npy": (written(np.save, np.rec.fromarrays([TIMES, LOADS], names="time,load_kN")), "kN"),
    "a.npz": (written(np.savez, time=TIMES, force=LOADS), None),
    "a.mat": (written(scipy.io.savemat, {"t": TIMES, "y": LOADS, "fs": 2, "units": "kN"}), "kN"),
    "struct.mat": (written(scipy.io.savemat, {"run": {"time": TIMES, "stress_MPa": LOADS}}), "MPa"),
    "old.mat": (written(scipy.io.savemat, {"y": LOADS}, format="4"), None),
    "a.tdms": (tdms("Rig"), "kN"),
    "details.asc": (
        "LOGGER 4\nCHANNELS: 3\n\nTime 1\tF1\tSG\ns\tkN\t\u00b5m/m\nT0 =1.2.25\tT0 =1.2.25\tT0 =1.2.25\n"
        "dt =5 ms\tdt =10 ms\tdt =20 ms\n\n" + lines("{n}\t{load}\t7"),
        "kN",
    ),
    "toa5.dat": (
        '"TOA5","Mast","CR6"\n"TIMESTAMP","RECORD","Guy","Batt"\n"TS","RN","kN","Volts"\n"","","Smp","Avg"\n'
        + lines('"2025-01-31 08:00:0{n}",{n},{load},12'),
        "kN",
    ),
    "stamps.txt": ("Time Load (kN)\n" + lines("31.01.2025 08:00:0{n}.5 {load}"), "kN"),
    "pm.txt": ("When Load\n- kN\n" + lines("1/31/2025 8:00:0{n} PM {load}"), "kN"),
    "bare.txt": (lines("2025-01-31 08:00:0{n} {load}"), None),
}


@pytest.mark.parametrize("name", SIGNALS)
def test_a_signal_in_each(saved, name):
    content, unit = SIGNALS[name]
    signal = read_load(saved(content, name))
    assert (signal.values.tolist(), signal.unit, signal.notes) == (LOADS, unit, ())


@pytest.mark.parametrize("name", [name for name, (content, _) in SIGNALS.items() if isinstance(content, bytes)])
def test_a_file_that_is_cut_short(saved, name):
    with pytest.raises(InputError, match="cut short"):
        read_load(saved(SIGNALS[name][0][:-5], name))


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), "a.zip", r"2 files \(a.csv, b.csv\)"),
        (written(np.save, np.array([LOADS, TIMES]).T), "a.npy", "choose one with `column`"),
        (written(np.save, np.array([{}, {}])), "a.npy", "NumPy file of plain numbers"),
        (written(np.save, [1j, 2]), "a.npy", "no array of real numbers"),
        (b"MATLAB 7.3 MAT-file\0", "a.mat", "is not a MATLAB file"),
        (tdms("Left", "Right"), "a.tdms", "choose one with `sheet`: 'Left', 'Right'"),
        (rpc3(SAMPLES=7), "a.rsp", "7 SAMPLES"),
    ],
    ids=range(7),
)
def test_refusals(saved, content, name, message):
    with pytest.raises(InputError, match=message):
        read_load(saved(content, name))


def test_choosing_within_arrays(saved):
    assert read_load(saved(written(np.save, [TIMES, LOADS]), "a.npy"), column=2).values.tolist() == LOADS
    assert read_load(saved(tdms("Left", "Right"), "a.tdms"), sheet="right").values.tolist() == LOADS


def test_unpacking_has_a_limit(saved, monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_load(saved(gzip.compress(CSV), "a.gz"))


def test_a_packed_file_keeps_its_own_extension(saved):
    assert read_load(saved(gzip.compress(AFGROW_SUB.encode()), "a.sub.gz")).count.tolist() == [5, 50, 500]


def test_rpc3_ends_at_its_samples(saved):
    assert read_load(saved(rpc3(SAMPLES=5), "a.rsp")).values.tolist() == [5, -10, 15, -20, 25]


@pytest.mark.parametrize(
    "content", ["5 9 -1\n50 2 7\n", "Wing\n5 0 0 -1 9\n50 0 0 7 2\n", "5 9 -1 0 0 0 0\n50 7 2 0 0 0 0\n"]
)
def test_nasgro_blocks_of_any_number_of_pairs_in_either_order(saved, content):
    rows = read_load(saved(content), format="nasgro")
    assert (rows.count.tolist(), rows.max.tolist(), rows.min.tolist()) == ([5, 50], [9, 7], [-1, 2])
