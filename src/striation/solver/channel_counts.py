"""The memory in which the kernels count channels that are out of proportion; see recounting.py."""

import numpy as np

from striation.core.arrays import Floats, Table
from striation.kernels.layouts import Arena, filled
from striation.solver import recounting
from striation.solver.layout import CYCLE_LIMIT, POINT
from striation.solver.packing import Packed


class ChannelCounts:
    """`job_fields` are those of the job's that differ from a single load's."""

    def __init__(self, packed: Packed) -> None:
        assert packed.load.blend is not None
        self._packed, points, levels = packed, packed.load.blended_points, packed.levels
        sizes = {"spans": len(points), **recounting.array_sizes(points.shape[1])}
        self.arena = Arena({**sizes, "loads": packed.part.tips * 3 * levels, "net_shares": levels})
        self.arena.array("spans")[:] = np.abs(points).max(axis=1)
        self.arena.array("loads").reshape(-1, 3, levels)[:, 2] = 1.0
        given: dict[str, int] = {name: self.arena.address(name) for name in sizes}
        given |= {"points": points.ctypes.data, "length": points.shape[1], "bending": packed.load.blend.bending}
        self._record = filled(recounting.CHANNELS, dict.fromkeys(recounting.CHANNELS.names or (), 0) | given)
        self.job_fields = {
            "read_others": recounting.read_channels.address,
            "recount": recounting.recount.address,
            "channels": self._record.ctypes.data,
            "net_shares": self.arena.address("net_shares"),
            "loads": self.arena.address("loads"),
            "tips_apart": 3 * levels * (packed.part.tips - 1),
        }

    def put_in_cycles(self, outcomes: Table, history: Floats) -> None:
        """Converts the times, which the kernels give in levels."""
        load = self._packed.load
        history[..., POINT.cycles] *= load.cycles_a_level
        for time in ("cycles", "through_cycles", "exposed_cycles"):
            outcomes[time] *= load.cycles_a_level
        limit = load.clock.soonest(self._packed.setup.time_limits, "cycles")
        outcomes["cycles"] = np.where(outcomes["stop"] == CYCLE_LIMIT, limit, outcomes["cycles"])
