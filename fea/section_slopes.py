"""Derivatives across a wire, as matrices that act on the values at one section's nodes."""

from functools import lru_cache

import numpy as np

from geometry.mesh import Floats, Indices, Wire


def section_slopes(points: Floats, wire: Wire) -> Floats:
    """(nodes, 2 * nodes): the slopes at every node in one direction, then in another.

    On a rim the first direction follows the surface.
    """
    plane = points[wire.planes[wire.slices]]
    edges = plane[wire.section[0, [2, 6]]] - plane[wire.section[0, 0]]
    # In the first cell's own axes, all sections of one kind have the same coordinates.
    flat = ((plane - plane[0]) @ np.linalg.solve(edges @ edges.T, edges).T).round(9) + 0.0
    rim = () if wire.rim is None else tuple(wire.rim.tolist())
    return _slopes(tuple(flat.ravel().tolist()), tuple(wire.section.ravel().tolist()), rim)


@lru_cache(32)
def _slopes(coordinates: tuple[float, ...], cells: tuple[int, ...], rim: tuple[int, ...]) -> Floats:
    flat = np.reshape(coordinates, (-1, 2))
    (x, column), (y, row) = (np.unique(c.round(6), return_inverse=True) for c in flat.T)
    if not rim and len(x) * len(y) == len(flat):
        # A rectangle's peak is in the middle of a side, where one cell's parabola is too stiff a curve.
        along_x = _wide_slopes(x)[np.ix_(column, column)] * (row[:, None] == row)
        along_y = _wide_slopes(y)[np.ix_(row, row)] * (column[:, None] == column)
        return np.vstack([along_x, along_y]).T
    slopes = _patch_slopes(flat, np.reshape(cells, (-1, 9)))
    if rim:
        # Likewise round a rim: five nodes give its slope, in place of one cell's three.
        slopes[1, rim] = np.einsum("ra,arn->rn", flat[rim, :] - flat.mean(axis=0), slopes[:, rim])
        slopes[0, rim] = 0
        for step, weight in ((-2, 1), (-1, -8), (1, 8), (2, -1)):
            slopes[0, rim, np.roll(rim, -step)] = weight
    return slopes.reshape(-1, len(flat)).T


def _patch_slopes(flat: Floats, cells: Indices) -> Floats:
    """(2, nodes, nodes): of the quadratic that best fits the nodes of the cells round each node."""
    slopes = np.zeros((2, len(flat), len(flat)))
    for node, point in enumerate(flat):
        patch = np.unique(cells[(cells == node).any(axis=1)])
        x, y = (flat[patch] - point).T
        slopes[:, node, patch] = np.linalg.pinv(np.column_stack([x, y, x * x, x * y, y * y, x**0]))[:2]
    return slopes


def _wide_slopes(x: Floats) -> Floats:
    """The slope at each of the points `x` of the quartic through the nearest five."""
    order = min(5, len(x))
    nearest = np.clip(np.arange(len(x)) - 2, 0, len(x) - order)[:, None] + np.arange(order)
    weights = np.linalg.inv((x[nearest] - x[:, None])[:, :, None] ** np.arange(order))[:, 1]
    slopes = np.zeros((len(x), len(x)))
    np.put_along_axis(slopes, nearest, weights, axis=1)
    return slopes
