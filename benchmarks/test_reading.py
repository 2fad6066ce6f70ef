"""A CSV of ten million rows: read_load against the plain library reads."""

import numpy as np
import pandas
import pyarrow.csv
import pytest
from racing import against, race, record, seconds_of

from striation.files import read_load, write_table
from striation.files.tabular import bulk

ROWS = 10_000_000


@pytest.fixture(scope="module")
def signal_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("reading") / "signal.csv"
    loads = np.random.default_rng(1).normal(50, 20, ROWS).round(4)
    write_table(path, {"Time (s)": np.arange(ROWS) / 1000, "Load (kN)": loads})
    yield path
    path.unlink()


@pytest.mark.parametrize("installed", ["with the tables extra", "with NumPy alone"])
def test_against_the_fastest_plain_read(benchmark, monkeypatch, signal_file, installed):
    reads = [lambda: pyarrow.csv.read_csv(signal_file), lambda: pandas.read_csv(signal_file)]
    if installed == "with NumPy alone":
        monkeypatch.setattr(bulk, "has_pyarrow", lambda: False)
        reads = [lambda: np.loadtxt(signal_file, delimiter=",", skiprows=1)]
    assert len(read_load(signal_file).values) == ROWS
    ours, theirs = race(benchmark, lambda: read_load(signal_file), lambda: min(map(seconds_of, reads)), rounds=3)
    what = f"reading 1e7 CSV rows {installed} ({ours:.2g} s), over the fastest plain read there"
    record(benchmark, "other", what=what, ratio=f"{ours / theirs:.2f}", target=against(ours / theirs, 3, at_most=True))
