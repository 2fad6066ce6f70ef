"""The default method on the jobs of workloads.py, on one core, against the plain Wheeler loop over as many cycles."""

import pytest
from racing import against, record, seconds_of
from workloads import LOADS, PATHS, case_of, plain_seconds_a_cycle, scatter, signal

import striation as st

LIVES = 100, 1000  # blocks


def times_faster(load, work, rounds, calls=1):
    """`work` returns the cycles that it stood for. The two sides take turns, and the best time of each counts."""
    ours, theirs, cycles = [], [], []
    for _ in range(rounds):
        theirs.append(plain_seconds_a_cycle(load))
        ours += [seconds_of(lambda: cycles.append(work())) for _ in range(calls)]
    return min(*theirs, plain_seconds_a_cycle(load)) * cycles[0] / min(ours)


def exact_life(case):
    return st.grow(case.replace(solver=st.Solver(method="exact"))).cycles


def record_row(benchmark, table, path, target, measure):
    """`measure` gives the ratio and the error for a case under a load."""
    found = benchmark.pedantic(
        lambda: {load: [measure(load, case_of(path, load, blocks)) for blocks in LIVES] for load in LOADS}, rounds=1
    )
    cells = {load: " / ".join(f"{ratio:,.{int(ratio < 20)}f}" for ratio, _ in pair) for load, pair in found.items()}
    ratios, errors = zip(*(each for pair in found.values() for each in pair), strict=True)
    cells |= {"target": against(min(ratios), target)} if target else {}
    record(benchmark, table, path=path, **cells, worst_error=f"{max(errors):.2%}")


def measure_study(path, samples, shapes=0, **tables):
    def measure(load, case):
        studies, random = [], scatter(case, path, shapes)
        case = case.replace(**tables)

        def study():
            studies.append(st.monte_carlo(case, random, samples, workers=1))
            return studies[-1].cycles.sum()

        return times_faster(load, study, 2), (studies[0].summary()["map_check"] or {"worst": 0})["worst"]

    return measure


@pytest.mark.parametrize("path", PATHS)
def test_a_study(benchmark, path):
    record_row(benchmark, "studies", path, 1000, measure_study(path, 50_000))


@pytest.mark.parametrize("path", [name for name, path in PATHS.items() if path.shapes])
def test_a_study_that_scatters_the_shape_too(benchmark, path):
    record_row(benchmark, "shaped studies", path, 20, measure_study(path, 50_000, shapes=1))


@pytest.mark.parametrize("path", ["Walker, Wheeler", "table, Willenborg", "UniGrow"])
def test_a_study_that_scatters_two_shapes(benchmark, path):
    record_row(benchmark, "own maps", path, None, measure_study(path, 200, shapes=2))


@pytest.mark.parametrize("path", ["NASGRO, Willenborg"])
def test_a_study_to_fracture(benchmark, path):
    tables = {"material": st.Material(yield_strength=450, toughness=25), "stop": st.Stop()}
    record_row(benchmark, "to fracture", path, 1000, measure_study(path, 20_000, **tables))


@pytest.mark.parametrize("path", PATHS)
def test_one_life(benchmark, path):
    def measure(load, case):
        error = abs(st.grow(case).cycles / exact_life(case) - 1)
        return times_faster(load, lambda: st.grow(case).cycles, 3, calls=10), error

    record_row(benchmark, "single", path, 3 if PATHS[path].is_unigrow else 10, measure)


@pytest.mark.parametrize("path", PATHS)
def test_a_signal_that_hardly_repeats(benchmark, path):
    case, targets = case_of(path, "long", 1), (1, 2) if PATHS[path].is_unigrow else (3, 8)
    unused = [case.replace(load=st.Spectrum(sequence=signal("long"), scale=case.load.scale)) for _ in range(3)]
    one = benchmark.pedantic(times_faster, ("long", lambda: st.grow(unused.pop()).cycles, 3), rounds=1)
    again = times_faster("long", lambda: st.grow(case).cycles, 3)
    many = times_faster("long", lambda: st.monte_carlo(case, scatter(case, path), 24, workers=1).cycles.sum(), 2)
    cells = {"first_run": f"{one:.1f}", "its_target": against(one, targets[0]), "a_later_run": f"{again:.1f}"}
    cells |= {"a_study": f"{many:.1f}", "target": against(many, targets[1])}
    record(
        benchmark, "long signal", path=path, **cells, error=f"{abs(st.grow(case).cycles / exact_life(case) - 1):.3%}"
    )
