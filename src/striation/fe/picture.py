"""The picture of a mesh and its stress along the load."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from striation.core.arrays import Floats, Integers
from striation.fe.mesh import Mesh, faces

_OUTLINE = [0, 4, 1, 5, 2, 6, 3, 7]
_TRIANGLES = [(0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 6), (4, 6, 7)]


def draw(
    mesh: Mesh, stress: Floats, focus: tuple[float, float], curve: tuple[Floats, Floats, str, str] | None
) -> Figure:
    """The cracked face and a close view of it; for a solid, a close view of the crack plane as well."""
    points, solid = mesh.points * 1e3, mesh.dimension == 3
    figure = Figure(figsize=(3.2 * (2 + solid + (curve is not None)), 3.6), layout="constrained")
    ratios = [0.6, 1] + [1] * (solid + (curve is not None))
    whole, close, *others = figure.subplots(1, len(ratios), width_ratios=ratios)
    # The stress at a crack tip is unbounded, and would leave the rest all one colour.
    limit = np.percentile(np.abs(stress), 99) or 1.0

    def plane(axis: int) -> Integers:
        return faces(mesh.cells, (np.abs(points[:, axis]) < 1e-11 * np.ptp(points))[mesh.cells])

    face = plane(1) if solid else mesh.cells
    colours = _paint(whole, points[:, [0, -1]], face, stress, limit)
    whole.set(title="mesh", ylabel="along the load, mm")
    _paint(close, points[:, [0, -1]], face, stress, limit)
    start, span = focus[0] * 1e3, min(2e3 * focus[1], points[:, 0].max() - focus[0] * 1e3)
    bottom = -span / 2 if points[:, -1].min() < 0 else 0
    close.set(title="close view", xlim=(start - bool(start) * span / 10, start + span), ylim=(bottom, bottom + span))
    if solid:
        _paint(others[0], points[:, :2], plane(2), stress, limit)
        depth = min(2e3 * focus[1], points[:, 1].max())
        others[0].set(title="crack plane", xlim=(start, start + span), ylim=(depth, 0), ylabel="depth, mm")
    figure.colorbar(colours, ax=others[0] if solid else close, label="stress along the load, MPa", extend="both")
    if curve is not None:
        others[-1].plot(*curve[:2], marker=".")
        others[-1].set(xlabel=curve[2], ylabel=curve[3])
        others[-1].grid(alpha=0.3)
    return figure


def _paint(axes: Axes, points: Floats, cells: Integers, stress: Floats, limit: float) -> ScalarMappable:
    triangles = Triangulation(points[:, 0], points[:, 1], cells[:, _TRIANGLES].reshape(-1, 3))
    colours = axes.tripcolor(
        triangles, stress, shading="gouraud", cmap="RdBu_r", vmin=-limit, vmax=limit, rasterized=True
    )
    axes.add_collection(PolyCollection(list(points[cells[:, _OUTLINE]]), fc="none", ec="0.2", lw=0.2))
    axes.set(aspect="equal", xlabel="across, mm")
    return colours
