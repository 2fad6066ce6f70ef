"""What the solvers need of a model of load interaction, whether it is a table of its own or comes with a law."""

from typing import NamedTuple

from striation.kernels.jit import Callback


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
