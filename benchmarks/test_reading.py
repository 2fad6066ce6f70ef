"""A CSV of ten million rows: read_load against the plain library reads, in one run.

pytest benchmarks/test_reading.py -s
"""

import time

import numpy as np
import pandas
import pyarrow.csv
import pytest

from striation.files import bulk, read_load, write_table

ROWS = 10_000_000


@pytest.fixture(scope="module")
def signal_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("reading") / "signal.csv"
    loads = np.random.default_rng(1).normal(50, 20, ROWS).round(4)
    write_table(path, {"Time (s)": np.arange(ROWS) / 1000, "Load (kN)": loads})
    yield path
    path.unlink()


def best_seconds(read):
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        read()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


@pytest.mark.parametrize("installed", ["with the tables extra", "numpy alone"])
def test_within_three_times_the_fastest_plain_read(benchmark, monkeypatch, signal_file, installed):
    if installed == "numpy alone":
        monkeypatch.setattr(bulk, "has_pyarrow", lambda: False)
        plain = {"numpy.loadtxt": lambda: np.loadtxt(signal_file, delimiter=",", skiprows=1)}
    else:
        plain = {
            "pyarrow.csv.read_csv": lambda: pyarrow.csv.read_csv(signal_file),
            "pandas.read_csv": lambda: pandas.read_csv(signal_file),
        }
    seconds = {name: best_seconds(read) for name, read in plain.items()}
    signal = benchmark.pedantic(read_load, (signal_file,), rounds=3)
    assert len(signal.values) == ROWS
    ours = benchmark.stats.stats.min
    ratio = ours / min(seconds.values())
    benchmark.extra_info.update(seconds, ratio=ratio)
    others = ", ".join(f"{name} {value:.2f} s" for name, value in seconds.items())
    print(f"\n{installed}: read_load {ours:.2f} s, {others}; ratio {ratio:.2f}")
    assert ratio < 3
