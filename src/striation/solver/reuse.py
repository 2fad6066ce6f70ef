"""What a thread keeps from one chunk of a study for the next, which would otherwise make it all again."""

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from striation.core.arrays import Floats

Kept = TypeVar("Kept")
_last = threading.local()


def reused(name: str, key: object, arrays: Sequence[Floats], make: Callable[[], Kept]) -> Kept:
    """What was last made under this name, if the key and the arrays were the same. The arrays must not change."""
    last_key, last_arrays, kept = getattr(_last, name, (None, (), None))
    if last_key != key or not all(
        new is old or np.array_equal(new, old) for new, old in zip(arrays, last_arrays, strict=True)
    ):
        setattr(_last, name, (None, (), None))  # frees the old one first
        kept = make()
    setattr(_last, name, (key, arrays, kept))
    return kept  # type: ignore[return-value]
