"""The solid mesh and its J integral against exact results, which the handbooks' plates do not have."""

import math

import numpy as np
import pytest
from scipy.special import ellipe

from striation import fe
from striation.errors import InputError
from striation.fe.block import cracked_block
from striation.fe.elasticity import Body, Pressure
from striation.fe.front import energy_release
from striation.fe.mesh import Mesh, join
from striation.fe.refinement import LEVELS

pytest.importorskip("skfem")

COARSE = LEVELS["coarse"][1]


def pulled(mesh):
    body, height = Body(mesh, 0.3), mesh.points[:, 2]
    return body, body.load(Pressure(height > 0.999 * height.max(), lambda at: -1 + 0 * at[0]))


@pytest.mark.parametrize("c", [1.0, 2.5])
def test_buried_ellipse_has_irwins_k_all_along_its_front(c):
    block = cracked_block(1.0, c, 15 * c, 15 * c, 15 * c, COARSE)
    mesh = join(block.cells, block.tolerance)
    held = mesh.points < block.tolerance  # three planes of symmetry
    held[:, 2] &= ~mesh.per_node(block.crack_face)
    body, load = pulled(mesh)
    (displacement,) = body.solve([load], held)
    work = (body.configurational_forces(displacement, displacement) * mesh.per_node(block.extension)).sum(1)
    angles = block.front_angles
    k = np.sqrt(2 * energy_release(work, mesh.per_node(block.angle), angles, 1.0, c) / (1 - 0.3**2))
    exact = math.sqrt(math.pi) / ellipe(1 - c**-2) * (np.sin(angles) ** 2 + (np.cos(angles) / c) ** 2) ** 0.25
    assert k == pytest.approx(exact, rel=0.01)


def test_corner_cracks_k_accounts_for_the_energy_that_its_growth_releases():
    def solve(size):
        return fe.corner_crack(a=size, c=size, thickness=1, width=2, resolution="coarse")

    def energy(solution):
        """Of the whole plate: twice the half's, which is half the work of its load."""
        return (pulled(solution._field.mesh)[1] * solution._field.displacement).sum()

    middle = solve(0.7)
    from_k = np.trapezoid(middle.front**2 * (1 - 0.3**2), 0.7 * middle.angles)
    assert from_k == pytest.approx((energy(solve(0.705)) - energy(solve(0.695))) / 0.01, rel=0.01)


@pytest.mark.parametrize("aspect", [0.1, 0.97, 1, 10])
@pytest.mark.parametrize(("depth", "reach"), [(0.95, 0.95), (0.95, 0.02), (0.02, 0.95), (0.3, 0.3)])
def test_mesh_fills_the_block_at_the_limits(aspect, depth, reach):
    sides = [1 / reach, aspect / depth, 60]
    block = cracked_block(aspect, 1, sides[1], sides[0], sides[2], level=1)
    mesh = join(block.cells, block.tolerance)
    # Unit stress along each axis leaves no force on a node unless it is on one of that axis's two faces.
    body = Body(mesh, 0.3)
    forces = body.nodal_forces(np.eye(3)[:, :, None, None] * np.ones(body.gauss_points.shape[1:]))
    for axis, side in enumerate(sides):
        area, place = math.prod(sides) / side, mesh.points[:, axis] / side
        assert forces[place > 1 - 1e-9, axis].sum() == pytest.approx(area)
        assert np.abs(forces[np.abs(place - 0.5) < 0.5 - 1e-9, axis]).max() < 1e-9 * area


def test_a_mesh_too_large_for_memory_is_refused():
    with pytest.raises(InputError, match=r"^resolution: .*6000 elements"):
        Body(Mesh(np.zeros((1, 3)), np.zeros((6000, 20), int)), 0.3)
