"""The shipped loaded hole, under its missions and under channels, against the plain Wheeler loop."""

import numpy as np
import pytest
from racing import record
from test_real_spectra import exact_life, times_faster
from workloads import signal

import striation as st
from striation import examples
from striation.units import mm

LOAD = "rainflow-seq4"


def example(name):
    return st.load_case(examples.find_example(name).files[0])


def under_channels(case, lag):
    tension = 65 * signal(LOAD) - 7
    bearing = 0.8 * ((1 - lag) * tension + lag * np.roll(tension, 7))
    geometry = case.geometry.model_copy(update={"bearing": 0.0})
    return case.replace(geometry=geometry, load=st.Spectrum(channels={"tension": tension, "bearing": bearing}))


VARIANTS = {
    "three missions": (lambda case: case, 20_000),
    "with `surface_closure`": (
        lambda case: case.replace(law=case.law.model_copy(update={"surface_closure": True})),
        20_000,
    ),
    "with cold work": (lambda _: example("fastener-hole-cold-worked"), 2000),
    "channels in proportion": (lambda case: under_channels(case, 0), 20_000),
    "channels out of proportion": (lambda case: under_channels(case, 0.5), 20),
}


@pytest.mark.parametrize("load", VARIANTS)
def test_the_loaded_hole(benchmark, load):
    make, samples = VARIANTS[load]
    case = make(example("fastener-hole"))
    random = {
        "crack.a": {"type": "uniform", "low": 1 * mm, "high": 1.5 * mm},
        "load.scale": {"type": "lognormal", "median": 1.0, "sigma": 0.1},
        "law.C": {"type": "lognormal", "median": case.law.C, "sigma": 0.3},
    }
    result = st.grow(case)
    one = benchmark.pedantic(times_faster, (LOAD, lambda: st.grow(case).cycles, 2, 5), rounds=1)
    many = times_faster(LOAD, lambda: st.monte_carlo(case, random, samples, workers=1).cycles.sum(), 1)
    cells = {"blocks": f"{result.blocks:,.0f}", "one_life": f"{one:,.1f}", "samples": f"{samples:,}"}
    error = f"{abs(result.cycles / exact_life(case) - 1):.3%}"
    record(benchmark, "loaded hole", load=load, **cells, a_study=f"{many:,.1f}", error=error)
