"""A load made of flights. They are counted as one signal, so that ground-air-ground cycles close."""

from collections.abc import Callable, Hashable, Iterable
from typing import Annotated, Any, ClassVar, NamedTuple, cast

import numpy as np
from pydantic import PrivateAttr, SkipValidation, StrictInt, StrictStr, ValidationInfo

from striation.core.arrays import Floats, Integers, PerSample
from striation.core.warning import warning
from striation.fields import ColumnRoles, Flag, Force, KeyProblem, NonNegative, Number, Positive, Real, Signal, Triples
from striation.loading import distributions, flights
from striation.loading.channels import Channels, Stresses, as_points, stresses_of
from striation.loading.clock import Clock, TimeUnit
from striation.loading.flights import Flights, Order
from striation.loading.loads import Block, Load, LoadBlock, Made
from striation.loading.rainflow import Cycles, rainflow, turning_points
from striation.loading.source import FILE_KEYS, row_problems, source_key, with_file_read
from striation.model import Problem
from striation.typed_units import KeepsUnits

_MOST_POINTS = 50_000_000  # in one block; counting needs about 100 bytes for each
_NO_UNIT = "with missions this is a bare number, such as 1.1, that multiplies them all; each has a scale of its own"


class Mission(KeepsUnits):
    """One kind of flight. Give its loads as one of `sequence`, `blocks`, `rows`, `exceedances` and `file`."""

    _table: ClassVar[str] = "load.missions"
    _file_keys: ClassVar[tuple[str, ...]] = FILE_KEYS

    name: str | None = None
    """What reports call this mission."""
    sequence: Signal | None = None
    """The signal of one flight, ground loads included, in multiples of `scale`."""
    blocks: tuple[Block, ...] = ()
    """The cycles of one flight, in order. Each rises from its min to its max, and a count of 0.1 comes in every tenth
    flight."""
    rows: Triples | None = None
    """The same as `blocks`, as rows of max, min and count."""
    file: Annotated[str, SkipValidation] | None = None
    """The path of a file that holds the signal, the counted cycles or the exceedances of one flight."""
    format: str | None = None
    """The name of the file's format, for a file in which it is not recognised."""
    column: StrictStr | StrictInt | None = None
    """The column or channel of the file that holds the load, by name or by number."""
    sheet: str | None = None
    """The name of the sheet to read, if `file` is a workbook."""
    columns: ColumnRoles | None = None
    """The heading or number of each role's column, which settles any doubt about the table. The roles are load for a
    signal, or two of max, min, range, amplitude, mean, ratio, from and to, with count, half_cycles or exceedances."""
    every_row: dict[str, float] | None = None
    """The min, mean, ratio or max of all the rows of a table that gives only one level, as a bare number in the table's
    own unit."""
    scale: Annotated[float, Number("load", above=0)] = 1.0
    """The stress or force that 1 stands for in this mission. A case file must give it, unless the header of `file`
    names the unit."""
    flights: NonNegative = 1.0
    """How many times this mission is flown in one block; a whole number."""
    hours: Positive | None = None
    """The hours that each flight lasts. Give them for every mission, or for none."""
    channels: Channels | None = None
    """A history of one flight for each kind of stress. Give channels for every mission, or for none."""
    exceedances: Triples | None = None
    """Rows of max, min and the number of cycles in one flight that are at least that large. Between two rows, the
    logarithm of that number is linear in the load."""
    ground: Real | None = None
    """The load on the ground, as a multiple of `scale`, for a mission of exceedances. Each flight starts from it."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return with_file_read(keys, info, ("sequence", "blocks", "rows", "exceedances", "file"), is_one_flight=True)

    def _problems(self) -> Iterable[Problem]:
        yield Problem(self.flights % 1 != 0, "flights", "must be a whole number; scale up the whole mix to get one")
        yield from row_problems(self)
        text = "goes with exceedances only; in other loads, the ground is one of the values"
        yield Problem(self.ground is not None and self.exceedances is None, "ground", text)
        if self.exceedances is not None:
            yield from distributions.exceedance_problems(self.exceedances, source_key(self))
        given = [data for data in (self.sequence, self.blocks, self.rows, self.exceedances) if data is not None]
        yield Problem(not any(map(len, given)) and self.channels is None, source_key(self), "has no loads")


def _counted_rows(mission: Mission) -> Floats:
    """Shape (n, 3); empty for a signal. A hold is one load, however often it is counted."""
    if mission.exceedances is not None:
        on_ground = [] if mission.ground is None else [[mission.ground, mission.ground, 1.0]]
        return np.vstack([*on_ground, distributions.from_exceedances(mission.exceedances).T])
    blocks = [(block.max, block.min, block.count) for block in mission.blocks]
    rows = np.array(blocks if mission.rows is None else mission.rows, dtype=np.float64).reshape(-1, 3)
    rows[:, 2] = np.where(rows[:, 0] == rows[:, 1], np.minimum(rows[:, 2], 1), rows[:, 2])
    return rows


def _flights_of(mission: Mission, blocks: int) -> Flights:
    """The different flights that a mission has in so many blocks, in MPa or MN."""
    if mission.channels is not None:
        own = Flights.of_signal(as_points(mission.channels))
    elif mission.sequence is None:
        own = flights.of_rows(_counted_rows(mission), blocks * int(mission.flights))
    else:
        turns = turning_points(mission.sequence)
        own = Flights.of_signal(turns if len(turns) else mission.sequence[:1])
    return own._replace(points=own.points * mission.scale)


def _points_a_flight(mission: Mission) -> int:
    if mission.channels is not None:
        return len(as_points(mission.channels))
    if mission.sequence is None:
        return flights.POINTS_A_ROW * len(_counted_rows(mission))
    return max(1, len(turning_points(mission.sequence)))


class _Period(NamedTuple):
    """The blocks after which the load repeats: one, unless some row is too rare for that."""

    blocks: int
    rounded_up: float
    order: Integers
    signal: Flights
    stresses: Stresses | None


class _Memo(NamedTuple):
    """What has been made from these missions under these settings."""

    missions: tuple[Mission, ...]
    settings: Hashable
    made: dict[Hashable, object]


class FlightMix(Load):
    """Missions that are flown again and again. One block is all the flights of all the missions.

    The flights are joined and counted as one signal, so the cycle from the ground to the highest load of a flight
    is found. Lives are also given in flights and hours.
    """

    _main_key: ClassVar[str] = "scale"
    _structural: ClassVar[tuple[str, ...]] = ("missions", "seed", "gate", "clip")
    _memo: _Memo | None = PrivateAttr(default=None)

    missions: tuple[Mission, ...]
    """The kinds of flight, each with its loads and its number of flights."""
    order: Order = "listed"
    """The order of the flights in a block. "listed" flies each mission's flights in a row, "spread" spaces them
    evenly, and "random" shuffles them. Every block has the same order."""
    seed: Annotated[float, Number(least=0, below=2.0**53)] = 0.0
    """A whole number that settles the "random" order."""
    scale: Positive = 1.0
    """A factor on the loads of all the missions."""
    gate: Annotated[float, Number("load", least=0)] | None = None
    """Cycles whose range is below this stress or force, before `scale` and `clip`, grow nothing and are not counted."""
    mixed: Flag | None = None
    """Whether the counted cycles are taken as a histogram with no order, so that the highest load may come at any
    time."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if isinstance(keys.get("scale"), str | Force) or hasattr(keys.get("scale"), "units"):
            raise KeyProblem("scale", _NO_UNIT)
        return keys

    def model_post_init(self, _context: object) -> None:
        if not self.missions:
            raise KeyProblem("missions", "needs at least one mission")
        # Here, because the values that a study puts in are bare numbers.
        self._is_force = isinstance(self.missions[0].scale, Force)
        scales = {f"missions[{place}].scale": mission.scale for place, mission in enumerate(self.missions)}
        for key, value in (scales | {"gate": self.gate}).items():
            if value and isinstance(value, Force) != self._is_force:
                raise KeyProblem(key, f"must be a {'force' if self._is_force else 'stress'}, as missions[0].scale is")

    def _problems(self) -> Iterable[Problem]:
        yield from super()._problems()
        yield Problem(self.seed % 1 != 0, "seed", "must be a whole number")
        for key in ("hours", "channels"):
            given = [getattr(mission, key) is not None for mission in self.missions]
            if any(given) and not all(given):
                yield Problem(
                    True, f"missions[{given.index(False)}].{key}", f"is required, since another mission has {key}"
                )
        if all(given):
            yield from self._channel_problems()
        yield Problem(not any(mission.flights for mission in self.missions), "missions", "none of them has a flight")
        text = f"one block has more than {_MOST_POINTS:,} loads; divide the missions' flights by a common factor"
        yield Problem(self._points() > _MOST_POINTS, "missions", text)
        yield from self._emptiness("missions")

    def _warnings(self, has_memory: bool) -> Iterable[str]:
        if self._period().rounded_up > 10 * flights.ROUNDED_UP:
            text = "load.missions: a row is too rare to be written out, so it comes more often than its count says"
            yield warning("too-rare", text, "long" if has_memory else "short", None)
        for place, mission in enumerate(self.missions):
            if mission.exceedances is not None and mission.ground is None and mission.exceedances[:, 1].min() > 0:
                text = (
                    f"load.missions[{place}].ground: not given, and its exceedances never unload the part, so its "
                    "flights have no ground-air-ground cycle; give the load on the ground, such as 0"
                )
                yield warning("no-ground-load", text, "long")

    def _remembered(self, name: Hashable, make: Callable[[], Made]) -> Made:
        memo, settings = self._memo, (self.order, self.seed, self.gate, self.clip, self.mixed)
        if memo is None or memo.missions is not self.missions or memo.settings != settings:
            memo = self._memo = _Memo(self.missions, settings, {})  # which copies with another scale share
        if name not in memo.made:
            memo.made[name] = make()
        return cast(Made, memo.made[name])

    def _scale(self) -> PerSample:
        return self.scale

    def _is_mixed(self) -> bool:
        return bool(self.mixed)

    def _is_signal(self) -> bool:
        return True

    def _stresses(self) -> Stresses | None:
        return None if self.missions[0].channels is None else self._period().stresses

    def _flight_units(self) -> tuple[TimeUnit, ...]:
        return ("flights",) if self.missions[0].hours is None else ("flights", "hours")

    def _points(self) -> int:
        return self._remembered("points", lambda: sum(int(x.flights) * _points_a_flight(x) for x in self.missions))

    def _period(self) -> _Period:
        def make() -> _Period:
            uneven = [mission.flights * flights.uneven(_counted_rows(mission)[:, 2]) for mission in self.missions]
            blocks, rounded_up = flights.blocks_in_period(np.concatenate(uneven), self._points())
            counts = [int(mission.flights) for mission in self.missions]
            order = np.tile(flights.in_order(counts, self.order, int(self.seed)), blocks)
            signal = flights.joined([_flights_of(mission, blocks) for mission in self.missions], order)
            stresses = stresses_of(signal.points) if signal.points.ndim == 2 else None
            return _Period(
                blocks, rounded_up, order, signal._replace(points=stresses.signal) if stresses else signal, stresses
            )

        return self._remembered("period", make)

    def _cycles_of_signal(self, mirrored: bool) -> Cycles:
        points = self._period().signal.points
        return self._remembered(("counted", mirrored), lambda: rainflow(-points if mirrored else points))

    def _in_order_of_peaks(self, mirrored: bool) -> LoadBlock:
        cycles = self._cycles_of_signal(mirrored)
        rows = np.array([cycles.max, cycles.min, self._period().signal.weights[cycles.peak_position]])
        return LoadBlock(LoadBlock.mirror(rows, mirrored), self.scale, cycles.range < (self.gate or 0.0))

    def _unclipped(self) -> LoadBlock:
        return self._in_order_of_peaks(False)

    def _in_order_of_valleys(self) -> LoadBlock:
        return self._in_order_of_peaks(True)

    def _clock(self, mirrored: bool = False) -> Clock:
        """A cycle belongs to the flight in which its peak comes."""
        blocks, _, order, signal, stresses = self._period()
        flight = np.searchsorted(signal.lengths.cumsum(), self._cycles_of_signal(mirrored).peak_position, "right")
        flown = np.arange(len(order) + 1.0)
        landings: dict[TimeUnit, Floats] = {
            "cycles": np.r_[0.0, np.bincount(flight, self._block(mirrored).growing_rows()[2], len(order)).cumsum()],
            "blocks": flown / (len(order) // blocks),
            "flights": flown,
        }
        if stresses and stresses.blend:  # its cycles pass evenly with its points
            passed = np.searchsorted(stresses.blend.origins, np.insert(signal.lengths.cumsum(), 0, 0))
            landings["cycles"] = landings["cycles"][-1] * passed / passed[-1]
        if "hours" in self._flight_units():
            landings["hours"] = np.r_[0.0, np.array([mission.hours for mission in self.missions])[order].cumsum()]
        period = {unit: float(times[-1]) for unit, times in landings.items()}
        return Clock(period, {} if self.mixed else landings, self._flight_units())
