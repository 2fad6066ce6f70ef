"""What the solvers need of a model of load interaction, whether it is a table of its own or comes with a law."""

from typing import NamedTuple

from striation.kernels.jit import Callback

MAP_TOLERANCE = 2e-3  # how far a life by the block map may be from that by single cycles


class Mechanism(NamedTuple):
    """A model's kernels, whose signatures are in interaction/tip.py, and how the solvers are to use them."""

    prepare: Callback
    step: Callback
    advance: Callback
    memory_size: int
    """The floats of state that it keeps for each tip. All zeros is a tip that remembers nothing."""
    stride: float
    """The growth, as a share of the crack's size, over which K may be held constant."""
    tolerance: float = 1e-3
    """How far a life by strides may be from that by single cycles."""
    settles: bool = True
    """Whether the first float of state, a length, is all that matters to growth."""
    in_true_order: bool = False
    """Whether a signal's levels are to be its rises, each a valley and the next peak, in place of rainflow cycles.
    Its `prepare` must then leave in the tip's `share` the valley that makes a rainflow cycle with each peak."""
    fades: bool = False
    """Whether no peak renews the state. It fades instead, over the growth in its second float, and feels the size."""
    helpers: tuple[Callback, ...] = ()
    """Large kernels, which each caller would compile over again. Their addresses follow the model's constants."""

    @property
    def map_tolerance(self) -> float:
        """The block map's bound under this model. It can be no tighter than that of the strides that its nodes run."""
        return max(MAP_TOLERANCE, self.tolerance)
