"""The two records of the strip: what a tip remembers, and the bars on which one update is solved.

Kernels allocate nothing, so each record is one run of floats. `STRIP.width` is where the widths begin in a strip, and
`shifted(strip, STRIP.width)` is what NumPy would write as `strip[STRIP.width:]`.
"""

from typing import NamedTuple

from striation.kernels.layouts import offsets

MOST_WAKE = 160  # bars; a full wake lumps its two oldest
MOST_AHEAD = 160  # bars; the fine mesh has about 90 far ones at most, and under 30 that lead up to them
MOST_BARS = MOST_WAKE + MOST_AHEAD
MOST_POINTS = 192  # of the stretch; those of the last mesh, and some of earlier ones


class StripLayout(NamedTuple):
    """What a tip remembers."""

    refinement: int = 1
    opening: int = 1  # the remote stress that opens the crack
    valley: int = 1  # the last that was solved
    stride: int = 1  # the growth at which the tip next advances
    reach: int = 1  # from the tip to the far end of all plastic zones so far
    first_reach: int = 1  # what the reach was when it last grew
    far_width: int = 1  # of the narrowest far bars that were laid then
    # The bars of the wake, from the crack's centre to the tip:
    wake: int = 1  # their number
    width: int = MOST_WAKE
    length: int = MOST_WAKE
    contact: int = MOST_WAKE  # the stress at the last valley, which is the first guess at the next
    # The stretch ahead of the tip, at points that are fixed in the material. One more, at the reach, has none.
    points: int = 1  # their number
    distance: int = MOST_POINTS + 1
    stretch: int = MOST_POINTS + 1
    end: int = 0


class BarsLayout(NamedTuple):
    """The bars from the crack's centre to the reach."""

    influences: int = MOST_BARS * MOST_BARS // 2  # float32; see `fill_influences`
    remote: int = MOST_BARS  # the opening at each bar's centre per remote stress
    length: int = MOST_BARS
    stress: int = MOST_BARS
    edges: int = MOST_BARS + 1
    end: int = 0


STRIP = offsets(StripLayout)
BARS = offsets(BarsLayout)
BARS_SIZE = BARS.end
