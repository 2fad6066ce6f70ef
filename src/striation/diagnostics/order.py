"""Whether a life has too few blocks for the order of their loads to average out."""

from collections.abc import Sequence

import numpy as np

from striation.core.arrays import Floats, PerSample, Truth, anywhere
from striation.core.warning import warning
from striation.diagnostics.shared import Flagged, Moment
from striation.kernels.jit import Kernel
from striation.kernels.layouts import Address
from striation.kernels.pointers import call, doubles, shifted
from striation.laws.batch import LAW
from striation.solver.packing import Packed

_NOTABLE_SHIFT = 0.02  # of the life
_FEW_PEAKS = 10
# Under strip yield, a peak's delay depends on where in the last one's zone it lands. With 20 peaks in a life, a change
# of 0.1% in the load moved that life by 4.5%.
_FEW_PEAKS_WITH_A_WAKE = 40
_PARAMETERS = LAW.end
_THRESHOLD = LAW.threshold


@Kernel
def _evaluate_each(law: Address, parameters: Address, data: Address, samples: int, work: Address) -> None:
    """One cycle's rate for each sample's own parameters. `work` holds runs of Kmax, Kmin, size, K per stress, rate."""
    for sample in range(samples):
        own = shifted(doubles(parameters), sample * _PARAMETERS)
        k_max = shifted(doubles(work), sample)
        k_min = shifted(k_max, samples)
        size = k_max[2 * samples]
        k_per_stress = k_max[3 * samples]
        rate = shifted(k_max, 4 * samples)
        call(law, 1, own, doubles(data), k_max, k_min, own[_THRESHOLD], size, k_per_stress, False, rate)


def _by_sample(values: Sequence[PerSample], samples: int) -> Floats:
    return np.array([np.broadcast_to(value, samples) for value in values], dtype=np.float64)


def _free_rate(packed: Packed, moment: Moment) -> tuple[PerSample, Floats]:
    """The size at the tip that grows to the end, and its mean growth in a cycle if nothing retarded it.

    This is an estimate. It takes the row that does most by the cube of its range, and lets it stand for the block.
    """
    peaks, valleys, counts = np.moveaxis(packed.load.growing_rows, -2, 0)
    damage = counts * (np.maximum(peaks, 0) - np.maximum(valleys, 0)) ** 3
    main = damage.argmax(axis=-1, keepdims=True)
    peak, valley, count, own_damage = (
        np.take_along_axis(values, main, axis=-1)[..., 0] for values in (peaks, valleys, counts, damage)
    )
    factors = moment.factors
    if packed.part.tips == 2:
        law, size, per_stress, residual = packed.setup.laws.c, moment.c, factors.k_c, factors.residual_c
    else:
        law, size, per_stress, residual = packed.setup.laws.a, moment.a, factors.k_a, factors.residual_a
    ends = [per_stress * packed.scale * load + residual for load in (peak, valley)]
    work = _by_sample([np.maximum(*ends), np.minimum(*ends), size, np.abs(per_stress), 0.0], packed.samples)
    parameters = np.ascontiguousarray(_by_sample(law.parameters(), packed.samples).T)
    data = law.data()
    _evaluate_each(law.kernel().address, parameters.ctypes.data, data.ctypes.data, packed.samples, work.ctypes.data)
    growth_in_block = work[-1] * parameters[:, LAW.coefficient] * count * damage.sum(axis=-1) / own_damage
    return size, growth_in_block / counts.sum(axis=-1)


def unretarded_life(packed: Packed, start: Moment, end: Moment) -> Floats:
    """About how many cycles the crack would take between two moments without retardation; NaN if it does not grow.

    The rate is taken as a power of the size between them, as it is under the Paris law in a wide plate.
    """
    with np.errstate(all="ignore"):
        first_size, first_rate = _free_rate(packed, start)
        last_size, last_rate = _free_rate(packed, end)
        first = first_size / first_rate  # cycles for each unit of ln(size)
        last = last_size / last_rate
        mean = np.where(np.isclose(first, last), first, (first - last) / np.log(first / last))
        return mean * np.log(last_size / first_size)


def _first_rows_matter(packed: Packed, cycles: PerSample, start: Moment, end: Moment) -> Truth:
    """Whether the rows ahead of the first high peak, which nothing retards yet, can be a notable part of the growth.

    A signal is left out: its order is the real one, and its other peaks retard from the start.
    """
    load, spacing = packed.setup.load, packed.load.period.figures.peak_spacing
    if load.is_signal or load.is_mixed or not anywhere(spacing > 2):
        return False
    life = np.fmin(unretarded_life(packed, start, end), cycles)
    return (spacing > np.maximum(_NOTABLE_SHIFT * life, 2.0)) & np.isfinite(cycles)


def order_warnings(packed: Packed, cycles: PerSample, start: Moment, end: Moment) -> Flagged:
    """`cycles` are the lives from `start` to `end`. An endless life is infinite."""
    figures, load = packed.load.period.figures, packed.setup.load
    remembers = packed.mechanism.memory_size > 0
    if packed.load.period.too_rare and remembers:
        text = "load: a level too rare to be written out comes once a period instead, so it retards more than it should"
        yield cycles >= figures.cycles, warning("too-rare", text, "long", None)
    if packed.load.period.level_count == 1:
        return

    notable = np.maximum(_NOTABLE_SHIFT * cycles, 2.0)
    behind, ahead = (0.0, 0.0) if load.is_mixed else (figures.behind, figures.ahead)
    is_listed = getattr(packed.setup.case.load, "order", None) == "listed" and not load.is_mixed
    late = (behind > notable) & (cycles > 0) & (is_listed or not load.is_signal)
    matters = behind + ahead > notable
    if remembers:
        enough_peaks = _FEW_PEAKS_WITH_A_WAKE if packed.mechanism.fades else _FEW_PEAKS
        few_peaks = figures.peak_spacing > np.maximum(cycles / enough_peaks, notable)
        matters = matters | few_peaks | _first_rows_matter(packed, cycles, start, end)

    text = "load: the life is only a few blocks, so it depends on the order of the loads"
    remedy = ""
    if not (load.is_signal or load.is_mixed):
        remedy = "; for a histogram with no order, set load.mixed = true"
    if is_listed:
        remedy += '; to fly the missions in turn, set load.order = "spread"'
    yield late, warning("few-blocks", f"{text}, and here the severe ones come late{remedy}", "long")
    yield matters & (cycles > 0) & np.logical_not(late), warning("few-blocks", text + remedy, "either way")
