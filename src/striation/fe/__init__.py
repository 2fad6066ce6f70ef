"""Stress intensity factors and lug stresses by finite elements. Needs the extra `fe`."""

from striation.fe.engine import factor_table, sif, stress_profile
from striation.fe.lugs import lug_corner_crack, lug_stress, lug_through_crack
from striation.fe.plates import corner_crack, edge_crack, surface_crack
from striation.fe.results import LugStress, Solution
from striation.fe.shedding import Shedding, lug_shedding

__all__ = [
    "LugStress",
    "Shedding",
    "Solution",
    "corner_crack",
    "edge_crack",
    "factor_table",
    "lug_corner_crack",
    "lug_shedding",
    "lug_stress",
    "lug_through_crack",
    "sif",
    "stress_profile",
    "surface_crack",
]
