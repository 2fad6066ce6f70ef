"""A risk curve against a plain study of the same part."""

from racing import OWN_PEAK, against, in_new_process, on_linux, record

import striation as st
from striation.examples import find_example
from striation.units import mm

LIVES = 200_000
JOB = f"""\
import json, pickle, sys, time
import numpy as np
import striation as st
case, random, shared, service, lives = pickle.load(sys.stdin.buffer)
st.monte_carlo(case, random, 100, **shared).inspect([1e4], service["detection"])
began = time.process_time()
found = st.risk(case, random, np.arange(1, 20_001), **shared, **service)
risk, peak = time.process_time() - began, {OWN_PEAK}
began = time.process_time()
st.monte_carlo(case, random, lives, **shared)
error = np.median(found.single_flight.high / found.single_flight.value - 1)
print(json.dumps([risk, time.process_time() - began, peak, error, found.runs]))
"""


def lognormal(median, sigma):
    return {"type": "lognormal", "median": median, "sigma": sigma}


@on_linux
def test_a_risk_curve_against_a_study(benchmark):
    case, flaw = st.load_case(find_example("fastener-hole").files[0]), lognormal(0.15 * mm, 0.5)
    random = {
        "crack.a": flaw,
        "crack.c": flaw,
        "law.C": lognormal(case.law.C, 0.2),
        "load.scale": lognormal(1, 0.05),
        "material.toughness": {"type": "normal", "mean": 70, "std": 6},
    }
    shared = {"correlation": {("crack.a", "crack.c"): 1}, "workers": 1}
    service = {
        "peak_load": {"type": "gumbel", "loc": 120, "scale": 10},
        "peak_follows_load": True,
        "inspections": [7000, 10_000, 13_000, 15_500, 18_000],
        "detection": lognormal(2 * mm, 0.4),
        "repair": flaw,
    }
    arguments = ["-c", JOB], case, random, shared, service, LIVES
    risk, study, peak, error, runs = benchmark.pedantic(in_new_process, arguments, rounds=1)
    ratio = risk / study
    record(
        benchmark,
        "risk",
        time=f"{risk:.0f} s, {runs:,} lives",
        over_the_study=f"{ratio:.2f}",
        target=against(ratio, 1, at_most=True),
        typical_error=f"{error:.1%}",
        peak_memory=f"{peak:.0f} MB",
        its_target=against(peak, 1000, at_most=True),
    )
