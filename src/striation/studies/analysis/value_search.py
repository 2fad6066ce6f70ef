"""The search for the value of an input at which the life crosses a target."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats
from striation.errors import InputError, blaming
from striation.loading.clock import TimeUnit
from striation.studies.analysis.limit_load import solve_to_limit_load
from striation.studies.design.inputs import Input
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan
from striation.studies.execution.outcomes import Outcomes
from striation.studies.execution.running import solve_all

_REACH = 1e3  # the scan covers this factor either side of the case's value
_SCAN_POINTS = 25
_FINER = 6  # steps of the curve about the answer, in each step of the scan
RUN_OUT_LIVES = 4.0  # target lives; a part that lasts this long need not be grown further
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Search:
    case: Case
    inputs: Sequence[Input]
    study: Mapping[str, object]
    rank: int  # the life that counts is the one with this many shorter ones
    target: float
    unit: TimeUnit
    workers: int | None
    limit_load: float | None

    def run(self, values: Floats) -> tuple[Plan, Outcomes]:
        main: Any = self.inputs[0]
        rows = {x.heading: values if x is main else values * (x.base / main.base) for x in self.inputs}
        plan = make_plan(self.case, {**self.study, "rows": rows})
        if self.limit_load is not None:
            return plan, solve_to_limit_load(plan, self.limit_load, self.workers)
        return plan, solve_all(plan, self.workers, None)

    def lives(self, values: Floats) -> Floats:
        """NaN where every run is invalid. Otherwise an invalid run counts as failed at once."""
        cycles = self.run(values)[1].lives(self.unit).reshape(len(values), -1)
        lives = np.sort(np.where(np.isnan(cycles), 0.0, cycles), axis=1)[:, self.rank]
        lives[lives >= RUN_OUT_LIVES * self.target] = math.inf
        return np.where(np.isnan(cycles).all(axis=1), math.nan, lives)


def values_to_scan(main: Input, between: object) -> Floats:
    if between is None:
        if not main.base or main.base < 0:
            raise InputError(f"between: give the range to search, since {main.path} is not above 0 in the case")
        return main.base * np.geomspace(1 / _REACH, _REACH, _SCAN_POINTS)
    with blaming("between"):
        ends = main.values(between)
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise ValueError("must be a lowest and a highest value")
    spaced: Callable[[float, float, int], Floats] = np.geomspace if ends[0] > 0 else np.linspace
    return spaced(ends[0], ends[1], _SCAN_POINTS)


def _first_unsafe(lives: Floats, target: float) -> int:
    """The first place after a safe one that is not safe, or 0. Where life does not fall steadily, this is cautious."""
    safe = lives >= target
    ends = np.flatnonzero(safe[:-1] & ~safe[1:])
    return int(ends[0]) + 1 if len(ends) else 0


def from_safe_end(search: Search, values: Floats, span: str) -> tuple[Floats, Floats]:
    lives = search.lives(values)
    known = lives[~np.isnan(lives)]
    if not len(known):
        raise InputError(f"path: for {span}, every run is {search.run(values)[1].commonest_note()}")
    if len(known) > 1 and known.min() == known.max() and 0 < known[0] < math.inf:
        raise InputError(f"path: every {span} gives the same life, {known[0]:.6g} {search.unit}, so it has no effect")
    if known.max() < search.target:
        raise InputError(f"cycles: no {span} gives this life; the longest is {known.max():.6g} {search.unit}")
    if known[0] < known[-1]:
        values, lives = values[::-1], lives[::-1]
    if not _first_unsafe(lives, search.target):
        raise InputError(f"cycles: every {span} gives this life or more; widen the search with `between`")
    return values, lives


def narrowed(search: Search, scan: Floats, lives: Floats) -> tuple[Floats, Floats, float, float]:
    """A finer curve of values and lives about the limit, and a safe and an unsafe value that close in on it."""
    place = _first_unsafe(lives, search.target)
    around = slice(max(place - 2, 0), place + 2)
    points = len(scan[around])
    values = np.interp(np.arange(_FINER * (points - 1) + 1) / _FINER, np.arange(points), scan[around])
    # The scan's points keep their lives, so that the finer curve has a safe value and an unsafe one too. Solved
    # again, they could differ by the block map's error.
    scanned = lives[around]
    lives = search.lives(values)
    lives[::_FINER] = scanned
    place = _first_unsafe(lives, search.target)
    safe, unsafe = values[place - 1 : place + 1]
    while abs(unsafe - safe) > _TOLERANCE * max(abs(safe), abs(values[1] - values[0])):
        middle = (safe + unsafe) / 2
        safe, unsafe = (middle, unsafe) if search.lives(np.array([middle]))[0] >= search.target else (safe, middle)
    return values, lives, safe, unsafe
