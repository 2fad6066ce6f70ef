"""Printed text is in the units that a case was typed in. Attributes and JSON stay in m and MPa."""

import pint
import pytest
from cases import INFINITE_PLATE, PARIS, texts_of

import striation as st
from striation.core.folding import folded
from striation.core.warning import warning
from striation.units import inch

IN_INCHES = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a="0.005 in"),
    law=PARIS,
    load=st.ConstantAmplitude(max="20 ksi", ratio=0),
    stop=st.Stop(a="0.5 in"),
)
MISSION = st.Mission(rows=[[1, 0, 1], [0.7, 0.4, 20]], scale="14 ksi", hours=2)
HOLE = st.Case(
    geometry=st.HoleCornerCrack(
        thickness="0.25 in", width="4 in", hole_radius="0.125 in", edge_distance="0.5 in", bearing=1.2
    ),
    crack=st.Crack(a="0.05 in", c="0.05 in"),
    law=PARIS,
    load=st.FlightMix(missions=[MISSION]),
    material=st.Material(toughness="60 ksi*sqrt(in)", yield_strength="62 ksi"),
)


def test_a_case_from_python_is_shown_in_its_own_units(tmp_path):
    result = st.grow(IN_INCHES)
    assert result.summary()["a"] == pytest.approx(0.5 * inch)
    result.save(tmp_path / "stored")
    result.report(tmp_path / "report.html")
    with_bare_numbers = st.grow(IN_INCHES.replace(crack=st.Crack(a=0.005 * inch)))
    for each in (result, st.load_result(tmp_path / "stored"), with_bare_numbers):
        shown = repr(each)
        assert "0.5 in" in shown and "reaches 25.1 ksi*in^0.5" in shown and "shorter than 0.0098 in" in shown
        assert " mm" not in shown and "MPa" not in shown
    assert "0 to 20 ksi" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_each_quantity_keeps_its_own_unit():
    quantity = pint.UnitRegistry().Quantity
    case = INFINITE_PLATE.replace(
        crack=st.Crack(a=quantity(0.1, "cm")), load=st.ConstantAmplitude(max="20000 psi", min="0 psi")
    )
    shown = repr(st.check(case))
    assert "a = 0.1 cm" in shown and "0 to 20000 psi" in shown
    assert "a = 1 mm" in repr(st.check(INFINITE_PLATE))


def test_a_hole_has_one_warning_of_its_ranges_with_times_in_hours():
    result = st.grow(HOLE)
    (ranges,) = texts_of(result, "geometry-range")
    assert "a/thickness is above 0.8" in ranges and "edge_distance is above 0.7" in ranges
    hours = result.breakthrough / 21 * 2
    assert f"breaks through at {hours:,.0f} hours" in texts_of(result, "breakthrough")[0]
    assert not any("cycles" in text for text in result.warnings)


def test_a_study_prints_one_line_for_all_the_ranges():
    study = st.sweep(HOLE, {"load.scale": [1.0, 1.1]}, workers=1)
    (line,) = (line for line in repr(study).splitlines() if "geometry-range" in line)
    assert "a/thickness" in line and "edge_distance" in line


def test_only_warnings_of_one_cause_are_joined():
    first, second = (warning("geometry-range", f"geometry: {name}", "either way", 0.5) for name in "xy")
    longer = warning("geometry-range", "geometry: z", "long")
    files = [warning("guessed-reading", f"{name}.csv: what is {name}?", "either way", None) for name in "ab"]
    library = [warning("not-design-data", f"{key}: from the library", "short") for key in ("law", "material")]
    assert folded([*library, first, *files, second, longer]) == [
        longer,
        *files,
        "geometry: x; also, y [geometry-range, errs either way]",
        "law and material: from the library [not-design-data, errs short, 100% of life]",
    ]
