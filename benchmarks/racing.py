"""Ratios measured in one run. The two sides take turns, so that a busy machine slows both alike."""

import json
import os
import pickle
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import striation as st
from striation.units import mm

# A random block of 5,000 cycles: peaks from 0.5 to 1, valleys from 0 to 0.5.
SIGNAL = np.random.default_rng(1).uniform([0.5, 0], [1, 0.5], (5000, 2)).ravel()
SURFACE = st.Case(
    geometry=st.SurfaceCrack(thickness=10 * mm, width=100 * mm),
    crack=st.Crack(a=1 * mm, c=2 * mm),
    law=st.Paris(C=1e-10, m=3),
    material=st.Material(yield_strength=450),
    load=st.ConstantAmplitude(max=100, ratio=0.1),
    stop=st.Stop(a=7 * mm),
)
OWN_PEAK = "int(next(x for x in open('/proc/self/status') if 'VmHWM' in x).split()[1]) / 1000"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads its peak memory from /proc")


def scatter(case):
    return {
        "law.C": {"type": "lognormal", "median": case.law.C, "sigma": 0.3},
        "crack.a": {"type": "uniform", "low": 0.5 * mm, "high": 1.5 * mm},
    }


def seconds_of(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(benchmark, ours, measure_theirs, rounds=5):
    """Our best time, and the least that `measure_theirs` returns."""
    theirs = []
    ours()
    benchmark.pedantic(ours, setup=lambda: theirs.append(measure_theirs()), rounds=rounds)
    return benchmark.stats.stats.min, min(theirs)


def megabytes_of(work):
    """The most memory that a call allocates at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def in_new_process(code, *arguments, python=sys.executable):
    """What a script prints last, as JSON. It gets `arguments` pickled on its standard input."""
    done = subprocess.run([python, *code], input=pickle.dumps(arguments), capture_output=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def peer(job, *arguments):
    if "STRIATION_PEERS" not in os.environ:
        pytest.skip("STRIATION_PEERS does not name a Python with the peers; benchmarks/run.py makes one")
    script = str(Path(__file__).with_name("peer_jobs.py"))
    return in_new_process([script, job], *arguments, python=os.environ["STRIATION_PEERS"])


def record(benchmark, table, **cells):
    """A row of a table in docs/performance.md. Underscores in a column's name become spaces."""
    benchmark.extra_info.setdefault("rows", []).append([table, list(cells.items())])
    print(f"\n{cells}")


def against(ratio, target, at_most=False):
    met = ratio <= target if at_most else ratio >= target
    return f"{'at most ' * at_most}{target:g}" + ("" if met else ", **missed**")
