"""Edge, surface and corner cracks in a long plate whose ends are free to turn."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from striation.fe import inputs, rosette
from striation.fe.block import cracked_block
from striation.fe.elasticity import Body, Pressure
from striation.fe.front import energy_release
from striation.fe.mesh import Floats, Mask, graded, join
from striation.fe.refinement import Progress, Resolution, on_two_meshes
from striation.fe.results import Field, Solution, along_front, with_error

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
    """K for a through crack of length a at one edge of a strip. Lengths in m, stresses in MPa.

    `bending` is the stress at the cracked edge from bending in the strip's plane. a/width <= 0.95.
    """
    a, width = inputs.numbers(inputs.LENGTH, a=a, width=width)
    tension, bending = inputs.numbers(inputs.STRESS, tension=tension, bending=bending)
    inputs.fits("a", a, width, "the width")
    solve = partial(_strip, a, width, tension, bending)
    return with_error(*on_two_meshes(solve, resolution, progress), resolution)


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
    """K along a semi-elliptical crack of depth a and half length c. Lengths in m, stresses in MPa.

    `width` is the full width, and `bending` the stress on the cracked face.
    0.1 <= a/c <= 10; a/thickness and 2c/width <= 0.95.
    """
    solve = _checked_plate(a, c, thickness, width, tension, bending, poisson, symmetric=True)
    return with_error(*on_two_meshes(solve, resolution, progress), resolution)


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
    """K along a quarter-elliptical crack, a through the thickness and c across the width. In m and MPa.

    `bending` is the stress on the cracked face. 0.1 <= a/c <= 10; a/thickness and c/width <= 0.95.
    """
    solve = _checked_plate(a, c, thickness, width, tension, bending, poisson, symmetric=False)
    return with_error(*on_two_meshes(solve, resolution, progress), resolution)


def _checked_plate(
    a: float,
    c: float,
    thickness: float,
    width: float,
    tension: float,
    bending: float,
    poisson: float,
    symmetric: bool,
) -> Callable[[float], Solution]:
    a, c, thickness, width = inputs.numbers(inputs.LENGTH, a=a, c=c, thickness=thickness, width=width)
    tension, bending = inputs.numbers(inputs.STRESS, tension=tension, bending=bending)
    (poisson,) = inputs.numbers(inputs.POISSON, poisson=poisson)
    room = width / 2 if symmetric else width
    inputs.fits("a", a, thickness, "the thickness")
    inputs.fits("c", c, room, "half the width" if symmetric else "the width")
    inputs.aspect(a, c)
    return partial(_plate, a, c, thickness, room, tension, bending, poisson, symmetric)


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


def _plate(
    a: float,
    c: float,
    thickness: float,
    room: float,
    tension: float,
    bending: float,
    poisson: float,
    symmetric: bool,
    level: float,
) -> Solution:
    depth, width = (min(size, _FAR * max(a, c)) for size in (thickness, room))
    block = cracked_block(a, c, depth, width, _HALF_LENGTH * max(depth, width), level)
    mesh = join(block.cells, block.tolerance)
    x, y, z = mesh.points.T
    held = np.zeros(mesh.points.shape, bool)
    held[:, 2] = (z == 0) & ~mesh.per_node(block.crack_face)
    # Just enough further supports to stop rigid motion, at the back corners of the crack plane.
    held[np.argmax(x + y - z), 1] = True
    if symmetric:
        held[x < block.tolerance, 0] = True
    else:
        held[np.argmax(y - x - z), :2] = True

    body = Body(mesh, poisson)
    pulled, loaded = _pull(body, held, lambda at: tension + bending * (1 - 2 * at[1] / thickness))
    extension, angle = mesh.per_node(block.extension), mesh.per_node(block.angle)

    def times_unit_k(displacement: Floats) -> Floats:
        # Twice for the half that is not meshed; the front is in plane strain.
        work = 2 * (body.configurational_forces(pulled, displacement) * extension).sum(axis=1)
        return energy_release(work, angle, block.front_angles, a, c) / (1 - poisson**2)

    front = times_unit_k(loaded) / np.sqrt(times_unit_k(pulled))
    return along_front(block.front_angles, front, Field(mesh, loaded, poisson, (0, max(a, c))))


def _pull(body: Body, held: Mask, stress: Callable[[Floats], Floats]) -> list[Floats]:
    """The displacements under unit tension and under `stress` on the far end.

    Unit tension opens the whole front, so its product with the real load gives that K with its sign.
    """
    height = body.mesh.points[:, -1]
    end = height > height.max() * (1 - 1e-9)
    pressures = Pressure(end, lambda at: -np.ones_like(at[0])), Pressure(end, lambda at: -stress(at))
    return body.solve([body.load(pressure) for pressure in pressures], held)
