"""Time under a load, in cycles, blocks, flights and hours."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

import numpy as np

from striation.core.arrays import Floats, PerSample

TimeUnit = Literal["cycles", "blocks", "flights", "hours"]
TIME_UNITS: tuple[TimeUnit, ...] = get_args(TimeUnit)
FLIGHT_UNITS: tuple[TimeUnit, ...] = "flights", "hours"
_ROUNDING = 1e-12


class Clock(NamedTuple):
    """Converts times. A flight's cycles are spread evenly over its hours. Without missions, a block is a flight."""

    period: Mapping[TimeUnit, PerSample]
    """The time after which the load repeats, in each unit that the clock has."""
    landings: Mapping[TimeUnit, Floats]
    """The times at which the period starts, and each of its flights ends. Empty if all units pass evenly."""
    flight_units: tuple[TimeUnit, ...] = ()
    """Those of flights and hours that the user's missions give."""

    @classmethod
    def without_missions(cls, block_cycles: PerSample) -> "Clock":
        return cls({"cycles": block_cycles, "blocks": 1.0, "flights": 1.0}, {})

    @property
    def unit(self) -> TimeUnit:
        """The unit in which a life is best told: hours, flights or cycles, the first that the load has."""
        return self.flight_units[-1] if self.flight_units else "cycles"

    def convert(self, times: PerSample, given: TimeUnit, wanted: TimeUnit) -> Floats:
        """The same moments in another unit. Infinity and NaN stay as they are.

        No cycles pass in a flight that has none, so some counts of cycles last a while. They give its start.
        """
        times = np.asarray(times, dtype=np.float64)
        if given == wanted:
            return times
        if not self.landings:
            return np.asarray(times * self.period[wanted] / self.period[given])
        known = np.isfinite(times) & (times > 0)
        old, new, moments = self.landings[given], self.landings[wanted], np.where(known, times, 1.0)
        periods = np.ceil(moments / old[-1]) - 1
        within = np.clip(moments - periods * old[-1], np.finfo(float).tiny, old[-1])
        flight = np.searchsorted(old, within) - 1
        share = (within - old[flight]) / (old[flight + 1] - old[flight])
        return np.where(known, periods * new[-1] + new[flight] + share * (new[flight + 1] - new[flight]), times)

    def soonest(self, limits: Mapping[TimeUnit, PerSample], unit: TimeUnit) -> PerSample:
        """The first of these moments, in one unit; infinite if there are none."""
        first: PerSample = np.inf
        for given, limit in limits.items():
            first = np.minimum(first, self.convert(limit, given, unit))
        return first

    def life(self, cycles: PerSample, unit: TimeUnit, limits: Mapping[TimeUnit, PerSample]) -> Floats:
        """A life in another unit. One that has run to the first of the `limits` is exactly that long."""
        life = self.convert(cycles, "cycles", unit)
        if not (self.flight_units and limits):
            return life
        ran_out = np.isclose(cycles, self.soonest(limits, "cycles"), rtol=_ROUNDING, atol=0)
        return np.where(ran_out, self.soonest(limits, unit), life)
