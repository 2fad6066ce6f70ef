"""The block map against the plain twin and `exact`; when it gives way to the cycle loop; and studies that share it."""

import math

import numpy as np
import pytest
from cases import SURFACE, YIELD_450, random_signal
from generated import LAWS, MAP_TOLERANCE, MASTER_CURVES, make_case, mapped_case
from hypothesis import assume, given, settings
from hypothesis import strategies as some
from reference import growth as plain
from reference import laws as twin
from reference import plates

import striation as st
from striation.case import describe
from striation.solver.packing import pack
from striation.solver.workspace import RUN_TOLERANCE, Workspace
from striation.units import mm

seeds = some.integers(0, 10**6)
SIGNAL = random_signal(3, 200, -0.1)
RARE_PEAK = np.r_[0.65 * SIGNAL[:101], 1, 0.65 * SIGNAL[102:]]
PATHS = {
    "table": (LAWS["table"](2, "clip"), None, "law.rate_factor"),
    "Wheeler": (LAWS["walker"](2, "clip"), st.Wheeler(exponent=1.5), "law.C"),
    "NASGRO, Willenborg": (LAWS["nasgro"](2, None), st.Willenborg(shutoff_ratio=3), "law.C"),
    "UniGrow": (MASTER_CURVES["line"](2, None), None, "law.C"),
}


def is_mapped(case):
    workspace = Workspace(pack(describe(case)), RUN_TOLERANCE)
    workspace.solve()
    return bool(workspace.outcomes["mapped"][0])


def exactly(case):
    return case.replace(solver=st.Solver(method="exact"))


def survived_one_more_peak(result, exact):
    """Strides can do so where a crack is all but critical at a peak. The life must then warn."""
    return result.stop == exact.stop == "fracture" and result.blocks == pytest.approx(exact.blocks + 1, abs=1e-9)


def case_of(path, signal=SIGNAL, scale=170):
    law, interaction, _ = PATHS[path]
    return SURFACE.replace(
        law=law, interaction=interaction, material=YIELD_450, load=st.Spectrum(sequence=signal, scale=scale)
    )


def scatter(case, path):
    key = PATHS[path][2]
    return {
        key: {"type": "lognormal", "median": getattr(case.law, key.removeprefix("law.")), "sigma": 0.3},
        "crack.a": {"type": "uniform", "low": 0.5 * mm, "high": 1.5 * mm},
        "load.scale": {"type": "lognormal", "median": case.load.scale, "sigma": 0.1},
    }


@settings(max_examples=6)
@given(seeds, some.sampled_from(["wheeler", "willenborg"]))
def test_the_map_agrees_with_the_plain_loop(seed, model):
    generator = np.random.default_rng(seed)
    rows = np.column_stack([generator.uniform(90, 160, 5), generator.uniform(-40, 60, 5), generator.integers(1, 9, 5)])
    rate = twin.walker(2e-10, 3, 0.6)
    interaction, make_tip = {
        "wheeler": (st.Wheeler(exponent=1.3), lambda: plain.wheeler_tip(rate, 1.3, 450, 1)),
        "willenborg": (st.Willenborg(shutoff_ratio=3), lambda: plain.willenborg_tip(rate, 3, 450, 0)),
    }[model]
    case = SURFACE.replace(
        law=st.Walker(C=2e-10, m=3, gamma=0.6), interaction=interaction, material=YIELD_450, load=st.Spectrum(rows=rows)
    )
    assume(is_mapped(case))
    cycles, sizes = plain.life(
        lambda a, c: [plates.surface(a, c, 0.01, 0.1, phi, 1.0, 0.0) for phi in (math.pi / 2, 0)],
        [make_tip(), make_tip()],
        [(high, low) for high, low, count in rows for _ in range(int(count))],
        (mm, 2 * mm),
        7 * mm,
        [],
    )
    result = st.grow(case)
    assert (result.cycles, result.c) == pytest.approx((cycles, sizes[1]), rel=2e-3)


@pytest.mark.parametrize(
    ("model", "cases", "least_mapped"),
    [("none", 40, 12), ("wheeler", 40, 15), ("willenborg", 40, 15), ("unigrow", 40, 15)],
)
def test_auto_keeps_its_bound_whatever_ends_the_life_and_does_map_many(model, cases, least_mapped):
    """The cases have thresholds, fracture, breakthrough, residual stress and few blocks."""
    mapped = 0
    for seed in range(cases):
        case = mapped_case(seed, model)[1]
        case = case.replace(stop=case.stop.model_copy(update={"cycles": case.stop.cycles or 1e6}))
        auto = st.grow(case)
        exact = st.grow(exactly(case))
        if exact.cycles is None or auto.cycles is None:
            assert {auto.stop, exact.stop} <= {"no-growth", "cycle-limit"}, seed
        elif auto.method == "cycles" and survived_one_more_peak(auto, exact):
            assert "late-peak" in [detail.code for detail in auto.warning_details], seed
        else:
            assert auto.cycles == pytest.approx(exact.cycles, rel=MAP_TOLERANCE[model], abs=1), seed
        mapped += auto.method.startswith("block map")
    assert mapped >= least_mapped


