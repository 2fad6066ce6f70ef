import csv

import numpy as np
import openpyxl
import pytest

from striation.errors import InputError
from striation.files import read_load, write_atomically, write_table, writing
from striation.files.tabular import bulk


@pytest.fixture(params=["small", "pyarrow", "chunks without pyarrow"])
def any_size(request, monkeypatch):
    if request.param != "small":
        monkeypatch.setattr(writing, "CHUNK_ROWS", 2)
        monkeypatch.setattr(bulk, "has_pyarrow", lambda: request.param == "pyarrow")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "txt", "xlsx", "parquet"])
def test_counted_rows_come_back_to_the_last_digit(tmp_path, any_size, suffix):
    peak, valley, count = [0.1 + 0.2, 1e300, 1.234], [-1 / 3, 5e-324, 1.125], [1, 2, 3]
    write_table(path := tmp_path / f"a.{suffix}", {"min (MPa)": valley, "max (MPa)": peak, "count": count})
    rows = read_load(path)
    assert (rows.max.tolist(), rows.min.tolist(), rows.count.tolist()) == (peak, valley, count)
    assert (rows.unit, rows.notes) == ("MPa", ())


TEXTS = {"=1+1": ["=1+1", "@SUM(A1)", '-2,"x"', None], "cycles": [-1.5, np.nan, None, 2.5]}


def test_text_stays_text_in_csv(tmp_path, any_size):
    write_table(tmp_path / "a.csv", TEXTS)
    with open(tmp_path / "a.csv", newline="") as file:
        assert list(csv.reader(file)) == [
            ["'=1+1", "cycles"], ["'=1+1", "-1.5"], ["'@SUM(A1)", ""], ["'-2,\"x\"", ""], ["", "2.5"],
        ]  # fmt: skip


def test_text_stays_text_in_a_workbook(tmp_path):
    write_table(tmp_path / "a.xlsx", TEXTS)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    cells = [(sheet[place].value, sheet[place].data_type) for place in ("A1", "A2", "B2", "B3")]
    assert cells == [("=1+1", "s"), ("=1+1", "s"), (-1.5, "n"), (None, "n")]


@pytest.mark.parametrize(
    ("name", "columns", "message"),
    [
        ("a.doc", {"a": [1]}, "must end in"),
        ("a.csv", {"a": [1], "b": [1, 2]}, "equal length"),
        ("a.xlsx", {"a": np.zeros(2**20)}, "write CSV or Parquet"),
        ("absent/a.csv", {"a": [1]}, "folder does not exist"),
    ],
)
def test_refusals(tmp_path, name, columns, message):
    with pytest.raises(InputError, match=message):
        write_table(tmp_path / name, columns)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "a.txt", "old \u00b5")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "a.txt", b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a.txt", b"old \xc2\xb5")]
    with pytest.raises(InputError, match="is a folder"):
        write_atomically(tmp_path, "text")
