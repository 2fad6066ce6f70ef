"""`cycles` against the plain loop of the same model, on one core."""

import numpy as np
import plain_loop as plain
import pytest
from racing import OWN_PEAK, SIGNAL, SURFACE, against, in_new_process, megabytes_of, on_linux, race, record, seconds_of

import striation as st

WALKER = st.Walker(C=1e-10, m=3, gamma=0.5)
NASGRO = st.Nasgro(C=4e-10, n=3, p=0.5, q=0.5, threshold=1, cth_plus=2, toughness=60)
POINTS = [
    [ratio, np.exp(log_k), np.exp(log_rate)]
    for ratio, row in zip(plain.TABLE_RATIOS, plain.TABLE_LOG_K, strict=True)
    for log_k, log_rate in zip(row, plain.TABLE_LOG_RATES, strict=True)
]
# The case's tables, the plain loop's law, constants and model, and the target.
PATHS = {
    "Walker": ({}, plain.walker, plain.WALKER, plain.free, 50),
    "Wheeler": ({"interaction": st.Wheeler(exponent=1.5)}, plain.walker, plain.WALKER, plain.wheeler, 60),
    "Willenborg": ({"interaction": st.Willenborg(shutoff_ratio=3)}, plain.walker, plain.WALKER, plain.willenborg, 8),
    "NASGRO": ({"law": NASGRO}, plain.nasgro, plain.NASGRO, plain.free, 8),
    "table": ({"law": st.RateTable(points=POINTS)}, plain.table, plain.WALKER, plain.free, 8),
    "UniGrow": ({"law": st.UniGrow(material="2024-T351", C=6e-10, m=3)}, plain.walker, plain.WALKER, plain.wheeler, 4),
}


def case_of(path, scale, method="cycles"):
    tables = {"law": WALKER, "load": st.Spectrum(sequence=SIGNAL, scale=scale), "solver": st.Solver(method=method)}
    return SURFACE.replace(**(tables | PATHS[path][0]))


@pytest.mark.parametrize(("table", "scale"), [("long lives", 37), ("short lives", 80)])
@pytest.mark.parametrize("path", PATHS)
def test_against_the_plain_loop(benchmark, path, table, scale):
    case, (_, law, constants, model, target) = case_of(path, scale), PATHS[path]
    cycles = st.rainflow(SIGNAL * scale)
    plain_life = plain.life(law, constants, model, cycles.max, cycles.min)
    life, exact = st.grow(case).cycles, st.grow(case_of(path, scale, "exact")).cycles
    assert path == "UniGrow" or exact == pytest.approx(plain_life, rel=1e-6)
    ours, theirs = race(
        benchmark,
        lambda: st.grow(case),
        lambda: seconds_of(lambda: plain.life(law, constants, model, cycles.max, cycles.min)),
    )
    ratio = (theirs / plain_life) / (ours / life)
    record(
        benchmark,
        table,
        path=path,
        cycles=f"{life:.2g}",
        plain_loop=f"{theirs / plain_life * 1e9:.0f} ns",
        ours=f"{ours / life * 1e9:.3g} ns",
        times_faster=f"**{ratio:.3g}**",
        target=against(ratio, target),
        error_in_life=f"{life / exact - 1:+.0e}",
        memory=f"{megabytes_of(lambda: st.grow(case)):.1f} MB",
    )


LONG_LIFE = f"""\
import json, pickle, sys, time
import striation as st
(case,) = pickle.load(sys.stdin.buffer)
st.grow(case.replace(stop=st.Stop(cycles=10)))
start = time.perf_counter()
assert st.grow(case).stop == "cycle-limit"
print(json.dumps([time.perf_counter() - start, {OWN_PEAK}]))
"""


@on_linux
@pytest.mark.parametrize("path", ["Wheeler", "UniGrow"])
def test_a_billion_cycles(benchmark, path):
    def run(cycles):
        return in_new_process(["-c", LONG_LIFE], case_of(path, 4).replace(stop=st.Stop(cycles=cycles)))

    run(10)
    small, large = run(1e8), benchmark.pedantic(run, (1e9,), rounds=1)
    record(
        benchmark,
        "size",
        job=f"{path}, 1e8 and 1e9 cycles",
        time=f"{small[0]:.2g} s",
        at_ten_times=f"{large[0]:.2g} s",
        peak_memory=f"{small[1]:.0f} MB, then {large[1]:.0f} MB",
    )


def test_counting(benchmark):
    signal = np.random.default_rng(1).normal(size=10**7)
    large, small = race(
        benchmark, lambda: st.rainflow(signal), lambda: seconds_of(lambda: st.rainflow(signal[: 10**6]))
    )
    memory = f"{megabytes_of(lambda: st.rainflow(signal)):.0f} MB allocated at 1e7"
    times = {"time": f"{small:.2g} s", "at_ten_times": f"{large:.2g} s"}
    record(benchmark, "size", job="rainflow, 1e6 and 1e7 points", **times, peak_memory=memory)
