"""Linear elasticity on a mesh: scikit-fem integrates, and SciPy's SuperLU solves.

Young's modulus is 1, since neither stress nor K depends on it: a "displacement" is E u, in MPa m.
Two-dimensional bodies are in plane stress and of unit thickness.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from striation.core.arrays import Floats, Mask
from striation.errors import InputError, import_extra
from striation.fe.mesh import Mesh

if TYPE_CHECKING:
    from skfem import CellBasis


_MOST_BRICKS = 5000  # their factors take up to about 3.5 GB


class Pressure(NamedTuple):
    """A pressure in MPa on the cell faces whose nodes are all in `surface`, as a function of (axes, ...)."""

    surface: Mask
    at: Callable[[Floats], Floats]


class Body:
    """An isotropic elastic body. Fields are (nodes, axes); tensors are (axes, axes, cells, Gauss points)."""

    def __init__(self, mesh: Mesh, poisson: float) -> None:
        if mesh.dimension == 3 and len(mesh.cells) > _MOST_BRICKS:
            raise InputError(
                f"resolution: this crack needs {len(mesh.cells)} elements, and the limit is {_MOST_BRICKS}; "
                "choose a coarser resolution, or a crack that is larger or rounder"
            )
        self.mesh = mesh
        self._shear = 1 / (2 * (1 + poisson))
        self._lame = 2 * self._shear * poisson / (1 - (mesh.dimension - 1) * poisson)
        self._skfem = import_extra("skfem", "fe")
        self._basis, self._spread = self._loose_basis()

    @property
    def gauss_points(self) -> Floats:
        """Coordinates, (axes, cells, Gauss points)."""
        return np.asarray(self._basis.global_coordinates())

    def solve(self, loads: list[Floats], held: Mask) -> list[Floats]:
        """The displacement under each field of nodal forces, with the `held` components at zero."""
        free = np.flatnonzero(~held.T.ravel())
        factors = _factorise(self._stiffness()[free][:, free])
        displacements = np.zeros((len(loads), held.size))
        for displacement, load in zip(displacements, loads, strict=True):
            displacement[free] = factors.solve(load.T.ravel()[free])
        return [displacement.reshape(held.T.shape).T for displacement in displacements]

    def gradient(self, field: Floats, basis: "CellBasis | None" = None) -> Floats:
        """d field[i] / d x[j] at the Gauss points."""
        return np.array([(basis or self._basis).interpolate(self._spread @ part).grad for part in field.T])

    def stress(self, gradient: Floats) -> Floats:
        """Hooke's law, from a displacement gradient."""
        return self._shear * (gradient + gradient.swapaxes(0, 1)) + self._lame * _isotropic(
            np.trace(gradient), self.mesh.dimension
        )

    def nodal_forces(self, stress: Floats) -> Floats:
        """The nodal forces that hold rows of a stress tensor in equilibrium, (nodes, rows)."""
        form = self._skfem.LinearForm(lambda v, w: (w.row * v.grad).sum(axis=0))
        return np.column_stack([self._spread.T @ form.assemble(self._basis, row=row) for row in stress])

    def load(self, pressure: Pressure) -> Floats:
        """The nodal forces of a pressure."""
        return np.sum([self._moments(basis, traction) for basis, traction in self._faces(pressure)], axis=0)

    def configurational_forces(self, first: Floats, second: Floats) -> Floats:
        """The energy released per unit movement of each node: the domain form of the J integral.

        Symmetric and bilinear in two displacements. Summed over a virtual crack extension it is the
        integral of K1 K2 / E' over the new crack area, so it keeps the sign that J alone would lose.
        """
        gradients = self.gradient(first), self.gradient(second)
        stresses = self.stress(gradients[0]), self.stress(gradients[1])
        work = sum(np.einsum("ik...,ij...->kj...", gradients[n], stresses[1 - n]) for n in (0, 1))
        energy = np.einsum("ij...,ij...->...", gradients[0], stresses[1])
        return self.nodal_forces((work - _isotropic(energy, self.mesh.dimension)) / 2)

    def configurational_load(self, displacement: Floats, pressure: Pressure) -> Floats:
        """The term that J gains where the virtual extension slides along a loaded surface."""
        terms = [
            self._moments(basis, np.einsum("i...,ij...->j...", traction, self.gradient(displacement, basis)))
            for basis, traction in self._faces(pressure)
        ]
        return -np.sum(terms, axis=0)

    def nodal_stress(self, displacement: Floats) -> Floats:
        """The least-squares continuous stress, (nodes, axes, axes)."""
        stress = self.stress(self.gradient(displacement))
        mass = _factorise(self._matrix(lambda u, v, _: u * v))
        return np.stack([mass.solve(self._moments(self._basis, row)) for row in stress], axis=1)

    def _moments(self, basis: "CellBasis", parts: Floats) -> Floats:
        """The integral of each part against each node's shape function, (nodes, parts)."""
        form = self._skfem.LinearForm(lambda v, w: w.part * v)
        return np.column_stack([self._spread.T @ form.assemble(basis, part=part) for part in parts])

    def _faces(self, pressure: Pressure) -> Iterator[tuple["CellBasis", Floats]]:
        """For each side of the reference cell: a basis on its loaded faces, and the traction there.

        scikit-fem has no facet basis for serendipity cells, so this is a cell basis with its Gauss points on
        the side. Nanson's formula turns its volume measure into area.
        """
        mesh, whole = self.mesh, self._basis
        points, weights = self._skfem.quadrature.get_quadrature(whole.mesh.brefdom, 5)
        for axis, side in itertools.product(range(mesh.dimension), (0, 1)):
            on_side = mesh.cells[:, mesh.reference_nodes[:, axis] == side]
            distinct_nodes = 1 + np.count_nonzero(np.diff(np.sort(on_side)), axis=1)
            has_area = distinct_nodes >= 3 * (mesh.dimension - 1)
            cells = np.flatnonzero(pressure.surface[on_side].all(axis=1) & has_area)
            if len(cells):
                rule = np.insert(points, axis, side, axis=0), weights
                basis = self._skfem.CellBasis(
                    whole.mesh, whole.elem, quadrature=rule, elements=cells, disable_doflocs=True
                )
                inward = (1 - 2 * side) * basis.mapping.invDF(basis.X, tind=basis.tind)[axis]
                yield basis, inward * pressure.at(np.asarray(basis.global_coordinates()))

    def _loose_basis(self) -> tuple["CellBasis", sparse.csr_array]:
        """A scalar basis on unconnected cells, and the matrix that spreads nodal values onto it.

        scikit-fem would give a collapsed edge a free node of its own, so the connections are made here.
        """
        skfem, mesh = self._skfem, self.mesh
        flat = mesh.dimension == 2
        shape, element = (skfem.MeshQuad1, skfem.ElementQuadS2) if flat else (skfem.MeshHex1, skfem.ElementHexS2)
        nodes = mesh.cells[:, mesh.node_order(element.doflocs)].T
        loose_nodes = np.arange(nodes.size).reshape(nodes.shape)
        loose = shape(np.ascontiguousarray(mesh.points[nodes.ravel()].T), loose_nodes, elem=element)
        basis = skfem.CellBasis(loose, element(), intorder=5, disable_doflocs=True)
        jacobian = basis.mapping.detDF(basis.X)
        if (jacobian * jacobian[:, :1] <= 0).any():
            raise InputError("crack: its proportions are too extreme for the finite element mesh")
        links = (np.ones(nodes.size), (basis.element_dofs.ravel(), nodes.ravel()))
        return basis, sparse.csr_array(links, shape=(basis.N, len(mesh.points)))

    def _matrix(self, integrand: Callable[..., Floats]) -> sparse.csr_array:
        loose = sparse.csr_array(self._skfem.BilinearForm(integrand).assemble(self._basis))
        return (self._spread.T @ loose @ self._spread).tocsr()

    def _stiffness(self) -> sparse.csr_array:
        # Built from scalar blocks: a vector basis would spend nine tenths of its time on zeros.
        axes = range(self.mesh.dimension)
        products = {}
        for i in axes:
            for j in axes[i:]:
                products[i, j] = self._matrix(lambda u, v, _, i=i, j=j: v.grad[i] * u.grad[j])
                products[j, i] = products[i, j].T
        laplacian = sum(products[i, i] for i in axes)
        blocks = [[self._lame * products[i, j] + self._shear * products[j, i] for j in axes] for i in axes]
        for i in axes:
            blocks[i][i] = blocks[i][i] + self._shear * laplacian
        return sparse.block_array(blocks, format="csr")


def _isotropic(scalar: Floats, dimension: int) -> Floats:
    return np.eye(dimension)[:, :, None, None] * scalar


def _factorise(matrix: sparse.csr_array) -> SuperLU:
    # The matrix is positive definite: pivoting would only spoil the fill-reducing order.
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
