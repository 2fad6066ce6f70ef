"""The constants that one file packs and another reads. Lengths are in m, and a flag is 0 or 1."""

from typing import NamedTuple

from striation.kernels.layouts import offsets


class PlateLayout(NamedTuple):
    """An edge, surface or corner crack. `applied` is the stress profile, and its stresses are per MPa of load."""

    per_thickness: int = 1
    per_width: int = 1
    tension: int = 1
    bending: int = 1
    through_stress: int = 1  # what a crack bears after breakthrough
    secant: int = 1  # whether a corner crack has the secant width correction
    applied_scale: int = 1
    applied_along_c: int = 1
    residual_scale: int = 1
    residual_along_c: int = 1
    residual_worst: int = 1  # the most tensile in the section, in MPa
    end: int = 0  # `sif_at` puts its angle here


class LugLayout(NamedTuple):
    radius: int = 1
    ligament: int = 1
    thickness: int = 1
    applied_scale: int = 1
    residual_scale: int = 1
    shedding: int = 3  # the scale, onset and exponent of LS


class HoleLayout(NamedTuple):
    """A crack at a hole. The stresses are per MPa of a positive load."""

    radius: int = 1
    edge_distance: int = 1
    per_half_width: int = 1
    cracks: int = 1
    per_thickness: int = 1
    tension: int = 1
    bending: int = 1  # at the face from which a corner crack starts
    face_bending: int = 1  # at the face that the other cracks follow
    bearing: int = 1


PLATE, LUG, HOLE = offsets(PlateLayout), offsets(LugLayout), offsets(HoleLayout)
