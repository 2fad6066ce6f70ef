"""Studies whose samples share a block map: in lanes, and along an input that changes the shape of the law or model."""

import numpy as np
import pytest
from cases import SURFACE, YIELD_450, random_signal
from generated import LAWS, MASTER_CURVES, mapped_case
from hypothesis import given, settings
from hypothesis import strategies as some

import striation as st
from striation.solver.workspace import Workspace
from striation.studies.execution import chunks
from striation.units import mm

WHEELER, WILLENBORG = st.Wheeler(exponent=1.5), st.Willenborg(shutoff_ratio=3)
SHAPES = {
    "law.n": (LAWS["nasgro"](2, None), None, "law.C"),
    "law.toughness": (LAWS["forman"](2, "clip"), WILLENBORG, "law.C"),
    "law.m": (LAWS["walker"](2, "clip"), WHEELER, "law.C"),
    "interaction.exponent": (LAWS["walker"](2, "clip"), WHEELER, "law.C"),
    "interaction.shutoff_ratio": (LAWS["table"](2, "clip"), WILLENBORG, "law.rate_factor"),
    "material.yield_strength": (LAWS["walker"](2, "clip"), WILLENBORG, "law.C"),
    "law.memory_share": (MASTER_CURVES["line"](2, None), None, "law.C"),
}


def case_of(shape):
    law, interaction, _ = SHAPES[shape]
    load = st.Spectrum(sequence=random_signal(3, 200, -0.1), scale=170)
    return SURFACE.replace(law=law, interaction=interaction, material=YIELD_450, load=load)


def around(case, path, sigma):
    table, key = path.split(".")
    return {path: {"type": "lognormal", "median": getattr(getattr(case, table), key), "sigma": sigma}}


def scatter(case, shape):
    return around(case, shape, 0.05) | around(case, SHAPES[shape][2], 0.3) | around(case, "load.scale", 0.1)


def exactly(case):
    return case.replace(solver=st.Solver(method="exact"))


@pytest.fixture
def solved(monkeypatch):
    """The workspaces of a study but for the few runs of its check."""
    seen = []

    class Seen(Workspace):
        def solve(self, *arguments):
            seen.extend([self] * (self.packed.samples > 30))
            return super().solve(*arguments)

    monkeypatch.setattr(chunks, "Workspace", Seen)
    return seen


@pytest.mark.parametrize("shape", SHAPES)
def test_a_scattered_shape_shares_a_map_and_keeps_the_bound(shape, solved):
    case = case_of(shape)
    study = st.monte_carlo(case, scatter(case, shape), 600, chunk_size=600)
    assert [workspace.packed.shapes is not None for workspace in solved] == [True]
    assert solved[0].outcomes["mapped"].mean() > 0.95
    exact = st.monte_carlo(exactly(case), scatter(case, shape), 25)
    assert study.cycles[:25] == pytest.approx(exact.cycles, rel=1e-2 if shape == "law.memory_share" else 2e-3)


def test_a_scattered_shape_gives_the_same_lives_for_any_chunks_and_after_a_resume(tmp_path):
    case = case_of("law.m")

    def study(**how):
        return st.monte_carlo(case, scatter(case, "law.m"), 600, seed=5, **how).cycles

    whole, stored = study(workers=1, chunk_size=600), study(workers=2, chunk_size=37, out=tmp_path)
    for chunk in sorted(tmp_path.glob("chunks/*.zip"))[::3]:
        chunk.unlink()
    assert np.array_equal(stored, whole) and np.array_equal(study(workers=1, out=tmp_path, chunk_size=37), whole)


@pytest.mark.parametrize(
    ("shape", "values"), [("interaction.exponent", np.linspace(0, 4, 40)), ("law.n", np.linspace(2.5, 3.3, 40))]
)
def test_a_sweep_of_the_shape_holds_at_its_very_ends(shape, values, solved):
    swept, exact = (
        st.sweep(case_of(shape), {shape: values}, chunk_size=40),
        st.sweep(exactly(case_of(shape)), {shape: values[[0, 1, -1]]}),
    )
    assert solved[0].packed.shapes is not None
    assert swept.cycles[[0, 1, -1]] == pytest.approx(exact.cycles, rel=2e-3)


