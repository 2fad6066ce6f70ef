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
    radius_over_edge: int = 1  # the edge that the crack runs to, from the hole's centre
    radius_over_far_edge: int = 1  # held within the fits' data
    diameter_over_width: int = 1
    cracks: int = 1
    per_depth: int = 1  # one over the a at which the crack breaks through
    tension: int = 1
    bending: int = 1
    face: int = 1  # 1 if a bore or a through crack follows the face that positive bending opens, and else -1
    bearing: int = 1
    fitted_tension: int = 1
    residual_scale: int = 1


class TableLayout(NamedTuple):
    """A user's table of factors. `applied` is the stress profile under which they hold."""

    by_a_over_c: int = 1
    profiles: int = 1  # where their tables begin in the data
    tips: int = 1
    along_c: int = 1
    applied_scale: int = 1
    residual_scale: int = 1
    notched: int = 1  # whether the factors hold a concentration of stress that no profile describes


PLATE, LUG, HOLE, TABLE = offsets(PlateLayout), offsets(LugLayout), offsets(HoleLayout), offsets(TableLayout)
