"""Newman's strip-yield model of crack closure. Its equations are recalled, and checked as docs/strip-yield.md says.

Any tip is modelled as that of a centre crack with the same K. Within the strip, lengths are in units of that crack's
half length, stresses in units of the flow stress, and Young's modulus is 1, since it cancels from the opening load.

`model` is the table of keys. Its `cycles` take their `rates` from the law and from the `steady` opening ratios, and
now and then make an `update`, which solves for `contact` between the bars of the `strip`.
"""