def test_tips_whose_laws_are_alike_in_one_run_of_a_sweep_keep_their_own_nodes():
    case = case_of("law.n")
    case, values = case.replace(law=type(case.law)(**dict(case.law) | {"c_tip": {"n": 3}})), np.linspace(3, 3.4, 40)
    swept, exact = st.sweep(case, {"law.n": values}, chunk_size=40), st.sweep(exactly(case), {"law.n": values[[0, 20]]})
    assert swept.cycles[[0, 20]] == pytest.approx(exact.cycles, rel=2e-3)


def test_two_scattered_shapes_give_each_sample_a_map_of_its_own(solved):
    case = case_of("law.n")
    random = scatter(case, "law.n") | around(case, "law.p", 0.2)
    study = st.monte_carlo(case, random, 40, chunk_size=40)
    assert solved[0].packed.shapes is None and solved[0].outcomes["mapped"].all()
    assert study.cycles[:8] == pytest.approx(st.monte_carlo(exactly(case), random, 8).cycles, rel=2e-3)


def test_a_sample_beyond_the_axis_gets_a_map_of_its_own(solved, monkeypatch):
    monkeypatch.setattr("striation.studies.execution.shapes._TAIL", 0.3)
    case = case_of("law.n")
    study = st.monte_carlo(case, scatter(case, "law.n"), 40, chunk_size=40)
    assert solved[0].packed.shapes is not None and solved[0].outcomes["mapped"].all()
    assert study.cycles[:12] == pytest.approx(
        st.monte_carlo(exactly(case), scatter(case, "law.n"), 12).cycles, rel=2e-3
    )


@settings(max_examples=24)
@given(some.integers(0, 10**6))
def test_a_life_in_a_lane_is_that_of_the_sample_alone_whatever_ends_it(seed):
    case = mapped_case(seed)[1]
    case = case.replace(stop=case.stop.model_copy(update={"cycles": case.stop.cycles or 1e6}))
    random = around(case, "load.scale", 0.1) | {"crack.a": {"type": "uniform", "low": 1.5 * mm, "high": 2.5 * mm}}
    together, alone = (st.monte_carlo(case, random, 11, workers=1, chunk_size=size) for size in (11, 1))
    assert np.array_equal(together.cycles, alone.cycles) and np.array_equal(together.a, alone.a)


@pytest.mark.parametrize(
    ("small_cycles", "path", "distribution"),
    [
        ([0.56, 0.36, 600], "interaction.exponent", {"type": "normal", "mean": 1.5, "std": 0.3}),
        ([0.56, 0.36, 600], "interaction.exponent", {"type": "lognormal", "median": 1.5, "sigma": 0.6}),
        ([0.74, 0.48, 70], "law.gamma", {"type": "uniform", "low": 0.01, "high": 1}),
        ([0.57, 0.37, 3000], "law.gamma", {"type": "normal", "mean": 0.6, "std": 0.12, "high": 1}),
    ],
)
def test_a_wide_shape_under_a_rare_peak_keeps_the_bound_with_no_help_from_the_check(
    small_cycles, path, distribution, solved
):
    """Growth is an S-shaped curve of such an input, whose fourth difference can vanish however coarse the nodes."""
    case = st.Case(
        geometry=st.CentreCrack(width=0.2),
        crack=st.Crack(a=2 * mm),
        law=st.Walker(C=1e-10, m=3, gamma=0.5),
        load=st.Spectrum(rows=[[1, 0, 1], small_cycles], scale=120),
        interaction=st.Wheeler(exponent=1.7),
        material=YIELD_450,
        stop=st.Stop(a=8 * mm),
    )
    study = st.monte_carlo(case, {path: distribution}, 600, chunk_size=600)
    assert solved[0].packed.shapes is not None and not solved[0].packed.has_finer_map
    looped = st.monte_carlo(case.replace(solver=st.Solver(method="cycles")), {path: distribution}, 60)
    assert study.cycles[:60] == pytest.approx(looped.cycles, rel=2e-3)


def test_a_large_study_is_not_a_block_out_where_a_rare_peak_ends_a_short_life():
    case = case_of("law.m").replace(
        law=LAWS["walker"](4, "clip"),
        load=st.Spectrum(sequence=[170, 0, *[120, 0] * 999]),
        material=st.Material(yield_strength=450, toughness=20),
        stop=st.Stop(),
    )
    random = around(case, "law.C", 0.2)
    study = st.monte_carlo(case, random, 600)
    assert study.cycles.max() < 100 * 1000 and "block map" in study.method
    looped = st.monte_carlo(case.replace(solver=st.Solver(method="cycles")), random, 600)
    assert study.cycles == pytest.approx(looped.cycles, rel=1e-2)
