"""Edge, surface and corner cracks in a long plate whose ends are free to turn."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.fe import inputs, rosette
from striation.fe.block import cracked_block
from striation.fe.elasticity import Body, Pressure
from striation.fe.front import energy_release
from striation.fe.mesh import graded, join
from striation.fe.refinement import Progress, Resolution
from striation.fe.results import Field, Solution, along_front, refined

_HALF_LENGTH = 3.0  # in widths of the part that is meshed
_FAR = 50.0  # in crack sizes: a solid mesh ends here, since an edge further off hardly changes K


def edge_crack(
    *,
    a: float,
    width: float,
    tension: float = 1.0,
    bending: float = 0.0,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> Solution:
    """K for a through crack at one edge of a strip.

    Parameters
    ----------
    a : float or str
        The length of the crack, in m or with a unit. It is at most 0.95 of the width.
    width : float or str
        The full width of the plate.
    tension : float or str, default 1.0
        The uniform stress, in MPa or with a unit.
    bending : float or str, default 0.0
        The stress at the cracked edge from bending in the strip's plane.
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

    Examples
    --------
    >>> from striation import fe
    >>> round(fe.edge_crack(a="10 mm", width="50 mm", tension="100 MPa").a)
    24
    """
    a, width = inputs.numbers(inputs.LENGTH, a=a, width=width)
    tension, bending = inputs.numbers(inputs.STRESS, tension=tension, bending=bending)
    inputs.fits("a", a, width, "the width")
    return refined(partial(_strip, a, width, tension, bending), resolution, progress)


def surface_crack(
    *,
    a: float,
    c: float,
    thickness: float,
    width: float,
    tension: float = 1.0,
    bending: float = 0.0,
    poisson: float = 0.3,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> Solution:
    """K along a semi-elliptical crack in the middle of a plate's face.

    Parameters
    ----------
    a : float or str
        The depth of the crack, in m or with a unit. It is at most 0.95 of the thickness.
    c : float or str
        Half of its length, at most 0.95 of half the width. a/c is from 0.1 to 10.
    thickness : float or str
        The thickness of the part.
    width : float or str
        The full width of the plate.
    tension : float or str, default 1.0
        The uniform stress, in MPa or with a unit.
    bending : float or str, default 0.0
        The bending stress on the cracked face.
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
    plate = _Plate(a, c, thickness, width, tension, bending, poisson, symmetric=True)
    return refined(plate.solve, resolution, progress)


def corner_crack(
    *,
    a: float,
    c: float,
    thickness: float,
    width: float,
    tension: float = 1.0,
    bending: float = 0.0,
    poisson: float = 0.3,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> Solution:
    """K along a quarter-elliptical crack at the edge of a plate.

    Parameters
    ----------
    a : float or str
        The depth of the crack, in m or with a unit. It is at most 0.95 of the thickness.
    c : float or str
        Its length across the width, at most 0.95 of that. a/c is from 0.1 to 10.
    thickness : float or str
        The thickness of the part.
    width : float or str
        The full width of the plate.
    tension : float or str, default 1.0
        The uniform stress, in MPa or with a unit.
    bending : float or str, default 0.0
        The bending stress on the cracked face.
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
    plate = _Plate(a, c, thickness, width, tension, bending, poisson, symmetric=False)
    return refined(plate.solve, resolution, progress)


class _Plate:
    """The checked inputs of a surface crack, which is `symmetric`, or of a corner crack."""

    def __init__(
        self,
        a: float,
        c: float,
        thickness: float,
        width: float,
        tension: float,
        bending: float,
        poisson: float,
        symmetric: bool,
    ) -> None:
        self.a, self.c, self.thickness, width = inputs.numbers(
            inputs.LENGTH, a=a, c=c, thickness=thickness, width=width
        )
        self.tension, self.bending = inputs.numbers(inputs.STRESS, tension=tension, bending=bending)
        (self.poisson,) = inputs.numbers(inputs.POISSON, poisson=poisson)
        self.symmetric, self.room = symmetric, width / 2 if symmetric else width
        inputs.fits("a", self.a, self.thickness, "the thickness")
        inputs.fits("c", self.c, self.room, "half the width" if symmetric else "the width")
        inputs.aspect(self.a, self.c)

    def solve(self, level: float) -> Solution:
        a, c, thickness, poisson = self.a, self.c, self.thickness, self.poisson
        depth, width = (min(size, _FAR * max(a, c)) for size in (thickness, self.room))
        block = cracked_block(a, c, depth, width, _HALF_LENGTH * max(depth, width), level)
        mesh = join(block.cells, block.tolerance)
        x, y, z = mesh.points.T
        held = np.zeros(mesh.points.shape, bool)
        held[:, 2] = (z == 0) & ~mesh.per_node(block.crack_face)
        # Just enough further supports to stop rigid motion, at the back corners of the crack plane.
        held[np.argmax(x + y - z), 1] = True
        if self.symmetric:
            held[x < block.tolerance, 0] = True
        else:
            held[np.argmax(y - x - z), :2] = True

        body = Body(mesh, poisson)
        pulled, loaded = _pull(body, held, lambda at: self.tension + self.bending * (1 - 2 * at[1] / thickness))
        extension, angle = mesh.per_node(block.extension), mesh.per_node(block.angle)

        def times_unit_k(displacement: Floats) -> Floats:
            # Twice for the half that is not meshed; the front is in plane strain.
            work = 2 * (body.configurational_forces(pulled, displacement) * extension).sum(axis=1)
            return energy_release(work, angle, block.front_angles, a, c) / (1 - poisson**2)

        front = times_unit_k(loaded) / np.sqrt(times_unit_k(pulled))
        return along_front(block.front_angles, front, Field(mesh, loaded, poisson, (0, max(a, c))))


def _strip(a: float, width: float, tension: float, bending: float, level: float) -> Solution:
    size = min(a, width - a) / 3
    behind, ahead, above = (graded(size, end, 2 * level) for end in (a, width - a, _HALF_LENGTH * width))
    section = rosette.section(math.ceil(level), len(behind) - 1, len(ahead) - 1, len(above) - 1)
    x, y = a + rosette.offset(section[..., 0], behind, ahead), rosette.distance(section[..., 1], above)
    mesh = join(np.stack([x, y], axis=-1), 1e-6 * size)
    held = np.zeros(mesh.points.shape, bool)
    held[:, 1] = mesh.per_node((y == 0) & ~rosette.crack_face(section))
    held[held[:, 1].argmax(), 0] = True

    body = Body(mesh, poisson=0.3)
    pulled, loaded = _pull(body, held, lambda at: tension + bending * (1 - 2 * at[0] / width))
    weight = mesh.per_node(rosette.extension_weight(section))
    # Twice, for the half of the strip that is not meshed.
    squared, product = (2 * body.configurational_forces(pulled, u)[:, 0] @ weight for u in (pulled, loaded))
    return Solution(a=float(product / np.sqrt(squared)), error=0.0, _field=Field(mesh, loaded, 0.3, (0, a)))


def _pull(body: Body, held: Mask, stress: Callable[[Floats], Floats]) -> list[Floats]:
    """The displacements under unit tension and under `stress` on the far end.

    Unit tension opens the whole front, so its product with the real load gives that K with its sign.
    """
    height = body.mesh.points[:, -1]
    end = height > height.max() * (1 - 1e-9)
    pressures = Pressure(end, lambda at: -np.ones_like(at[0])), Pressure(end, lambda at: -stress(at))
    return body.solve([body.load(pressure) for pressure in pressures], held)
