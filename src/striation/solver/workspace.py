"""The arrays that one call of the kernels works in, and the call itself."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from striation.core.arrays import Table, everywhere
from striation.geometry import lanes
from striation.kernels.layouts import Arena, filled
from striation.kernels.pointers import CONSTANTS
from striation.solver import batch, cycle_loop, integrator, reversal
from striation.solver import layout as at
from striation.solver.block_map import life
from striation.solver.block_map.choice import Maps, maps_for, neighbourly_order
from striation.solver.block_map.lanes import LANE
from striation.solver.channel_counts import ChannelCounts
from striation.solver.layout import CONTROL, POINT
from striation.solver.packing import Packed
from striation.solver.tip_space import space_for

RUN_TOLERANCE = 1e-9  # the integrator's error in one step
STUDY_TOLERANCE = 1e-5
# A long step can pass over a bump in a user's table, or misjudge its error at a kink.
_ROUGH_TOLERANCE, _ROUGH_STEP = 1e-8, 0.02
_WORTH_SORTING = 200  # samples
_QUICK_BLOCK = 20_000  # cycles that a block map has to visit in each block


class Workspace:
    """Owns every array whose address the kernels hold. After `solve`, `outcomes` and `history` are filled."""

    def __init__(self, packed: Packed, tolerance: float, history_room: int = 0, alike: int = 1) -> None:
        """`alike` counts the runs of the whole study that differ from these only as these do from each other."""
        self.packed, self._solved = packed, 0
        self._geometry_data, law_data = packed.part.data(), packed.setup.laws.a.data()
        self._maps = maps_for(packed, law_data, alike) if packed.method == at.MAP else Maps(None, None)
        self._order = neighbourly_order(packed) if self._maps.shared and packed.samples > _WORTH_SORTING else None
        self._values = packed.values if self._order is None else packed.values.take(self._order, axis=1)
        self._space = space_for(packed, law_data, alike)
        self._arena = Arena(self._sizes(history_room))
        self.outcomes = np.empty(packed.samples, dtype=at.STATE)
        self.history = self._arena.array("history").reshape(packed.samples, history_room, POINT.end)
        self.control = self._arena.array("control")
        self._channels = ChannelCounts(packed) if packed.load.blend else None
        self._job = self._make_job(tolerance)

    def _sizes(self, history_room: int) -> Mapping[str, int]:
        packed = self.packed
        return {
            "lane_buffer": lanes.BUFFER_SIZE,
            "spare_buffer": lanes.BUFFER_SIZE * (packed.others > 0),
            "work": {at.INTEGRATE: integrator.WORK.end, at.MAP: LANE.end}.get(packed.method, 0),
            "parameters": min(lanes.LANES, packed.samples) * len(packed.base),
            "saved": 2 * packed.mechanism.memory_size,
            "control": CONTROL.end,
            "history": packed.samples * history_room * POINT.end,
        }

    def _make_job(self, tolerance: float) -> Table:
        packed, mechanism, smooth = self.packed, self.packed.mechanism, self.packed.part.is_smooth()
        owned = "lane_buffer", "spare_buffer", "work", "parameters", "saved", "control", "history"
        fields = dict(
            geometry=packed.part.kernel().address,
            prepare=mechanism.prepare.address,
            step=0,
            advance=mechanism.advance.address,
            integrate=integrator.integrate.address if packed.method == at.INTEGRATE else 0,
            map_lives=life.map_lives.address if packed.method == at.MAP else 0,
            run_cycles=0,
            read_others=reversal.read_reversed.address if packed.others and not self._channels else 0,
            **dict.fromkeys(("recount", "channels", "net_shares", "tips_apart", "net_per_load", "net_per_reverse"), 0),
            others=packed.others,
            others_from=len(packed.base) - packed.others * CONSTANTS,
            shared_map=self._maps.shared.address if self._maps.shared else 0,
            own_map=self._maps.own.address if self._maps.own else 0,
            cycles_before=self._space.arena.address("cycles_before"),
            geometry_data=self._geometry_data.ctypes.data,
            loads=packed.loads.ctypes.data,
            **{name: self._arena.address(name) for name in owned},
            parameter_count=len(packed.base),
            loads_apart=packed.loads[0].size if packed.loads.ndim == 3 else 0,
            tips=packed.part.tips,
            overloads=len(packed.setup.case.load.overloads),
            history_room=self.history.shape[1],
            method=packed.method,
            stride=packed.stride,
            tolerance=tolerance if smooth else min(tolerance, _ROUGH_TOLERANCE),
            longest_step=1.0 if smooth else _ROUGH_STEP,
            damage_varies=packed.damage_varies,
            shared_damage=self._space.shared_damage,
            settles=mechanism.settles,
            unordered=packed.setup.load.is_mixed,
        )
        return filled(at.JOB, fields | (self._channels.job_fields if self._channels else {}))

    def _attach_cycle_loop(self) -> None:
        self._job["step"], self._job["run_cycles"] = self.packed.mechanism.step.address, cycle_loop.run_cycles.address

    def _call(self, outcomes: Table) -> None:
        packed = self.packed
        self._solved = batch.solve(
            self._job, self._space.tips, packed.base, packed.columns, self._values, outcomes, self._solved
        )
        self._arena.check()
        for owner in (self._space, *self._maps, self._channels):
            if owner:
                owner.arena.check()

    def cancel(self) -> None:
        """Makes `solve` return soon, from any thread."""
        self.control[CONTROL.cancel] = 1

    def solve(self, watch: Callable[[], None] | None = None) -> bool:
        """Runs the kernels; False if cancelled.

        With `watch`, what may take long runs in a second thread, while this one calls it ten times a second and
        answers Ctrl-C. The cycle loop is attached only once it is needed, which may spare compiling it.
        """
        packed = self.packed
        if packed.method in (at.STRIDES, at.EXACT):
            self._attach_cycle_loop()
        while self._solved < packed.samples and not self.control[CONTROL.cancel]:
            if watch is None or self._is_quick():
                self._call(self.outcomes)
            else:
                self._call_watched(watch)
            if self._solved < packed.samples and not self.control[CONTROL.cancel]:
                self._attach_cycle_loop()
                if packed.method == at.MAP and packed.samples == 1:
                    self._job["method"] = at.RESUME
        if self._order is not None:
            places = np.empty_like(self._order)
            places[self._order] = np.arange(packed.samples)
            self.outcomes, self.history = self.outcomes.take(places), self.history.take(places, axis=0)
        if self._channels:
            self._channels.put_in_cycles(self.outcomes, self.history)
        return not self.control[CONTROL.cancel]

    def _is_quick(self) -> bool:
        """Whether the next call is sure to be over before anyone could press Ctrl-C."""
        packed, levels = self.packed, self.packed.levels
        if packed.method == at.MAP and not self._job["run_cycles"][0]:
            visits = packed.load.period.figures.cycles if packed.mechanism.memory_size else levels
            return everywhere(visits <= _QUICK_BLOCK)
        most_levels = 10_000 if packed.setup.laws.a.exponent and not packed.others else 100
        return packed.method != at.EXACT and not packed.mechanism.memory_size and levels <= most_levels

    def _call_watched(self, watch: Callable[[], None]) -> None:
        self._call(self.outcomes[: self._solved])  # compiles here, where Ctrl-C can reach it
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(self._call, self.outcomes)
                while not wait([running], timeout=0.1).done:
                    watch()
                running.result()
            except BaseException:
                self.cancel()
                raise
