"""Cracked parts. A geometry is one file here and one line in the list below."""

from pkgutil import resolve_name

from striation.geometry.base import Geometry

GEOMETRIES: list[type[Geometry]] = [
    resolve_name(f"striation.geometry.{place}")
    for place in (
        "surface:SurfaceCrack",
        "corner:CornerCrack",
        "centre:CentreCrack",
        "edge:EdgeCrack",
        "compact:CompactTension",
        "lug:Lug",
        "embedded:EmbeddedCrack",
        "hole_corner:HoleCornerCrack",
        "hole_through:HoleThroughCrack",
        "round_bar:RoundBar",
        "threaded_bar:ThreadedBar",
        "mixed_mode:Arcan",
        "mixed_mode:Sent",
        "table:FactorTable",
        "custom:CustomGeometry",
    )
]
