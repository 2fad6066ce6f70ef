"""The arrays that one call of the kernels works in, and the call itself."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from striation.fields import Floats
from striation.geometry import lanes
from striation.interaction.tip import GROUP, SUMMARY, TIP
from striation.solver import batch, cycle_loop, integrator
from striation.solver import layout as at
from striation.solver.packing import Packed

RUN_TOLERANCE = 1e-9  # the integrator's error in one step
STUDY_TOLERANCE = 1e-5
# A long step can pass over a bump in a user's table, or misjudge its error at a kink.
_ROUGH_TOLERANCE, _ROUGH_STEP = 1e-8, 0.02


class Workspace:
    """Owns every array whose address the kernels hold. After `solve`, `outcomes` and `history` are filled."""

    def __init__(self, packed: Packed, tolerance: float, history_room: int = 0) -> None:
        self.packed = packed
        self.outcomes = np.empty(packed.samples, dtype=at.STATE)
        self.history = np.empty((packed.samples, history_room, at.HISTORY_COLUMNS))
        self.control = np.zeros(at.CONTROL)
        self._owned: list[Floats] = []
        self._job, self._tips = self._make_job(tolerance), self._make_tips()
        self._solved = 0

    def _room(self, floats: int) -> int:
        """The address of new zeroed floats, on a cache line's boundary."""
        self._owned.append(np.zeros(floats + 8))
        return -(-self._owned[-1].ctypes.data // 64) * 64

    def _make_job(self, tolerance: float) -> Any:
        packed, mechanism = self.packed, self.packed.mechanism
        rows, integrates = packed.loads.shape[-1], packed.method == at.AUTO
        smooth = packed.case.geometry._is_smooth()
        fields = {
            "geometry": lanes.on_lanes(packed.case.geometry._formula()).address,
            "prepare": mechanism.prepare.address,
            "step": 0,
            "advance": mechanism.advance.address,
            "integrate": integrator.integrate.address if integrates else 0,
            "run_cycles": 0,
            "geometry_data": packed.geometry_data.ctypes.data,
            "block": self._room(lanes.BLOCK_SIZE),
            "work": self._room(integrator.WORK_SIZE),
            "rows": self._room(lanes.LANES * len(packed.base)),
            "loads": packed.loads.ctypes.data,
            "counted": self._room(rows + 1),
            "saved": self._room(2 * mechanism.memory_size),
            "control": self.control.ctypes.data,
            "history": self.history.ctypes.data,
            "row_size": len(packed.base),
            "loads_step": 3 * rows if packed.loads.ndim == 3 else 0,
            "tips": packed.case.geometry._tip_count(),
            "overloads": len(packed.case.load.overloads),
            "history_room": self.history.shape[1],
            "reweigh": packed.reweigh,
            "same_weights": packed.same_weights,
            "settles": mechanism.settles,
            "unordered": packed.case.load._is_mixed(),
            "method": packed.method,
            "stride": packed.stride,
            "tolerance": tolerance if smooth else min(tolerance, _ROUGH_TOLERANCE),
            "longest_step": 1.0 if smooth else _ROUGH_STEP,
        }
        return np.array([tuple(fields[name] for name in at.JOB.names or ())], dtype=at.JOB)

    def _make_tips(self) -> Any:
        packed, memory_size = self.packed, self.packed.mechanism.memory_size
        rows, memory = packed.loads.shape[-1], self._room(2 * memory_size + 2)
        tips = np.zeros(2, dtype=TIP)
        tips["law"], tips["law_data"] = packed.case.law._kernel().address, packed.law_data.ctypes.data
        tips["rows"], tips["memory_size"], tips["memory"] = (
            rows,
            memory_size,
            (memory, memory + 8 * memory_size),
        )
        sizes = dict.fromkeys(("weight", "share", "before", "before_squared"), rows + 1)
        for table, size in (sizes | {"group_top": rows // GROUP + 1, "summary": SUMMARY}).items():
            tips[table] = self._room(size) if packed.same_weights else (self._room(size), self._room(size))
        return tips

    def _attach_cycle_loop(self) -> None:
        self._job["step"], self._job["run_cycles"] = (
            self.packed.mechanism.step.address,
            cycle_loop.run_cycles.address,
        )

    def _call(self) -> None:
        packed = self.packed
        self._solved = batch.solve(
            self._job, self._tips, packed.base, packed.columns, packed.values, self.outcomes, self._solved
        )

    def cancel(self) -> None:
        """Makes `solve` return soon, from any thread."""
        self.control[at.CANCEL] = 1

    def solve(self, watch: Callable[[], None] | None = None) -> bool:
        """Runs the kernels; False if cancelled.

        With `watch`, they run in a second thread while this one calls it ten times a second and answers Ctrl-C.
        """
        if self.packed.method != at.AUTO:
            self._attach_cycle_loop()
        while self._solved < self.packed.samples and not self.control[at.CANCEL]:
            if watch is None:
                self._call()
            else:
                self._call_watched(watch)
            if self._solved < self.packed.samples and not self.control[at.CANCEL]:
                self._attach_cycle_loop()
        return not self.control[at.CANCEL]

    def _call_watched(self, watch: Callable[[], None]) -> None:
        packed = self.packed
        # Compiles here, where Ctrl-C can reach it.
        batch.solve(self._job, self._tips, packed.base, packed.columns, packed.values, self.outcomes[:0], 0)
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(self._call)
                while not wait([running], timeout=0.1).done:
                    watch()
                running.result()
            except BaseException:
                self.cancel()
                raise