@pytest.mark.parametrize(("seed", "law"), [(0, "walker"), (1, "nasgro")])
def test_a_long_life_under_strip_yield_is_mapped_and_keeps_its_bound(seed, law):
    """The map takes only lives of thousands of blocks under this model, which `mapped_case` never draws."""
    load = st.Spectrum(sequence=random_signal(seed, 600, -0.1), scale=130)
    case = make_case("strip-yield", law, 1, "auto", np.random.default_rng(seed), load, life=3e6)
    mapped = st.grow(case)
    assert mapped.method.startswith("block map")
    assert mapped.cycles == pytest.approx(st.grow(exactly(case)).cycles, rel=MAP_TOLERANCE["strip-yield"])


@pytest.mark.parametrize("signal", [SIGNAL, RARE_PEAK], ids=["random", "rare peak"])
@pytest.mark.parametrize("path", PATHS)
def test_an_ordinary_life_is_mapped_and_its_history_follows_the_exact_one(path, signal):
    case = case_of(path, signal)
    mapped, exact = st.grow(case), st.grow(exactly(case))
    assert is_mapped(case)
    bound = 1e-2 if path == "UniGrow" else 2e-3
    reached = np.interp(mapped.history.a, exact.history.a, exact.history.cycles)
    assert mapped.history.cycles == pytest.approx(reached, abs=bound * exact.cycles + 0.5 * len(signal) / 2)
    assert (mapped.cycles, mapped.c) == pytest.approx((exact.cycles, exact.c), rel=bound)


@pytest.mark.parametrize("path", PATHS)
def test_a_life_of_a_few_blocks_is_left_to_the_cycle_loop(path):
    case = case_of(path, np.tile(SIGNAL, 200) * np.linspace(0.9, 1, 200 * len(SIGNAL)))
    assert not is_mapped(case)
    assert st.grow(case).cycles == st.grow(case.replace(solver=st.Solver(method="cycles"))).cycles


@pytest.mark.parametrize("path", ["table", "Wheeler", "NASGRO, Willenborg"])
def test_a_life_too_short_to_place_by_the_map_hands_its_last_blocks_to_the_cycle_loop(path):
    case = case_of(path, np.tile(np.roll(SIGNAL, 130), 5))
    factor = st.grow(case).blocks / 24
    key = PATHS[path][2].removeprefix("law.")
    case = case.replace(law=case.law.model_copy(update={key: getattr(case.law, key) * factor}))
    workspace = Workspace(pack(describe(case)), RUN_TOLERANCE)
    workspace.solve()
    assert workspace.outcomes["mapped"][0] and workspace.outcomes["stride"][0] > workspace.packed.stride
    handed, exact = st.grow(case), st.grow(exactly(case))
    assert (handed.cycles, handed.c) == pytest.approx((exact.cycles, exact.c), rel=2e-3)
    assert np.all(np.diff(handed.history.cycles) > 0) and np.all(np.diff(handed.history.a) >= 0)


def test_a_single_overload_is_left_to_the_cycle_loop():
    load = st.Spectrum(sequence=SIGNAL, scale=170, overloads=[{"at_a": 2 * mm, "max": 300}])
    assert not is_mapped(case_of("Wheeler").replace(load=load))


@pytest.mark.parametrize("samples", [40, 600])
@pytest.mark.parametrize("path", PATHS)
def test_a_study_keeps_the_bound_and_reports_its_check(path, samples):
    case = case_of(path)
    study = st.monte_carlo(case, scatter(case, path), samples, workers=1)
    looped = st.monte_carlo(case.replace(solver=st.Solver(method="cycles")), scatter(case, path), samples)
    errors = np.abs(study.cycles / looped.cycles - 1)
    check = study.summary()["map_check"]
    assert errors.max() < (1e-2 if path == "UniGrow" else 2e-3)
    assert check["runs"] > 0
    assert np.isclose(errors, check["worst"], rtol=1e-6, atol=0).any()
    assert looped.summary()["map_check"] is None


@pytest.mark.parametrize("path", PATHS)
def test_a_seed_gives_the_same_lives_for_any_workers_and_chunks_and_after_a_resume(path, tmp_path):
    case = case_of(path)

    def study(**how):
        return st.monte_carlo(case, scatter(case, path), 600, seed=5, **how)

    whole, stored = study(workers=1, chunk_size=600), study(workers=2, chunk_size=37, out=tmp_path)
    for chunk in sorted(tmp_path.glob("chunks/*.zip"))[::3]:
        chunk.unlink()
    st.monte_carlo(case, scatter(case, path), 600, seed=6, workers=1)  # fills the map with other nodes
    for other in stored, study(workers=1, chunk_size=37, out=tmp_path):
        assert np.array_equal(other.cycles, whole.cycles)
        assert other.summary() == whole.summary()
