"""Every command gives an answer or a clear error for every geometry, inside its ranges and far beyond them."""

import os

import numpy as np
import pytest
import tomli_w
from typer.testing import CliRunner

import striation as st
from striation.cli.app import app
from striation.model import type_name
from striation.registry import GEOMETRIES

NAMES = [type_name(kind) for kind in GEOMETRIES if kind is not st.CustomGeometry]
CASES = int(os.environ.get("STRIATION_CASES", "6"))  # for each geometry; raise it for a longer search
FIRST_SEED = int(os.environ.get("STRIATION_SEED", "0"))
ONE_WORKER = ["--workers", "1"]
COMMANDS = [
    ["check"],
    ["run"],
    ["sif"],
    ["assess"],
    ["compare"],
    ["study", *ONE_WORKER],
]
SLOW_COMMANDS = [  # for every sixth case
    ["inspect", *ONE_WORKER],
    ["sensitivity", "--samples", "64", *ONE_WORKER],
    ["allowable", "load", "--life", "1e4 cycles", "--probability", "0.2", *ONE_WORKER],
    ["risk", *ONE_WORKER],
    ["update", *ONE_WORKER],
]


def between(generator, low, high):
    return float(np.exp(generator.uniform(np.log(low), np.log(high))))


def mm(length):
    return f"{length:.6g} mm"


def random_geometry(name, generator):
    """Its keys; the room that a through crack has, in mm; and that for the depth of a crack with two tips, or None."""
    keys = next(kind for kind in GEOMETRIES if type_name(kind) == name).model_fields
    width = between(generator, 10, 500)
    thickness = width * between(generator, 0.005, 1)
    radius = width * between(generator, 0.01, 0.48)
    sizes = {"width": width, "thickness": thickness, "diameter": width, "hole_radius": radius}
    room = width / 2 if name in ("surface-crack", "centre-crack", "embedded-crack") else width
    if name == "lug":
        sizes["outer_radius"] = radius * between(generator, 1.25, 6)
        room = sizes["outer_radius"] - radius
    if "edge_distance" in keys:
        sizes["edge_distance"] = radius + (width - 2 * radius) * between(generator, 0.003, 0.99)
        room = sizes["edge_distance"] - radius
    table = {"type": name} | {key: mm(size) for key, size in sizes.items() if key in keys}
    for key in ("bending", "bearing"):
        if key in keys and generator.random() < 0.5:
            table[key] = generator.uniform(-2, 3)
    if "angle" in keys:
        table["angle"] = f"{generator.uniform(0, 90)} deg"
    if name == "table":
        table |= {"points": [[width / 50, 1.1], [width / 2, 0.7], [width, 3.0]], "length_unit": "mm"}
    depths = dict.fromkeys(("surface-crack", "corner-crack", "hole-corner-crack", "lug"), thickness)
    depths |= {"embedded-crack": thickness / 2, "hole-bore-crack": thickness / 2, "threaded-bar": 0.6 * width}
    return table, room, depths.get(name)


def random_case(name, seed):
    generator = np.random.default_rng([seed, *name.encode()])
    geometry, room, depth = random_geometry(name, generator)
    length = room * between(generator, 0.002, 1.02)
    crack = {"a": mm(length)}
    if depth is not None:
        crack = {"a": mm(depth * between(generator, 0.01, 1.02)), "c": mm(length)}
    stress = between(generator, 30, 300)
    return {
        "geometry": geometry,
        "crack": crack,
        "law": {"type": "paris", "C": 1e-8, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"},
        "material": {"toughness": "60 MPa*m^0.5", "yield_strength": "600 MPa"},
        "load": {"max": f"{stress} MPa", "ratio": float(generator.choice([-1, 0.1]))},
        "stop": {"cycles": 1e5},
        "inspection": {"limit_load": f"{1.2 * stress} MPa", "detectable": mm(room * between(generator, 0.01, 1.1))},
        "study": {"samples": 16, "random": {"crack": {"type": "lognormal", "median": crack["a"], "sigma": 0.5}}},
        "risk": {
            "flights": [200],
            "inspections": [100],
            "detection": mm(room / 5),
            "repair": "perfect",
            "peak_load": {"type": "gumbel", "loc": f"{stress} MPa", "scale": f"{stress / 10} MPa"},
            "samples": 1024,
        },
        "update": {"readings": [{"at": 10, "a": crack["a"]}], "std": mm(length / 2), "samples": 1024},
    }


@pytest.mark.parametrize("name", NAMES)
def test_no_command_ends_in_a_traceback(name, tmp_path):
    answered = set()
    for seed in range(FIRST_SEED, FIRST_SEED + CASES):
        path = tmp_path / f"{seed}.toml"
        path.write_text(tomli_w.dumps(random_case(name, seed)))
        for command, *flags in COMMANDS + (SLOW_COMMANDS if seed % 6 == 0 else []):
            as_json = ["--json"] if seed % 2 else []
            done = CliRunner().invoke(app, [command, str(path), *flags, *as_json])
            if done.exception is None:
                answered.add(command)
            elif isinstance(done.exception, st.InputError):
                assert ": " in str(done.exception), "an error names its key"
            else:
                raise AssertionError(f"{command} of {path.read_text()}") from done.exception
    assert answered >= {"check", "run", "sif", "compare", "study"}


def test_a_short_edge_distance_gives_a_life_and_names_the_range():
    geometry = st.HoleCornerCrack(thickness="0.25 in", width="4 in", hole_radius="0.125 in", edge_distance="0.22 in")
    case = st.Case(
        geometry=geometry,
        crack=st.Crack(a="0.05 in", c="0.05 in"),
        law=st.Paris(C=1e-10, m=3),
        load=st.ConstantAmplitude(max="14 ksi", ratio=0),
        material=st.Material(toughness=60, yield_strength=430),
        inspection=st.InspectionPlan(limit_load="20 ksi", detectable="0.06 in"),
    )
    for found in (st.grow(case), st.assess(case)):
        assert any("hole_radius/distance to the nearer edge is above 0.5" in text for text in found.warnings)
