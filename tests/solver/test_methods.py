"""Each life names the solver that really gave it."""

import numpy as np
import pytest
from cases import SURFACE, YIELD_450, random_signal

import striation as st
from striation.case import describe
from striation.solver.methods import listed, method_of
from striation.solver.packing import pack
from striation.solver.workspace import RUN_TOLERANCE, Workspace

SIGNAL = random_signal(3, 200, -0.1)
PLAIN = SURFACE.replace(
    law=st.Walker(C=2e-10, m=3, gamma=0.5), material=YIELD_450, load=st.Spectrum(sequence=SIGNAL, scale=170)
)
RETARDED = PLAIN.replace(interaction=st.Wheeler(exponent=1.5))


def repeated(times):
    """The same cycles in longer blocks, of which a life has fewer."""
    return st.Spectrum(sequence=np.tile(SIGNAL, times), scale=170)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (PLAIN, "integration"),
        (PLAIN.replace(stop=st.Stop(cycles=5000)), "integration, then cycles"),
        (RETARDED, "block map"),
        (RETARDED.replace(load=repeated(12)), "block map, then cycles"),
        (RETARDED.replace(load=repeated(2000)), "cycles"),
        (RETARDED.replace(solver=st.Solver(method="cycles")), "cycles"),
        (RETARDED.replace(solver=st.Solver(method="exact")), "exact"),
    ],
)
def test_a_life_names_its_solver(case, expected):
    workspace = Workspace(pack(describe(case)), RUN_TOLERANCE)
    workspace.solve()
    assert method_of(workspace.packed, workspace.outcomes[0]) == expected


def test_many_lives_list_each_solver_once():
    assert listed(["cycles", None, "block map; cycles"]) == "block map; cycles"
    assert listed([]) is None


@pytest.mark.parametrize("rows", [[[400, 0, 1]], [[400, 0, 1], [20, 0, 500]]], ids=["equal", "one does the damage"])
def test_a_life_of_few_damaging_cycles_is_stepped_since_integration_would_shorten_it(rows):
    case = PLAIN.replace(law=st.Paris(C=2e-9, m=3), load=st.Spectrum(rows=rows))
    auto = st.grow(case)
    exact = st.grow(case.replace(solver=st.Solver(method="exact")))
    assert exact.blocks < 400 and auto.method == "cycles"
    assert auto.cycles == pytest.approx(exact.cycles, rel=1e-3)
