"""The finite elements behind the fits of cracks at holes."""

import importlib
from pathlib import Path

import pytest
from hole_checks import recorded

pytest.importorskip("skfem")


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "tools")
    return importlib.import_module("hole_cracks")


@pytest.mark.parametrize(
    ("cracks", "width", "edge", "c", "tension", "bearing"),
    [(1, 16, 4, 1.5, 1.3586, 0.2780), (1, 8, 4, 2.1, 1.5226, 0.3802), (2, 400, 200, 1, 1.472, None)],
)
def test_a_through_crack_against_a_separate_model_and_tweed_and_rooke(tool, cracks, width, edge, c, tension, bearing):
    found, wedge, *_ = tool.plane_row(tool.Through(cracks, edge, width, c))
    assert found == pytest.approx(tension, rel=1e-3)
    assert bearing is None or wedge + found / width == pytest.approx(bearing, rel=1e-3)


def test_a_recorded_solid_is_what_the_tool_gives(tool):
    row = next(row for row in recorded("corner") if row["cracks"] == 2 and row["edge"] < 5 * row["thickness"])
    crack = tool.Ellipse("corner", 2, *(row[key] for key in tool.Ellipse._fields[2:]))
    assert tool.solid_row(crack) == pytest.approx(list(row.values())[-12:], abs=1e-3)
