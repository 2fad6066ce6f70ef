"""How a stretch of runs ended, as arrays."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from striation.core.warning import untagged
from striation.fields import Floats
from striation.loading.clock import TimeUnit
from striation.solver import layout as at
from striation.solver.methods import listed

STATUSES = (*at.STOPS, "invalid")
RUN_OUT, NO_GROWTH, INVALID = at.CYCLE_LIMIT, at.NO_GROWTH, len(at.STOPS)
UNCHECKED_K = "k without a toughness"
MAP_CHECK = "map against the loop in run"
MAP_BOUND = "map's bound"  # only in folders stored by 0.2.0, whose check did not act
ARRAYS = ("cycles", "a", "c", "status", "note")


@dataclass(eq=False)
class Outcomes:
    """Runs from `start` on. `status` indexes STATUSES, and `note` indexes `notes`, so no run has text of its own.

    `cycles` is infinite where the crack does not grow, and NaN where the run is invalid.
    """

    start: int
    cycles: Floats
    a: Floats
    c: Floats
    status: Any
    note: Any
    notes: list[tuple[str, ...]]
    warnings: set[str]  # those that are about no run in particular
    highest: dict[str, float] = field(default_factory=dict)  # named figures, each the highest of any run
    flown: dict[TimeUnit, Floats] = field(default_factory=dict)  # the lives in flights and hours, under missions
    methods: set[str] = field(default_factory=set)  # the solvers that gave the lives

    @classmethod
    def blank(cls, start: int, stop: int) -> Self:
        """Runs that are invalid until they are solved."""
        cycles, a, c = np.full((3, stop - start), np.nan)
        status, note = np.full(stop - start, INVALID, dtype=np.uint8), np.zeros(stop - start, dtype=np.uint16)
        return cls(start, cycles, a, c, status, note, [()], set())

    @property
    def stop(self) -> int:
        return self.start + len(self.cycles)

    @property
    def method(self) -> str | None:
        """The solvers that really ran, such as "block map; cycles". None for runs that were stored without it."""
        return listed(self.methods)

    def lives(self, unit: TimeUnit) -> Floats:
        """In cycles, flights or hours. Those of runs that have not been recorded are NaN."""
        if unit != "cycles" and unit not in self.flown:
            self.flown[unit] = np.full(len(self.cycles), np.nan)
        return self.cycles if unit == "cycles" else self.flown[unit]

    def told_in(self, unit: TimeUnit) -> Self:
        """A view for statistics and plots, whose `cycles` are the lives in this unit."""
        return replace(self, cycles=self.lives(unit))

    def _code(self, texts: tuple[str, ...]) -> int:
        if texts not in self.notes:
            self.notes.append(texts)
        return self.notes.index(texts)

    def mark(self, runs: Any, text: str) -> None:
        """Adds a note to the runs at these indexes."""
        if len(runs):
            before = self.note[runs]
            after = np.bincount(before)
            for code in np.flatnonzero(after):
                after[code] = self._code(tuple(dict.fromkeys((*self.notes[code], text))))
            self.note[runs] = after[before]

    def insert(self, part: "Outcomes") -> None:
        where = slice(part.start - self.start, part.stop - self.start)
        for name in ARRAYS[:-1]:
            getattr(self, name)[where] = getattr(part, name)
        for unit, lives in part.flown.items():
            self.lives(unit)[where] = lives
        self.note[where] = np.array([self._code(texts) for texts in part.notes], dtype=np.uint16).take(part.note)
        self.take_warnings(part)

    def take_warnings(self, part: "Outcomes") -> None:
        """Those that are about no run in particular, and the methods."""
        self.warnings |= part.warnings
        self.methods |= part.methods
        for name, value in part.highest.items():
            self.raise_to(name, value)

    def raise_to(self, name: str, value: float) -> None:
        self.highest[name] = max(value, self.highest.get(name, value))

    def map_checks(self) -> list[float]:
        """How far the block map was from the cycle loop, in each run that was checked."""
        return [value for name, value in self.highest.items() if name.startswith(MAP_CHECK)]

    def counted_notes(self) -> dict[str, int]:
        """How many runs have each note, the commonest first."""
        counts: dict[str, int] = {}
        for texts, runs in zip(self.notes, np.bincount(self.note, minlength=len(self.notes)), strict=True):
            for text in texts if runs else ():
                counts[text] = counts.get(text, 0) + int(runs)
        return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))

    def commonest_note(self) -> str:
        """Without its tag, to be quoted in another message."""
        return untagged(next(iter(self.counted_notes())))
