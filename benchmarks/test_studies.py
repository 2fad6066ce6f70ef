"""Studies: two cores against one, and ten million samples."""

import shutil

import pytest
from racing import OWN_PEAK, SIGNAL, SURFACE, against, in_new_process, on_linux, race, record, scatter, seconds_of

import striation as st
from striation.studies.execution.running import worker_count

WHEELER = SURFACE.replace(load=st.Spectrum(sequence=SIGNAL, scale=70), interaction=st.Wheeler(exponent=1.5))
JOBS = {
    "constant amplitude": (SURFACE, 10**6),
    "Wheeler, block map": (WHEELER, 200_000),
    "Wheeler, `cycles`": (WHEELER.replace(solver=st.Solver(method="cycles")), 400),
}
LARGE_STUDY = f"""\
import json, pickle, sys, time
import striation as st
case, random, samples, folder = pickle.load(sys.stdin.buffer)
st.monte_carlo(case, random, 100).summary()
began = time.perf_counter()
st.monte_carlo(case, random, samples, out=folder).summary()
print(json.dumps([time.perf_counter() - began, {OWN_PEAK}]))
"""


@pytest.mark.skipif(worker_count(None) < 2, reason="needs two cores")
@pytest.mark.parametrize("job", JOBS)
def test_two_cores_against_one(benchmark, job):
    case, samples = JOBS[job]

    def study(workers):
        return st.monte_carlo(case, scatter(case), samples, workers=workers)

    two, one = race(benchmark, lambda: study(2), lambda: seconds_of(lambda: study(1)))
    what = f"speed of a study on two cores, over one: {job}"
    record(benchmark, "other", what=what, ratio=f"{one / two:.2f}", target=against(one / two, 1.7))


@on_linux
def test_ten_million_samples(benchmark, tmp_path):
    def run(samples):
        figures = in_new_process(["-c", LARGE_STUDY], SURFACE, scatter(SURFACE), samples, tmp_path / "study")
        shutil.rmtree(tmp_path / "study")
        return figures

    small, large = run(10**6), benchmark.pedantic(run, (10**7,), rounds=1)
    record(
        benchmark,
        "size",
        job="Monte Carlo with `--out`, all cores, 1e6 and 1e7 samples",
        time=f"{small[0]:.2g} s",
        at_ten_times=f"{large[0]:.3g} s",
        peak_memory=f"{small[1]:.0f} MB, then {large[1]:.0f} MB",
    )
