"""K under a negative load, where it is not that of a positive one with its sign changed: a pin that pushes back."""

from numba import types

from striation.geometry.lanes import K_A, K_C, NET
from striation.interaction.tip import set_reverse
from striation.kernels.jit import callback
from striation.solver.layout import SAMPLE
from striation.solver.sample import SAMPLE_TYPE, Sample, evaluate_others


@callback(types.float64(SAMPLE_TYPE))
def read_reversed(sample: Sample) -> float:
    """Completes the tips' geometry. The sample's one other geometry is the part under a load of -1."""
    buffer, scale = evaluate_others(sample), sample.parameters[SAMPLE.scale]
    for side in range(2):
        set_reverse(sample.tips[side], -buffer[K_C if side else K_A] * scale)
    sample.job.net_per_reverse = buffer[NET] * scale
    return 0.0
