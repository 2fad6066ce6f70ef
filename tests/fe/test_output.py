"""Pictures and VTK files, and life without the extra."""

import subprocess
import sys

import numpy as np
import pytest
from matplotlib.image import imread

from striation import fe
from striation.errors import InputError

pytest.importorskip("skfem")
meshio = pytest.importorskip("meshio")


@pytest.fixture(scope="module")
def solid():
    return fe.corner_crack(a=0.004, c=0.005, thickness=0.008, width=0.01, tension=70, resolution="coarse")


@pytest.fixture(scope="module")
def flat():
    return fe.lug_through_crack(a=0.01, hole_radius=0.013, outer_radius=0.035, resolution="coarse")


@pytest.mark.parametrize("name", ["crack.vtu", "crack.vtk"])
def test_solid_file_holds_the_applied_stress_at_the_far_end(solid, tmp_path, name):
    solid.to_vtk(tmp_path / name)
    written = meshio.read(tmp_path / name)
    far = written.points[:, 2] == written.points[:, 2].max()
    assert written.point_data["stress"][far].mean(axis=0) == pytest.approx([0, 0, 70, 0, 0, 0], abs=0.7)
    assert written.point_data["von_mises"][far].mean() == pytest.approx(70, rel=0.01)

    corners = written.points[written.cells_dict["hexahedron20"]]
    edges = [
        (corners[:, ends] - corners[:, starts]).sum(axis=1)
        for starts, ends in (
            ([0, 3, 4, 7], [1, 2, 5, 6]),
            ([0, 1, 4, 5], [3, 2, 7, 6]),
            ([0, 1, 2, 3], [4, 5, 6, 7]),
        )
    ]
    assert (np.linalg.det(np.stack(edges, axis=1)) > 0).all()


def test_flat_file_spans_the_lug(flat, tmp_path):
    flat.to_vtk(tmp_path / "lug.vtu")
    written = meshio.read(tmp_path / "lug.vtu")
    assert list(written.cells_dict) == ["quad8"]
    assert written.points.max(axis=0) == pytest.approx([0.035, 0.035, 0])


def test_pictures_show_tension_in_red(solid, flat, tmp_path):
    for solution in (solid, flat):
        solution.plot(tmp_path / "mesh.png")
        pixels = imread(tmp_path / "mesh.png")
        assert (pixels[..., 0] > pixels[..., 2] + 0.1).mean() > 0.05


def test_bad_paths_are_refused(flat, tmp_path):
    for write, name, message in [
        (flat.to_vtk, "lug.txt", "must end in .vtu"),
        (flat.to_vtk, "absent/lug.vtu", "cannot be written"),
        (flat.plot, "lug.txt", "must end in .png"),
        (flat.plot, "absent/lug.png", "cannot save the plot"),
    ]:
        with pytest.raises(InputError, match=message):
            write(tmp_path / name)


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "skfem", None)
    with pytest.raises(InputError, match=r"pip install .*\[fe\]"):
        fe.edge_crack(a=1, width=3)


def test_import_does_not_need_the_extra():
    code = "import sys; sys.modules.update(skfem=None, meshio=None); import striation.fe"
    subprocess.run([sys.executable, "-c", code], check=True)
