"""The strip-yield model against the plain Wheeler loop: the cost of a cycle, and a study through settled blocks."""

import numpy as np
import pytest
from racing import SURFACE, against, record
from test_real_spectra import exact_life, times_faster
from workloads import LOADS, PATHS, scatter, signal

import striation as st

TIPS = 2
# For each load, the scales in MPa that give the measured table a life of about 100 blocks and of about 1,000.
SCALES = dict(zip(LOADS, [(140, 70), (112, 60), (159, 83), (190, 107)], strict=True))


def case_of(load, scale, method="auto"):
    return SURFACE.replace(
        law=PATHS["table"].make_law(),
        interaction=st.StripYield(),
        material=st.Material(yield_strength=450, tensile_strength=520),
        load=st.Spectrum(sequence=signal(load), scale=scale),
        solver=st.Solver(method=method),
    )


@pytest.mark.parametrize("load", LOADS)
def test_the_cost_of_a_cycle(benchmark, load):
    def measure(scale):
        case = case_of(load, scale, "cycles")
        result = st.grow(case)
        return result, 1 / (TIPS * times_faster(load, lambda: st.grow(case).cycles, 2))

    (short, dearer), (long, cheaper) = benchmark.pedantic(lambda: [*map(measure, SCALES[load])], rounds=1)
    cells = {
        "blocks": f"{short.blocks:,.0f} / {long.blocks:,.0f}",
        "cost_for_each_tip": f"{dearer:.1f} / {cheaper:.1f}",
    }
    cells |= {"target": against(max(dearer, cheaper), 4, at_most=True)}
    record(benchmark, "strip cycles", load=load, **cells, error=f"{short.cycles / exact_life(short.case) - 1:+.2%}")


@pytest.mark.parametrize("load", LOADS)
def test_a_study(benchmark, load):
    case, studies = case_of(load, SCALES[load][load == "rare peak"]), []

    def study():
        studies.append(st.monte_carlo(case, scatter(case, "table"), 50_000, workers=1))
        return studies[-1].cycles.sum()

    st.monte_carlo(case.replace(stop=st.Stop(cycles=10)), scatter(case, "table"), 100, workers=1)  # compiles
    ratio = benchmark.pedantic(times_faster, (load, study, 1), rounds=1)
    cycles = len(st.rainflow(signal(load)))
    error = studies[0].summary()["map_check"]["worst"]
    speed = {"times_faster": f"**{ratio:,.0f}**", "target": against(ratio, 100)}
    accuracy = {"worst_error": f"{error:.1%}", "its_target_in_percent": against(100 * error, 3, at_most=True)}
    record(
        benchmark,
        "strip studies",
        load=load,
        blocks=f"{np.median(studies[0].cycles) / cycles:,.0f}",
        **speed,
        **accuracy,
    )
