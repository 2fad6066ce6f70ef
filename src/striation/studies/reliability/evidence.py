"""What inspections have shown of one part, and how likely each sampled part was to show it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.core.warning import detail
from striation.errors import InputError, blaming
from striation.fields import Number
from striation.files.formats.frames import is_frame
from striation.loading.clock import TimeUnit
from striation.loading.times import only_time
from striation.studies.analysis.study_times import study_times
from striation.studies.analysis.tracks import tip_column
from striation.studies.design.detection import Detection, read_detections
from striation.studies.design.plan import Plan
from striation.studies.design.planning import known_keys
from striation.studies.design.row_files import is_table, read_readings
from striation.studies.execution.chunks import CancelToken
from striation.studies.execution.rounds import Batch
from striation.studies.reliability.population import (
    chances_of_detection,
    inspected_tip,
    is_empty,
    unused_key_warnings,
)
from striation.studies.reliability.traces import Traces, trace

_LENGTH = Number("length", above=0)
# What cannot have happened gets a steep slope instead of a likelihood of 0, to lead the samples to what can.
_RULED_OUT, _SLOPE = 60.0, 1000.0
_ROUNDING = 1e-12  # of a time that has been converted from another unit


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
    detections: tuple[Detection, ...]
    """One for each of `nothing_found`."""
    tip: str
    now: float
    unit: TimeUnit
    is_unit_chosen: bool
    """Whether the user has said what bare times are in."""
    warnings: tuple[str, ...]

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
        if len(self.nothing_found):
            sizes = traces[self.tip].sizes(self.nothing_found)
            missed = 1 - chances_of_detection(self.detections, sizes)
            with np.errstate(divide="ignore"):
                logs += sum(np.where(missed > 0, np.log(missed), -_RULED_OUT - _SLOPE * sizes**0.1))
            possible &= np.all(missed > 0, axis=0)
        return Batch(np.array([logs, possible, squares]), outcomes)


class _TimeReader:
    """Reads the times of one table. They are all told in the user's `unit`, or else in that of the first."""

    def __init__(self, plan: Plan, unit: object) -> None:
        self._plan = plan
        self._chosen = None if unit is None else plan.life_unit(unit)
        self._told_in = self._chosen
        self.warnings: dict[str | None, str] = {}  # the first of each code stands for all

    @property
    def unit(self) -> TimeUnit:
        return self._told_in or "cycles"

    def read(self, given: object, label: str) -> Floats:
        times = study_times(self._plan, given, label, self._chosen)
        if self._told_in is None and times.values.any():  # 0 needs no unit
            self._told_in = times.unit
        for text in times.warnings:
            self.warnings.setdefault(detail(text).code, text)
        return times.told_in(self.unit)

    def one(self, given: object, label: str) -> float:
        return only_time(self.read(given, label), label)


def _readings(plan: Plan, keys: Mapping[str, Any], folder: Path | None, times: _TimeReader) -> Iterator[Reading]:
    prefix = "update." if folder else ""
    listed: Any = keys.get("readings")
    if is_table(listed) or is_frame(listed):
        listed = read_readings(listed, folder, f"{prefix}readings", two_tips=plan.case.crack.c is not None)
    if not isinstance(listed, list | tuple | None):
        raise InputError(f'{prefix}readings: must be a file, or a list of tables, as in [{{at = 20000, a = "1.6 mm"}}]')
    for place, entry in enumerate(listed or ()):
        known_keys(entry, ("at", "a", "c", "std"), label := f"{prefix}readings[{place}]")
        if "at" not in entry or not entry.keys() & {"a", "c"}:
            raise InputError(f"{label}: needs `at`, and the size `a` or `c`")
        if "c" in entry and plan.case.crack.c is None:
            raise InputError(f"{label}.c: this crack has one tip, whose size is a")
        if (std := entry.get("std", keys.get("std"))) is None:
            raise InputError(f"{prefix}std: this key is required: the standard deviation of a reading")
        with blaming(f"{label}.std" if "std" in entry else f"{prefix}std"):
            std = _LENGTH.parse(std, folder is not None)
        at = times.one(entry["at"], f"{label}.at")
        for tip in sorted(entry.keys() & {"a", "c"}):
            with blaming(f"{label}.{tip}"):
                size = _LENGTH.parse(entry[tip], folder is not None)
            yield Reading(at, tip, size, std)


def _unused(keys: Mapping[str, Any], prefix: str, has_readings: bool, has_clear_inspections: bool) -> Iterator[str]:
    if not has_readings:
        yield from unused_key_warnings(keys, ["std"], prefix, "there are no readings")
    if not has_clear_inspections:
        yield from unused_key_warnings(keys, ["detection", "ceiling"], prefix, "nothing_found lists no inspection")


def read_evidence(plan: Plan, keys: Mapping[str, Any], folder: Path | None, may_solve: bool) -> Evidence:
    """From the keys of an `[update]` table. With `folder`, by the rules of a case file that lies there."""
    prefix = "update." if folder else ""
    times = _TimeReader(plan, keys.get("unit"))
    readings = tuple(sorted(_readings(plan, keys, folder, times)))
    clear = np.empty(0)
    detections: list[Detection] = []
    if not is_empty(keys.get("nothing_found")):
        clear = np.atleast_1d(times.read(keys["nothing_found"], f"{prefix}nothing_found"))
        if keys.get("detection") is None:
            raise InputError(f"{prefix}detection: this key is required for inspections that found nothing")
        detections = read_detections(plan.case, keys["detection"], keys.get("ceiling", 1.0), len(clear), prefix, folder)
    known = [*(reading.at for reading in readings), *clear.tolist()]
    if keys.get("now") is not None:
        now = times.one(keys["now"], f"{prefix}now")
        if now < max(known, default=0.0) * (1 - _ROUNDING):
            raise InputError(f"{prefix}now: must be at least {max(known):.10g} {times.unit}, the last inspection")
        known.append(now)
    if not known:
        raise InputError(f"{prefix}readings: nothing is known of the part; give readings, nothing_found or now")

    tip, tip_warnings = inspected_tip(plan.case, keys.get("tip"), detections, prefix, may_solve)
    if keys.get("tip") is None and not detections and readings:  # then the tip only says what is plotted
        tip = readings[-1].tip
    order = np.argsort(clear, kind="stable")
    return Evidence(
        readings=readings,
        nothing_found=clear[order],
        detections=tuple(detections[place] for place in order),
        tip=tip,
        now=max(known),
        unit=times.unit,
        is_unit_chosen=keys.get("unit") is not None,
        warnings=(*times.warnings.values(), *tip_warnings, *_unused(keys, prefix, bool(readings), bool(detections))),
    )
