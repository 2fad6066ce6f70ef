"""Units as plain floats. The base units are m, MPa, MN and radians, so K is in MPa*m^0.5."""

import math

__all__ = [
    "MN", "GPa", "MPa", "N", "Pa", "cm", "deg", "inch", "kN", "kip", "ksi", "ksi_sqrt_in", "lbf", "m", "mm",
    "psi", "um",
]  # fmt: skip

m = 1.0
cm = 1e-2
mm = 1e-3
um = 1e-6
inch = 0.0254

MN = 1.0
kN = 1e-3
N = 1e-6
lbf = 4.4482216152605 * N
kip = 1000 * lbf

MPa = 1.0
GPa = 1e3
Pa = 1e-6
psi = lbf / inch**2
ksi = 1000 * psi

ksi_sqrt_in = ksi * math.sqrt(inch)
deg = math.pi / 180
