"""A straight lug, pulled along its axis by a stated pressure on the loaded half of its bore.

The bearing stress is the pin load over (2 hole_radius thickness). The "cosine" pressure is 4/pi times that
on the axis and falls to zero at the ligaments; the "uniform" pressure equals it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from striation.core.arrays import Floats, Integers
from striation.errors import InputError
from striation.fe import inputs, lug_mesh, refinement
from striation.fe.elasticity import Body, Pressure
from striation.fe.front import energy_release
from striation.fe.mesh import Mesh
from striation.fe.refinement import Progress, Resolution, on_two_meshes
from striation.fe.results import Field, LugStress, Solution, along_front, refined

PinPressure = Literal["cosine", "uniform"]

# Per unit bearing stress, from the cosine of the angle to the lug's axis.
_PRESSURES: dict[str, Callable[[Floats], Floats]] = {
    "cosine": lambda cosine: 4 / np.pi * np.maximum(cosine, 0),
    "uniform": lambda cosine: np.where(cosine > 0, 1.0, 0.0),
}
_RADIUS_RATIOS = 1.2, 10.0


def lug_stress(
    *,
    hole_radius: float,
    outer_radius: float,
    bearing: float = 1.0,
    pressure: PinPressure = "cosine",
    poisson: float = 0.3,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> LugStress:
    """The hoop stress across the ligament of an uncracked lug, in plane stress.

    Parameters
    ----------
    hole_radius : float or str
        The radius of the hole, in m or with a unit.
    outer_radius : float or str
        The radius of the head, from 1.2 to 10 hole radii.
    bearing : float or str, default 1.0
        The pin load over (2 hole_radius thickness), in MPa or with a unit.
    pressure : {"cosine", "uniform"}, default "cosine"
        How the pin presses on the loaded half of the bore.
    poisson : float, default 0.3
        Poisson's ratio, from 0 to 0.45.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    LugStress
        The stress against distance from the bore, and its concentration factor.

    Raises
    ------
    InputError
        If an argument is out of range, the mesh would be too large, or the `fe` extra is not installed.
    """
    lug = _Lug(hole_radius, outer_radius, bearing, pressure, poisson)
    rough, reported = on_two_meshes(lug.uncracked, resolution, progress)
    same_places = np.interp(rough.distance, reported.distance, reported.hoop)
    return replace(reported, error=refinement.error(rough.hoop, same_places, resolution))


def lug_through_crack(
    *,
    a: float,
    hole_radius: float,
    outer_radius: float,
    bearing: float = 1.0,
    pressure: PinPressure = "cosine",
    poisson: float = 0.3,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> Solution:
    """K and the load share for one through crack at the bore of a lug.

    K comes from J, so it includes the little mode II that there is.

    Parameters
    ----------
    a : float or str
        The length of the crack from the bore, in m or with a unit. It is at most 0.95 of the ligament.
    hole_radius : float or str
        The radius of the hole, in m or with a unit.
    outer_radius : float or str
        The radius of the head, from 1.2 to 10 hole radii.
    bearing : float or str, default 1.0
        The pin load over (2 hole_radius thickness), in MPa or with a unit.
    pressure : {"cosine", "uniform"}, default "cosine"
        How the pin presses on the loaded half of the bore.
    poisson : float, default 0.3
        Poisson's ratio, from 0 to 0.45.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    Solution
        K at the tip, and an estimate of its error.

    Raises
    ------
    InputError
        If an argument is out of range, the mesh would be too large, or the `fe` extra is not installed.
    """
    lug = _Lug(hole_radius, outer_radius, bearing, pressure, poisson)
    (a,) = inputs.numbers(inputs.LENGTH, a=a)
    inputs.fits("a", a, lug.outer_radius - lug.hole_radius, "the ligament")
    return refined(partial(lug.through_cracked, a), resolution, progress)


def lug_corner_crack(
    *,
    a: float,
    c: float,
    thickness: float,
    hole_radius: float,
    outer_radius: float,
    bearing: float = 1.0,
    pressure: PinPressure = "cosine",
    poisson: float = 0.3,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> Solution:
    """K and the load share for one corner crack at the bore of a lug. The pressure is even through the thickness.

    Parameters
    ----------
    a : float or str
        The depth of the crack down the bore, in m or with a unit. It is at most 0.95 of the thickness.
    c : float or str
        Its length along the face, at most 0.95 of the ligament. a/c is from 0.1 to 10.
    thickness : float or str
        The thickness of the part.
    hole_radius : float or str
        The radius of the hole, in m or with a unit.
    outer_radius : float or str
        The radius of the head, from 1.2 to 10 hole radii.
    bearing : float or str, default 1.0
        The pin load over (2 hole_radius thickness), in MPa or with a unit.
    pressure : {"cosine", "uniform"}, default "cosine"
        How the pin presses on the loaded half of the bore.
    poisson : float, default 0.3
        Poisson's ratio, from 0 to 0.45.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    Solution
        K along the front, and an estimate of its error.

    Raises
    ------
    InputError
        If an argument is out of range, the mesh would be too large, or the `fe` extra is not installed.
    """
    lug = _Lug(hole_radius, outer_radius, bearing, pressure, poisson)
    a, c, thickness = inputs.numbers(inputs.LENGTH, a=a, c=c, thickness=thickness)
    inputs.fits("a", a, thickness, "the thickness")
    inputs.fits("c", c, lug.outer_radius - lug.hole_radius, "the ligament")
    inputs.aspect(a, c)
    return refined(partial(lug.corner_cracked, a, c, thickness), resolution, progress)


class _Lug:
    """The checked inputs, and the three analyses. Each is solved for unit bearing stress and then scaled."""

    def __init__(
        self, hole_radius: float, outer_radius: float, bearing: float, pressure: PinPressure, poisson: float
    ) -> None:
        radii = inputs.numbers(inputs.LENGTH, hole_radius=hole_radius, outer_radius=outer_radius)
        self.hole_radius, self.outer_radius = radii
        (self.bearing,) = inputs.numbers(replace(inputs.STRESS, least=0), bearing=bearing)
        (self.poisson,) = inputs.numbers(inputs.POISSON, poisson=poisson)
        inputs.choice("pressure", pressure, _PRESSURES)
        self.pressure = _PRESSURES[pressure]
        low, high = _RADIUS_RATIOS
        if not low <= (ratio := round(self.outer_radius / self.hole_radius, 9)) <= high:
            raise InputError(f"outer_radius: finite elements need {low:g} to {high:g} hole radii, not {ratio:.4g}")

    def uncracked(self, level: float) -> LugStress:
        mesh = lug_mesh.uncracked(self.hole_radius, self.outer_radius, level)
        body, _, displacement = self._solve(mesh)
        ligament = self._on_ligament(mesh)
        order = ligament[mesh.points[ligament, 0].argsort()]
        hoop = body.nodal_stress(displacement)[order, 1, 1]
        return LugStress(
            kt=float(hoop[0]),
            distance=mesh.points[order, 0] - mesh.points[order[0], 0],
            hoop=self.bearing * hoop,
            error=0.0,
            _field=self._field(mesh, displacement, (self.outer_radius - self.hole_radius) / 2),
        )

    def through_cracked(self, c: float, level: float) -> Solution:
        mesh, weight = lug_mesh.through_cracked(self.hole_radius, self.outer_radius, c, level)
        body, _, displacement = self._solve(mesh)
        release = body.configurational_forces(displacement, displacement)[:, 0] @ weight
        return Solution(
            a=self.bearing * float(np.sqrt(release)),
            load_share=self._load_share(body, displacement, thickness=1.0),
            error=0.0,
            _field=self._field(mesh, displacement, c),
        )

    def corner_cracked(self, a: float, c: float, thickness: float, level: float) -> Solution:
        lug, block = lug_mesh.corner_cracked(self.hole_radius, self.outer_radius, thickness, a, c, level)
        body, pin, displacement = self._solve(lug.mesh)
        forces = body.configurational_forces(displacement, displacement)
        forces += body.configurational_load(displacement, pin)
        work = (forces * lug.per_node(block.extension)).sum(axis=1)
        release = energy_release(work, lug.per_node(block.angle), block.front_angles, a, c)
        return along_front(
            block.front_angles,
            self.bearing * np.sqrt(release / (1 - self.poisson**2)),
            self._field(lug.mesh, displacement, max(a, c)),
            self._load_share(body, displacement, thickness),
        )

    def _solve(self, mesh: Mesh) -> tuple[Body, Pressure, Floats]:
        across, along = mesh.points[:, 0], mesh.points[:, -1]
        bore = np.hypot(across, along) < self.hole_radius * (1 + 1e-10)
        pin = Pressure(bore, lambda at: self.pressure(at[-1] / self.hole_radius))
        held = np.zeros(mesh.points.shape, bool)
        held[along < along.min() * (1 - 1e-9)] = True
        body = Body(mesh, self.poisson)
        (displacement,) = body.solve([body.load(pin)], held)
        return body, pin, displacement

    def _on_ligament(self, mesh: Mesh) -> Integers:
        return np.flatnonzero((np.abs(mesh.points[:, -1]) < 1e-12 * self.outer_radius) & (mesh.points[:, 0] > 0))

    def _load_share(self, body: Body, displacement: Floats, thickness: float) -> float:
        """From the nodal forces on the shank's side of the cut, which are in exact equilibrium."""
        below = body.stress(body.gradient(displacement))[-1:] * (body.gauss_points[-1] < 0)
        carried = body.nodal_forces(below)[self._on_ligament(body.mesh)].sum()
        return float(carried / (2 * self.hole_radius * thickness))

    def _field(self, mesh: Mesh, displacement: Floats, size: float) -> Field:
        return Field(mesh, self.bearing * displacement, self.poisson, (self.hole_radius, size))
