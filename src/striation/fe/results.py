"""What a finite element analysis returns."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from striation.core import style
from striation.core.arrays import Floats
from striation.core.paths import PathLike, check_plot_name
from striation.errors import InputError, import_extra
from striation.fe import refinement
from striation.fe.elasticity import Body
from striation.fe.mesh import Mesh
from striation.fe.refinement import Progress, Resolution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Field:
    """A mesh and its solution. The last axis is along the load, and is zero on the crack plane."""

    mesh: Mesh
    displacement: Floats  # times Young's modulus, in MPa m
    poisson: float
    focus: tuple[float, float]  # x at the crack's mouth, or at the bore, and the size of what is to be seen

    @functools.cached_property
    def stress(self) -> Floats:
        """MPa, (nodes, axes, axes)."""
        return Body(self.mesh, self.poisson).nodal_stress(self.displacement)


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    error: float
    _field: Field = field(repr=False)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the mesh and the stress along the load.

        Parameters
        ----------
        path : path-like, optional
            Where to save the figure as well. The extension gives the format, such as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which can still be changed.

        Raises
        ------
        InputError
            If the figure cannot be saved.
        """
        from striation.fe.picture import draw

        solved, path = self._field, check_plot_name(None if path is None else Path(path))
        return style.finish(draw(solved.mesh, solved.stress[:, -1, -1], solved.focus, self._curve()), path)

    def to_vtk(self, path: PathLike) -> None:
        """Write the mesh, the stress and the displacement times Young's modulus, in m and MPa.

        Parameters
        ----------
        path : path-like
            The file, whose name ends in .vtu or .vtk.

        Raises
        ------
        InputError
            If the extension is another, or the file cannot be written.
        """
        path = Path(path)
        if path.suffix.lower() not in (".vtu", ".vtk"):
            raise InputError(f"{path}: a VTK file's name must end in .vtu or .vtk")
        mesh = self._field.mesh
        missing = (0, 3 - mesh.dimension)
        stress = np.pad(self._field.stress, [(0, 0), missing, missing])
        deviator = stress - np.eye(3) * np.trace(stress, axis1=1, axis2=2)[:, None, None] / 3
        contents = import_extra("meshio", "fe").Mesh(
            np.pad(mesh.points, [(0, 0), missing]),
            [("quad8" if mesh.dimension == 2 else "hexahedron20", mesh.right_handed_cells())],
            point_data={
                "displacement_times_modulus": np.pad(self._field.displacement, [(0, 0), missing]),
                "stress": stress[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]],
                "von_mises": np.sqrt(1.5 * (deviator**2).sum(axis=(1, 2))),
            },
        )
        try:
            contents.write(path)
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None

    def _curve(self) -> tuple[Floats, Floats, str, str] | None:
        """A graph to go beside the mesh: x, y and their labels."""
        return None


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(Analysis):
    """The stress intensity of one crack, in MPa*m^0.5.

    Attributes
    ----------
    a, c : float
        K at each tip. `c` is None for a crack with one tip.
    angles : ndarray or None
        Parametric angles along the front of a crack with two tips, from the c tip at 0 to the a tip at pi/2.
    front : ndarray or None
        K at each of `angles`.
    load_share : float or None
        The fraction of a lug's pin load that its cracked ligament carries.
    error : float
        An estimate of the mesh's error, as a share of the largest K.
    """

    a: float
    c: float | None = None
    angles: Floats | None = field(default=None, repr=False)
    front: Floats | None = field(default=None, repr=False)
    load_share: float | None = None

    def _curve(self) -> tuple[Floats, Floats, str, str] | None:
        if self.angles is None or self.front is None:
            return None
        return np.degrees(self.angles), self.front, "angle from the c tip, deg", r"K, MPa$\sqrt{\mathrm{m}}$"


@dataclass(frozen=True, eq=False, kw_only=True)
class LugStress(Analysis):
    """The stress on an uncracked lug's ligament.

    Attributes
    ----------
    kt : float
        The hoop stress at the bore over the bearing stress.
    distance : ndarray
        Distances from the bore, in m.
    hoop : ndarray
        The hoop stress at each distance, in MPa.
    error : float
        An estimate of the mesh's error, as a share of the peak stress.
    """

    kt: float
    distance: Floats = field(repr=False)
    hoop: Floats = field(repr=False)

    def _curve(self) -> tuple[Floats, Floats, str, str]:
        return self.distance * 1e3, self.hoop, "distance from the bore, mm", "hoop stress, MPa"


def along_front(angles: Floats, front: Floats, solved: Field, load_share: float | None = None) -> Solution:
    """One mesh's answer for a crack with two tips."""
    a, c = float(front[-1]), float(front[0])
    return Solution(a=a, c=c, angles=angles, front=front, load_share=load_share, error=0.0, _field=solved)


def refined(solve: Callable[[float], Solution], resolution: Resolution, progress: Progress | None) -> Solution:
    """The solution on the reported mesh, with its error estimated from that on a rough one."""
    rough, reported = refinement.on_two_meshes(solve, resolution, progress)
    if rough.front is None or rough.angles is None or reported.front is None or reported.angles is None:
        return replace(reported, error=refinement.error(rough.a, reported.a, resolution))
    same_places = np.interp(rough.angles, reported.angles, reported.front)
    return replace(reported, error=refinement.error(rough.front, same_places, resolution))
