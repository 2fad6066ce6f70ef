"""The tables about risk on the verification page, each as its headings and its rows."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from outside_risks import ACCEPTED, panels, ring, updated
from risk_cases import exponential, lognormal
from scipy import integrate, stats
from study_cases import paris_life

import striation as st

Table = tuple[tuple[str, ...], list[tuple[str, ...]]]
SEEDS = range(200)
PLATE = exponential(law=st.Paris(C=1e-10, m=3), crack=st.Crack(a=1e-3), stop=st.Stop(a=0.01))


def _covered(what: str, truth: float, estimates: Iterable[Iterable[float]]) -> tuple[str, ...]:
    value, low, high = np.array([np.ravel(list(x)) for x in estimates]).T / truth
    held = np.mean((low <= 1) & (high >= 1))
    return what, f"{truth:.3g}", f"{value.min():.3f}", f"{value.max():.3f}", f"{held:.1%}"


def _failures(case: st.Case, random: dict[str, object], cycles: float) -> Iterable[Iterable[float]]:
    return ((x.value, x.low, x.high) for x in (st.failure_by(case, random, cycles, seed=seed) for seed in SEEDS))


def _over_loads(of_lives: Callable[..., float], flight: int) -> float:
    """At each load, the lives of the exponential crack are normal."""

    def at(score: float) -> float:
        rate = 2e-4 * math.exp(2 * 0.05 * score)
        return stats.norm.pdf(score) * of_lives(flight, math.log(500) / rate, 0.6 / rate)

    return integrate.quad(at, -9, 9, epsabs=0, points=[0, 3, 5])[0]


def coverage() -> Table:
    random, tail = {"law.C": lognormal(1e-10, 0.3), "load.max": lognormal(100, 0.1)}, stats.norm.sf(6)
    shortened = math.exp(-6 * math.hypot(0.3, 0.3))
    rows = [_covered("one way to fail", tail, _failures(PLATE, random, paris_life() * shortened))]
    # The crack hardly grows, so K is the same all its life. The margins against both ways are six standard deviations.
    brittle = random | {
        "material.toughness": lognormal(100 * math.sqrt(math.pi * 1e-3) * math.exp(6 * math.hypot(0.25, 0.1)), 0.25)
    }
    short = PLATE.replace(stop=st.Stop(a=1.0001e-3))
    rows.append(_covered("two ways to fail", 2 * tail, _failures(short, brittle, paris_life(a=1.0001e-3) * shortened)))
    scatter, flight = {"crack.a": lognormal(1e-4, 0.6), "load.max": lognormal(100, 0.05)}, 15_000
    risks = [st.risk(exponential(), scatter, flight, seed=seed) for seed in SEEDS]
    failed = _over_loads(stats.norm.cdf, flight)
    single = _over_loads(stats.norm.pdf, flight) / (1 - failed)
    rows.append(_covered("single flight, Freudenthal", single, (x.single_flight for x in risks)))
    rows.append(_covered("cumulative", failed, (x.cumulative for x in risks)))
    return ("case", "closed form", "lowest ratio", "highest", "95% limits hold it"), rows


def calibration_ring() -> Table:
    rows = []
    for inspected, (least, most) in ACCEPTED.items():
        value, low, high = ring(inspected)
        ours = f"{value:.3g}" if least <= value <= most else f"**{value:.3g}**"
        rows.append(("one" if inspected else "none", f"{least:.3g} to {most:.3g}", ours, f"{low:.3g} to {high:.3g}"))
    return ("inspections", "accepted", "ours", "our 95% limits"), rows


def updated_panels() -> Table:
    count = len(panels()[1])
    plain = [updated(panel, model_error=0) for panel in range(count)]
    misses = np.array([math.log(real / found.quantile(0.5).value) for found, real in plain])
    spreads = np.array([np.log(found.remaining).var() for found, _ in plain])

    def calibrated(panel: int, with_factor: bool) -> dict[str, float]:
        others = np.arange(count) != panel
        bias = misses[others].mean() * with_factor
        unexplained = np.mean((misses[others] - bias) ** 2 - spreads[others])
        return {"model_error": math.sqrt(unexplained), "model_factor": math.exp(bias)}

    rows = []
    for models in (None, *([calibrated(panel, x) for panel in range(count)] for x in (False, True))):
        runs = plain if models is None else [updated(panel, **model) for panel, model in enumerate(models)]
        low, median, high = np.array([found.quantile([0.05, 0.5, 0.95]).value / real for found, real in runs]).T
        error, factor = (0, 1) if models is None else np.mean([list(x.values()) for x in models], axis=0)
        sooner, later = np.count_nonzero(low > 1), np.count_nonzero(high < 1)
        held = f"{count - sooner - later} of {count}, {1 - (sooner + later) / count:.0%}"
        rows.append((f"{error:.2f}", f"{factor:.2f}", held, str(sooner), str(later), f"{np.median(median):.2f}"))
    return (
        "`model_error`",
        "`model_factor`",
        "the 90% interval holds",
        "failed sooner",
        "later",
        "predicted over real",
    ), rows
