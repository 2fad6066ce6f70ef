"""A commented case file to start from, for `striation init`."""

import tomllib

from striation.errors import InputError, nearest
from striation.geometry import part
from striation.keys import prose_of
from striation.model import provenance, type_name
from striation.registry import GEOMETRIES

# A value and a comment for the keys that geometries share.
_KEYS = {
    "thickness": '"10 mm"',
    "width": '"100 mm"          # always the full width',
    "diameter": '"20 mm"',
    "hole_radius": '"10 mm"',
    "outer_radius": '"27 mm"',
    "cracks": "1                # or 2, on opposite sides of the hole",
    "angle": '"30 deg"          # 0 is pure mode I, 90 pure mode II',
    "points": '[[1, 1.12], [5, 1.19], [10, 1.37]]    # a, and Y = K / (S sqrt(pi a)); or file = "factors.csv"',
    "length_unit": '"mm"',
}
# Initial and final a in mm, and the load, where the usual ones would leave the formula's range.
_USUAL = (1, 5, "100 MPa")
_SPECIAL = {
    "embedded-crack": (1, 4, "100 MPa"),
    "hole-bore-crack": (1, 3.5, "100 MPa"),
    "compact-tension": (25, 50, "6 kN"),
    "threaded-bar": (2.2, 6, "100 MPa"),
}

_TEMPLATE = """\
# Run it with: striation run FILE
# Every size, stress and force carries its unit; inch, ksi and kip work too.
title = "My {name}"

# {summary}
# Range: {validity}
# `striation list {name}` shows all its keys.
[geometry]
type = "{name}"
{keys}

[crack]
a = "{a} mm"{c}

# These constants are made up. `striation list laws` shows the other laws.
[law]
type = "walker"
C = 1e-10
m = 3.0
gamma = 0.5
rate_unit = "m/cycle"     # the units in which C was fitted
k_unit = "MPa*m^0.5"
# threshold = "2 MPa*m^0.5"

[material]
yield_strength = "450 MPa"      # ends growth at net-section yield
toughness = "35 MPa*m^0.5"      # ends growth at fracture

[load]
max = "{load}"           # a stress or a force
ratio = 0.1               # min / max
# For a spectrum that repeats, replace those two lines with:
# file = "loads.csv"      # or: sequence = [1, 0.1, 0.6, 0.3]
# scale = "{load}"       # the load that 1 stands for

# Retardation after high loads:
# [interaction]
# type = "wheeler"
# exponent = 1.5

[stop]                    # any of a, c, cycles, blocks; the physical limits always apply
a = "{final} mm"

# For `striation study FILE`:
# [study]
# samples = 10000
# seed = 1
# [study.random]
# "law.C" = {{type = "lognormal", median = 1e-10, sigma = 0.3}}
"""


def starter_case(name: str) -> str:
    known = {type_name(kind): kind for kind in GEOMETRIES if "function" not in kind.model_fields}
    if name not in known:
        raise InputError(f"GEOMETRY: '{name}' is not known; {nearest(name, known)}")
    kind, (a, final, load) = known[name], _SPECIAL.get(name, _USUAL)
    keys = "\n".join(f"{key} = {value}" for key, value in _KEYS.items() if key in kind.model_fields)
    two_tips = part.describe(kind(**tomllib.loads(keys))).tips == 2
    return _TEMPLATE.format(
        name=name,
        summary=prose_of(kind).splitlines()[0],
        validity=provenance(kind)["validity"],
        keys=keys,
        a=a,
        c=f'\nc = "{1.5 * a:g} mm"              # along the surface' if two_tips else "",
        final=final,
        load=load,
    )
