"""What a pin, surface closure and cold work cost a study of a corner crack at a hole."""

import pytest
from racing import SIGNAL, race, record, scatter, seconds_of

import striation as st
from striation.units import mm

PLATE = {"thickness": 6.35 * mm, "width": 100 * mm, "hole_radius": 3.175 * mm}
COLD_WORK = st.Profile(points=[[0, -120], [1, -75], [2, -15], [3, 18], [47, 0]], x_unit="mm")
WALKER = {"C": 1e-10, "m": 3, "gamma": 0.5, "negative_ratio": "clip"}
OPEN = st.Case(
    geometry=st.HoleCornerCrack(**PLATE),
    crack=st.Crack(a=1 * mm, c=1 * mm),
    law=st.Walker(**WALKER),
    material=st.Material(yield_strength=480, toughness=50),
    load=st.Spectrum(sequence=SIGNAL[:600], scale=140),
    interaction=st.Willenborg(shutoff_ratio=3),
)
CHANGES = {
    "a pin, off centre": {"geometry": st.HoleCornerCrack(**PLATE, edge_distance=40 * mm, bearing=0.5)},
    "`surface_closure`": {"law": st.Walker(**WALKER, surface_closure=True)},
    "cold work": {"geometry": st.HoleCornerCrack(**PLATE, residual_stress=COLD_WORK)},
}
SAMPLES = 5000


@pytest.mark.parametrize("change", CHANGES)
def test_against_the_open_hole(benchmark, change):
    case = OPEN.replace(**CHANGES[change])

    def study(case):
        return st.monte_carlo(case, scatter(case), SAMPLES, workers=1)

    changed, plain = race(benchmark, lambda: study(case), lambda: seconds_of(lambda: study(OPEN)), rounds=2)
    error = st.grow(case).cycles / st.grow(case.replace(solver=st.Solver(method="exact"))).cycles - 1
    cells = {"lives_a_second": f"{SAMPLES / changed:,.0f}", "time_over_the_open_hole": f"{changed / plain:.2f}"}
    record(benchmark, "holes", change=change, **cells, error=f"{error:+.2%}")
