"""A case as the numbers that the kernels read. In a study, some of them are arrays over the samples."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from striation.case import Case
from striation.fields import Floats
from striation.geometry.base import Geometry
from striation.interaction.base import Interaction, Mechanism
from striation.interaction.none import NoInteraction
from striation.kernels.pointers import padded
from striation.laws.batch import EXPONENT, LAW_ROW
from striation.loading.loads import LoadBlock
from striation.solver import layout as at
from striation.solver.spectrum import Period, for_the_loop, loaded_geometry, period_of, stress_per_load, unit_block
from striation.unigrow import memory as unigrow

_LARGEST_CRACK = 1e3  # m; where growth ends in a part without bounds


@dataclass(frozen=True)
class Packed:
    """One or many samples of a case. A sample's row is `base` with its `values` put in these `columns`."""

    case: Case
    base: Floats
    columns: NDArray[np.int64]
    values: Floats
    loads: Floats  # shape (3, rows), or (samples, 3, rows)
    block: LoadBlock
    period: Period
    geometry: Geometry  # the case's, under its load
    mechanism: Mechanism
    method: int
    stride: float
    same_weights: bool
    geometry_data: Floats
    law_data: Floats

    @property
    def samples(self) -> int:
        return self.values.shape[1]

    @property
    def stress_per_load(self) -> Any:
        return stress_per_load(self.case)

    @property
    def reweigh(self) -> bool:
        """Whether the weights of the cycles differ between samples."""
        in_law = (self.columns >= at.LAW_A) & (self.columns < at.MODEL)
        shapes_law = in_law & ((self.columns - at.LAW_A) % LAW_ROW >= EXPONENT)
        in_model = (self.columns >= at.MODEL) & (self.columns < at.OVERLOADS)
        return self.loads.ndim == 3 or bool((shapes_law | in_model).any())


def _given(value: Any) -> Any:
    return math.inf if value is None else value


def _size_stop(wanted: Any, limit: Any, breakthrough: Any = None) -> tuple[Any, Any]:
    """The size at which a tip stops, and why."""
    limit = np.minimum(limit, _LARGEST_CRACK)
    code: Any = at.GEOMETRY_LIMIT
    if breakthrough is not None:
        code, limit = np.where(breakthrough < limit, at.BREAKTHROUGH, code), np.minimum(breakthrough, limit)
    if wanted is None:
        return limit, code
    # Rounding in units must not turn "to the thickness" into a breakthrough.
    return np.minimum(wanted, limit), np.where(wanted <= limit * (1 + 1e-12), at.SIZE, code)


def _overload_rows(case: Case, geometry: Geometry, block: LoadBlock) -> list[Any]:
    rows, per_load = [], stress_per_load(case) / block.scale
    for overload in case.load.overloads:
        turned = {} if overload.angle is None else {"angle": overload.angle}
        _, valleys, counts = np.moveaxis(block.growing_rows(), -2, 0)
        valley = (valleys * counts).sum(axis=-1) / block.cycles() if overload.min is None else overload.min * per_load
        rows += [overload.at_a, overload.max * per_load, valley]
        rows += padded(geometry.model_copy(update=turned)._pack())
    return rows


def _row(case: Case, geometry: Geometry, interaction: Interaction, block: LoadBlock) -> list[Any]:
    stop, laws = case.stop, case._tip_laws()
    a_limit, c_limit = geometry._limits()
    two_tips = case.crack.c is not None
    return [
        case.crack.a,
        case.crack.c if two_tips else 1.0,
        *_size_stop(stop.a, a_limit, geometry._breakthrough() if two_tips else None),
        *_size_stop(stop.c, c_limit if two_tips else math.inf),
        np.minimum(_given(stop.cycles), math.inf if stop.blocks is None else stop.blocks * block.cycles()),
        _given(case.material.yield_strength),
        block.scale,
        *map(case._toughness, laws),
        *padded(geometry._pack()),
        *(value for law in laws for value in law._row()),
        *padded(interaction._pack(case.material.yield_strength)),
        *_overload_rows(case, geometry, block),
    ]


def _stride(case: Case, mechanism: Mechanism, loads: Floats) -> float:
    """The growth in one stride, as a share of the crack's size. It never depends on a study's other samples."""
    if any(np.ndim(cut) or cut for cut in (law._cut_off() for law in case._tip_laws())):
        return 1e-4  # a sharp threshold makes the rate jump, which costs an error of first order
    if not mechanism.memory_size:
        # A law that has to be evaluated anew in each stride gets longer ones, and is still within 0.1%.
        return mechanism.stride if np.any(case.law._exponent()) else 4 * mechanism.stride
    # Strides end with rows, so among long rows a peak meets the geometry of the middle too early every time.
    long_rows = loads.shape[-1] > 1 and (loads.ndim == 3 or loads[2].max() > 1)
    return mechanism.stride / 4 if long_rows else mechanism.stride


def has_memory(case: Case) -> bool:
    """Whether a cycle's growth depends on earlier cycles."""
    return case._has_memory_law() or case.interaction._mechanism().memory_size > 0


def pack(case: Case, samples: int = 1) -> Packed:
    """Packs a case whose numbers are floats, or arrays of length `samples`, all of one of `sample_kinds`."""
    block, interaction, law_data = unit_block(case), case.interaction, case.law._data()
    geometry, period = loaded_geometry(case, block), period_of(case, block, has_memory(case))
    mechanism = unigrow.mechanism(law_data) if case._has_memory_law() else interaction._mechanism()
    method = {"auto": at.AUTO, "cycles": at.STRIDES, "exact": at.EXACT}[case.solver.method]
    if method == at.AUTO and (case.load.overloads or (mechanism.memory_size and period.rows.shape[-1] > 1)):
        method = at.STRIDES
    if method == at.AUTO:  # equal cycles do not retard each other
        interaction = NoInteraction.model_construct()
        mechanism = interaction._mechanism()
    loads = for_the_loop(period.rows, mechanism.memory_size > 0)

    row = _row(case, geometry, interaction, block)
    columns = [place for place, value in enumerate(row) if getattr(value, "ndim", 0)]
    values = np.empty((len(columns), samples))
    for line, place in enumerate(columns):
        values[line], row[place] = row[place], 0.0
    c_keys = set(case.law.c_tip or ())
    return Packed(
        case=case,
        base=np.array(row, dtype=np.float64),
        columns=np.array(columns, dtype=np.int64),
        values=values,
        loads=loads,
        block=block,
        period=period,
        geometry=geometry,
        mechanism=mechanism,
        method=method,
        stride=_stride(case, mechanism, loads),
        same_weights=c_keys <= {"C", "threshold"},
        geometry_data=case.geometry._data(),
        law_data=law_data,
    )
