"""Fracture toughness as it depends on the part."""

import numpy as np

from striation.core.arrays import PerSample


def at_thickness(
    k1c: PerSample, ak: PerSample, bk: PerSample, thickness: PerSample, yield_strength: PerSample
) -> PerSample:
    """Kc of a through crack, in m and MPa: KIc (1 + Bk exp(-(Ak t/t0)^2)), with t0 = 2.5 (KIc/Sy)^2.

    This is NASGRO's form of Vroman's rule. It runs from (1 + Bk) KIc in the thinnest sheet to KIc in plane strain.
    """
    plane_strain_thickness = 2.5 * (k1c / yield_strength) ** 2
    return k1c * (1 + bk * np.exp(-((ak * thickness / plane_strain_thickness) ** 2)))
