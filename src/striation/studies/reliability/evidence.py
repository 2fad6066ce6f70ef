"""What inspections have shown of one part, and how likely each sampled part was to show it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from striation.arguments import CYCLES, number, numbers
from striation.core.arrays import Floats
from striation.errors import InputError, blaming
from striation.fields import Number
from striation.loading.clock import TimeUnit
from striation.studies.analysis.tracks import tip_column
from striation.studies.design.detection import Detection, read_detection
from striation.studies.design.plan import Plan
from striation.studies.design.planning import known_keys
from striation.studies.execution.chunks import CancelToken
from striation.studies.execution.rounds import Batch
from striation.studies.reliability.population import seen_tip
from striation.studies.reliability.traces import Traces, trace

_LENGTH = Number("length", above=0)
# What cannot have happened gets a steep slope instead of a likelihood of 0, to lead the samples to what can.
_RULED_OUT, _SLOPE = 60.0, 1000.0


class Reading(NamedTuple):
    at: float
    tip: str
    size: float
    std: float


@dataclass(frozen=True, eq=False)
class Evidence:
    """The part was whole at `now`. Inspections at the rising times in `nothing_found` looked at `tip`."""

    readings: tuple[Reading, ...]
    nothing_found: Floats
    detection: Detection | None
    tip: str
    now: float
    unit: TimeUnit

    def _misfits(self, traces: Mapping[str, Traces]) -> Floats:
        """A row for each reading, in its standard deviations."""
        rows = np.empty((len(self.readings), len(traces[self.tip].lives)))
        for tip, cracks in traces.items():
            if places := [place for place, reading in enumerate(self.readings) if reading.tip == tip]:
                at, size, std = np.array([(x.at, x.size, x.std) for x in self.readings if x.tip == tip]).T
                rows[places] = (cracks.sizes(at) - size[:, None]) / std[:, None]
        return rows

    def judge(self, plan: Plan, start: int, stop: int, token: CancelToken) -> Batch:
        """Rows of the log-likelihood, of whether the part can be the one that was seen, and of the sum of squares."""
        tips = sorted({self.tip, *(reading.tip for reading in self.readings)})
        outcomes, each = trace(plan, start, stop, token, self.unit, [tip_column(plan, tip) for tip in tips])
        traces = dict(zip(tips, each, strict=True))
        lives, squares = traces[self.tip].lives, sum(self._misfits(traces) ** 2, np.zeros(stop - start))
        possible, logs = lives > self.now, -squares / 2
        logs[~possible] -= _RULED_OUT + _SLOPE * (1 - lives[~possible] / (self.now or 1.0))
        if self.detection is not None and len(self.nothing_found):
            sizes = traces[self.tip].sizes(self.nothing_found)
            missed = 1 - self.detection(sizes)
            with np.errstate(divide="ignore"):
                logs += sum(np.where(missed > 0, np.log(missed), -_RULED_OUT - _SLOPE * sizes**0.1))
            possible &= np.all(missed > 0, axis=0)
        return Batch(np.array([logs, possible, squares]), outcomes)


def _readings(plan: Plan, keys: Mapping[str, Any], prefix: str, from_file: bool) -> tuple[Reading, ...]:
    listed, found = keys.get("readings") or (), []
    if not isinstance(listed, list | tuple):
        raise InputError(f'{prefix}readings: must be a list of tables, as in [{{at = 20000, a = "1.6 mm"}}]')
    for place, entry in enumerate(listed):
        known_keys(entry, ("at", "a", "c", "std"), label := f"{prefix}readings[{place}]")
        if "at" not in entry or not entry.keys() & {"a", "c"}:
            raise InputError(f"{label}: needs `at`, and the size `a` or `c`")
        if "c" in entry and plan.case.crack.c is None:
            raise InputError(f"{label}.c: this crack has one tip, whose size is a")
        if (std := entry.get("std", keys.get("std"))) is None:
            raise InputError(f"{prefix}std: this key is required: the standard deviation of a reading")
        with blaming(f"{label}.std" if "std" in entry else f"{prefix}std"):
            std = _LENGTH.parse(std, from_file)
        for tip in sorted(entry.keys() & {"a", "c"}):
            with blaming(f"{label}.{tip}"):
                size = _LENGTH.parse(entry[tip], from_file)
            found.append(Reading(number(entry["at"], CYCLES, f"{label}.at"), tip, size, std))
    return tuple(sorted(found))


def read_evidence(plan: Plan, keys: Mapping[str, Any], folder: Path | None) -> Evidence:
    """From the keys of an `[update]` table. With `folder`, by the rules of a case file that lies there."""
    prefix, detection, clear = "update." * bool(folder), None, np.empty(0)
    readings = _readings(plan, keys, prefix, folder is not None)
    if (given := keys.get("nothing_found")) is not None and not (isinstance(given, list | tuple) and not given):
        clear = np.sort(np.atleast_1d(numbers(given, CYCLES, f"{prefix}nothing_found")))
        if keys.get("detection") is None:
            raise InputError(f"{prefix}detection: this key is required for inspections that found nothing")
        detection = read_detection(plan.case, keys["detection"], keys.get("ceiling", 1.0), prefix, folder)
    times = [*(reading.at for reading in readings), *clear.tolist()]
    if keys.get("now") is not None:
        times.append(number(keys["now"], Number(least=max(times, default=0.0)), f"{prefix}now"))
    if not times:
        raise InputError(f"{prefix}readings: nothing is known of the part; give readings, nothing_found or now")
    tip = seen_tip(plan, keys.get("tip") or (readings[-1].tip if readings and detection is None else None), prefix)
    return Evidence(readings, clear, detection, tip, max(times), plan.life_unit(keys.get("unit", "cycles")))
