"""`check` says what a case was taken to mean, draws it to scale, and solves nothing."""

import math

import numpy as np
import pytest
from cases import CASE_FILE, INFINITE_PLATE, YIELD_450, codes
from command import answer, striation

import striation as st
from striation.cli.starter import starter_case
from striation.geometry import part
from striation.model import numeric_keys, type_name
from striation.registry import GEOMETRIES
from striation.solver.workspace import Workspace
from striation.units import inch, mm

HOLE = st.Case(
    geometry=st.HoleCornerCrack(
        thickness="0.25 in", width="4 in", hole_radius="0.125 in", edge_distance="0.5 in", bearing=1.2
    ),
    crack=st.Crack(a="0.05 in", c="0.04 in"),
    law=st.Walker(C=1e-10, m=3, gamma=0.5),
    load=st.Spectrum(rows=[[1, -0.2, 1], [0.7, 0.4, 20]], scale="14 ksi"),
)


def said(found, name):
    return [row["text"] for row in found.summary()["understood"] if row["name"] == name]


def test_it_solves_nothing(monkeypatch):
    monkeypatch.delattr(Workspace, "solve")
    assert {"no-toughness", "compression-clipped"} <= codes(st.check(HOLE))


def test_it_says_the_load_and_the_defaults_in_the_typed_units():
    found = st.check(HOLE)
    assert said(found, "load") == ["-2.8 to 14 ksi"]
    assert said(found, "block") == ["21 cycles, repeated; counted cycles, applied in the order given"]
    assert "edge_distance = 0.5 in" in said(found, "part")[0]
    defaults = "\n".join(said(found, "default"))
    assert "geometry.cracks = 1" in defaults and "net-section yield is not checked" in defaults
    assert "edge_distance" not in defaults
    central = HOLE.replace(geometry=st.HoleCornerCrack(thickness="0.25 in", width="4 in", hole_radius="0.125 in"))
    assert "geometry.edge_distance: Without it the hole is central." in said(st.check(central), "default")


def test_it_says_what_cannot_change_the_life():
    found = st.check(INFINITE_PLATE.replace(material=YIELD_450, interaction=st.Wheeler(exponent=1.5)))
    assert said(found, "no effect") == ["interaction: equal cycles do not retard each other"]
    assert said(st.check(INFINITE_PLATE), "no effect") == []


@pytest.mark.parametrize(("toughness", "last_size"), [(None, 10 * mm), (10, 0.01 / math.pi)])
def test_the_span_of_k_is_that_of_the_closed_form(toughness, last_size):
    figure = st.check(INFINITE_PLATE.replace(material=st.Material(toughness=toughness))).plot()
    (band,) = figure.axes[-1].patches
    ends = band.get_patch_transform().transform(band.get_path().vertices)[:, 0]
    assert (ends.min(), ends.max()) == pytest.approx(100 * np.sqrt(math.pi * np.array([mm, last_size])), rel=0.005)


def test_a_part_that_breaks_at_once_is_noticed():
    assert "first-cycle" in codes(st.check(INFINITE_PLATE.replace(material=st.Material(toughness=5))))
    assert "first-cycle" not in codes(st.check(INFINITE_PLATE.replace(material=st.Material(toughness=6))))


def test_an_off_centre_pinned_hole_is_drawn_as_it_is():
    outline = part.outline(HOLE.geometry, HOLE.crack.a, HOLE.crack.c)

    def extent(view, kind):
        (corners,) = (shape.corners / inch for shape in view.shapes if shape.kind == kind)
        return pytest.approx([corners[:, 0].min(), corners[:, 0].max(), np.ptp(corners[:, 1])])

    assert extent(outline.front, "pin") == [3.375, 3.625, 0.25]
    assert extent(outline.section, "part") == [0, 4, 0.25]
    assert extent(outline.section, "crack") == [3.625, 3.665, 0.05]
    assert [load.label for load in outline.front.loads] == ["tension", "", "pin"]


@pytest.mark.parametrize("name", [type_name(kind) for kind in GEOMETRIES if kind is not st.CustomGeometry])
def test_each_dimension_in_a_drawing_is_as_long_as_its_key(name, tmp_path):
    (tmp_path / "case.toml").write_text(starter_case(name))
    case = st.check(tmp_path / "case.toml").case
    outline = part.outline(case.geometry, case.crack.a, case.crack.c)
    drawn = {mark.label: math.dist(mark.start, mark.end) for view in outline[:2] for mark in view.dimensions}
    lengths = [key for key, number in numeric_keys(case.geometry).items() if number.dimension == "length"]
    sizes = {key: getattr(case.geometry, key) for key in lengths} | dict(case.crack)
    assert drawn == pytest.approx({key: size for key, size in sizes.items() if size is not None})


def test_the_command_says_how_each_file_was_read_and_so_does_run(tmp_path):
    (tmp_path / "loads.csv").write_text("Force (kN)\n3.5\n35\n10\n20\n")
    path = tmp_path / "case.toml"
    path.write_text(CASE_FILE.replace('max = "35 kN"\nratio = 0.1', 'file = "loads.csv"'))
    checked, ran = answer("check", path), answer("run", path)
    (line,) = checked["read"]
    assert "loads.csv" in line and "3.5 to 35 kN" in line
    assert ran["read"] == checked["read"] and ran["method"]
    done = striation("check", path, "--plot", tmp_path / "check.png", "--report", tmp_path / "check.html")
    assert done.returncode == 0 and f"read: {line}" in done.stderr
    assert "3.5 to 35 kN, a stress of 11.364 to 113.64 MPa" in done.stdout
    assert (tmp_path / "check.png").stat().st_size and (tmp_path / "check.html").exists()


def test_a_key_of_very_many_parts_is_refused_with_its_line(tmp_path):
    for part_of_key in ("a", '"a b"', " 'a' "):
        (tmp_path / "case.toml").write_text("# A comment\n" + ".".join([part_of_key] * 20_000) + " = 1\n")
        with pytest.raises(st.InputError, match=r"case\.toml.*dotted parts \(at line 2\)"):
            st.load_case(tmp_path / "case.toml")


def test_the_tables_of_a_files_questions_are_read_too(tmp_path):
    (tmp_path / "pod.csv").write_text("Size (mm),POD smoothed\n1,0\n5,1\n")
    questions = """
        [study.random]
        "crack.a" = {type = "uniform", low = "1 mm", high = "2 mm"}
        [risk]
        flights = [1000]
        inspections = [500]
        detection = {type = "table", file = "pod.csv"}
    """
    (tmp_path / "case.toml").write_text(CASE_FILE + questions)
    found = st.check(tmp_path / "case.toml")
    assert ["pod.csv" in line for line in found.read] == [True]
    assert {"guessed-reading", "flaw-at-one-tip", "no-peak-load", "default-tip"} <= codes(found)
