"""Stress intensity factors and lug stresses by finite elements. Needs the extra `fe`."""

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
    "lug_corner_crack",
    "lug_shedding",
    "lug_stress",
    "lug_through_crack",
    "surface_crack",
]
