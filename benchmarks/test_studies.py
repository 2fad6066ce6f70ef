"""Studies: their speed against single runs, two cores against one, and ten million samples.

pytest benchmarks/test_studies.py -s
"""

import json
import pickle
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest

import striation as st
from striation.studies.running import worker_count
from striation.units import mm

CASE = st.Case(
    geometry=st.SurfaceCrack(thickness=10 * mm, width=100 * mm),
    crack=st.Crack(a=1 * mm, c=2 * mm),
    law=st.Paris(C=1e-11, m=3),
    material=st.Material(yield_strength=450),
    load=st.ConstantAmplitude(max=100, ratio=0.1),
    stop=st.Stop(a=7 * mm),
)
SPECTRUM = st.Spectrum(sequence=np.random.default_rng(1).uniform([0.5, 0], [1, 0.5], (5000, 2)).ravel(), scale=150)
RETARDED = {
    "wheeler": CASE.replace(load=SPECTRUM, interaction=st.Wheeler(exponent=1.5)),
    "unigrow": CASE.replace(load=SPECTRUM, law=st.UniGrow(material="7075-T6", C=1e-9, m=3)),
}

# In a process of its own, so that its peak memory is that of the study.
LARGE_STUDY = """\
import json, pickle, resource, sys, time
import striation as st
case, random = pickle.load(sys.stdin.buffer)
st.monte_carlo(case, random, 100).summary()
began = time.perf_counter()
st.monte_carlo(case, random, int(sys.argv[1]), out=sys.argv[2]).summary()
seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)]))
"""


def scatter(case):
    return {
        "law.C": {"type": "lognormal", "median": case.law.C, "sigma": 0.3},
        "crack.a": {"type": "uniform", "low": 0.5 * mm, "high": 1.5 * mm},
    }


def best_seconds(work, rounds=3):
    seconds = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


@pytest.mark.parametrize("model", RETARDED)
def test_a_study_keeps_80_percent_of_a_single_runs_cycles_a_second(benchmark, model):
    case = RETARDED[model]
    single = st.grow(case).cycles / best_seconds(lambda: st.grow(case), rounds=7)
    samples = max(8, int(single / st.grow(case).cycles))  # about a second's worth
    result = benchmark.pedantic(st.monte_carlo, (case, scatter(case), samples), {"workers": 1}, rounds=3)
    study = result.cycles.sum() / benchmark.stats.stats.min
    benchmark.extra_info.update(single=single, study=study, ratio=study / single)
    print(f"\n{model}: single {single:.3g} cycles/s, study {study:.3g}; ratio {study / single:.2f}")
    assert study / single >= 0.8


@pytest.mark.skipif(worker_count(None) < 2, reason="needs two cores")
@pytest.mark.parametrize(("load", "samples"), [("constant amplitude", 10**6), ("wheeler", 400)])
def test_two_cores_give_1_7_times_one(benchmark, load, samples):
    case = RETARDED.get(load, CASE)
    st.monte_carlo(case, scatter(case), 10)
    one = best_seconds(lambda: st.monte_carlo(case, scatter(case), samples, workers=1))
    benchmark.pedantic(st.monte_carlo, (case, scatter(case), samples), {"workers": 2}, rounds=3)
    ratio = one / benchmark.stats.stats.min
    benchmark.extra_info.update(one_core_seconds=one, ratio=ratio)
    print(f"\n{load}: {one / samples * 1e6:.3g} us a life on one core; two give {ratio:.2f} times that speed")
    assert ratio >= 1.7


@pytest.mark.skipif(sys.platform == "win32", reason="measures memory with the resource module")
def test_ten_million_samples_take_under_1_gb_and_linear_time(benchmark, tmp_path):
    def run(samples):
        arguments = [sys.executable, "-c", LARGE_STUDY, str(samples), str(tmp_path / str(samples))]
        done = subprocess.run(arguments, input=pickle.dumps((CASE, scatter(CASE))), capture_output=True, check=True)
        shutil.rmtree(arguments[-1])
        return json.loads(done.stdout)

    small_seconds, _ = run(10**6)
    seconds, megabytes = benchmark.pedantic(run, (10**7,), rounds=1)
    benchmark.extra_info.update(seconds=seconds, megabytes=megabytes, ratio=seconds / small_seconds)
    print(f"\n1e7 samples: {seconds:.1f} s, {seconds / small_seconds:.1f} times 1e6; peak {megabytes:.0f} MB")
    assert megabytes < 1000 and seconds < 12 * small_seconds
