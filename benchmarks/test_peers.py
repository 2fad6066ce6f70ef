"""Against damocles and py-fatigue, which run in an environment of their own."""

import math

import numpy as np
import pytest
from racing import SIGNAL, SURFACE, against, megabytes_of, peer, race, record, scatter

import striation as st

BLOCK = st.rainflow(SIGNAL[:2000] * 100)
LOADS = {
    "constant amplitude": (SURFACE.load, [100.0], [10.0], 20_000, 30),
    "1,000-cycle block": (st.Spectrum(sequence=SIGNAL[:2000], scale=100), BLOCK.max, BLOCK.min, 200, 300),
}
SAMPLES = 200_000


@pytest.mark.parametrize("load", LOADS)
def test_monte_carlo_against_damocles(benchmark, load):
    ours_load, peaks, valleys, their_samples, target = LOADS[load]
    case = SURFACE.replace(load=ours_load)

    def study():
        return st.monte_carlo(case, scatter(case), SAMPLES, workers=1)

    result = study()
    a, coefficient = result.inputs["crack.a"], result.inputs["law.C"]
    job = (
        "damocles_lives",
        a[:their_samples].tolist(),
        coefficient[:their_samples].tolist(),
        [*map(float, peaks)],
        [*map(float, valleys)],
    )
    version = peer(*job)["version"]
    ours, theirs = race(benchmark, study, lambda: peer(*job)["seconds"], rounds=3)
    tight = [
        st.grow(case.replace(crack=st.Crack(a=a[k], c=case.crack.c), law=st.Paris(C=coefficient[k], m=3))).cycles
        for k in range(1000)
    ]
    ratio = (SAMPLES / ours) / (their_samples / theirs)
    record(
        benchmark,
        "peers",
        job=f"Monte Carlo, {load}",
        peer=f"damocles {version}",
        theirs=f"{their_samples / theirs:,.0f} lives/s",
        ours=f"{SAMPLES / ours:,.0f} lives/s",
        times_faster=f"**{ratio:,.0f}**",
        target=against(ratio, target),
        error_in_life=f"{np.abs(result.cycles[:1000] / tight - 1).max():.0e}",
        memory=f"{megabytes_of(study):.0f} MB",
    )


def test_one_life_against_py_fatigue(benchmark):
    toughness, cycles = 100 * math.sqrt(math.pi * 0.01), st.rainflow(SIGNAL * 100)
    case = st.Case(
        geometry=st.CentreCrack(),
        crack=st.Crack(a=0.001),
        law=SURFACE.law,
        # py-fatigue compares the range of K with the toughness, so every cycle starts from 0.
        load=st.Spectrum(rows=np.column_stack([cycles.range, 0 * cycles.min, cycles.count])),
        material=st.Material(toughness=toughness),
        solver=st.Solver(method="cycles"),
    )
    life = st.grow(case).cycles
    job = "py_fatigue_life", cycles.range.tolist(), int(life / len(cycles)) + 2, toughness
    answer = peer(*job)
    ours, theirs = race(benchmark, lambda: st.grow(case), lambda: peer(*job)["seconds"], rounds=2)
    record(
        benchmark,
        "peers",
        job=f"one life of {life:,.0f} cycles",
        peer=f"py-fatigue {answer['version']}",
        theirs=f"{theirs * 1e3:.3g} ms",
        ours=f"{ours * 1e3:.2g} ms",
        times_faster=f"**{theirs / ours:,.0f}**",
        target="",
        error_in_life=f"{life - answer['cycles']:+.0f} cycles",
        memory=f"{megabytes_of(lambda: st.grow(case)):.1f} MB",
    )
