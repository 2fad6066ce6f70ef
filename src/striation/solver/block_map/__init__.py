"""The block map: a long life under a repeating block, from a few blocks that are really run.

A block's highest peak renews all that a tip remembers. So the growth in one block, counted from that peak, is a
function of the tip's K per load alone, but for small terms. It is found at the nodes of a fixed lattice, as they are
needed, and the life is integrated over blocks as it would be over the cycles of a constant amplitude. Since the
lattice is fixed, a life never depends on which other samples have filled it.

`life` is the entry. It has `flying` take samples through their `steps`, side by side in `lanes`. Their `speeds` come
from `views` of the `cells`, which interpolate between `nodes`, which run the block's `segments`.
"""
