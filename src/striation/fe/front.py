"""K along an elliptical front, from the configurational forces about it."""

import numpy as np

from striation.core.arrays import Floats


def energy_release(work: Floats, node_angles: Floats, front_angles: Floats, a: float, c: float) -> Floats:
    """The energy released per unit area at each of `front_angles`, taken as linear between them.

    `work` is each node's configurational force along its virtual extension. Weighting it by one hat
    function after another gives as many J integrals as there are unknowns.
    """
    points, weights = np.polynomial.legendre.leggauss(6)
    spans = np.diff(front_angles)[:, None] / 2
    angles = (front_angles[:-1, None] + spans * (1 + points)).ravel()
    lengths = (spans * weights).ravel() * np.hypot(c * np.sin(angles), a * np.cos(angles))
    hats = _hats(angles, front_angles)
    return np.linalg.solve((hats * lengths) @ hats.T, _hats(node_angles, front_angles) @ work).astype(float)


def _hats(angles: Floats, knots: Floats) -> Floats:
    return np.array([np.interp(angles, knots, peak) for peak in np.eye(len(knots))])
