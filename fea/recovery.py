"""Stress at the nodes, from the displacement."""

import numpy as np
from scipy.sparse import csr_array

from fea.continuum import adjugate, along_cell_axes, cauchy, dot, hooke, inverse_jacobian
from fea.problem import Material, Problem
from fea.shapes import NODES, gauss, tabulate
from geometry.mesh import Floats, Indices, Wire

VOIGT = ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])
_TENSOR = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
_SLICES_AT_ONCE = 24  # stays in the processor's cache


def nodal_stress(problem: Problem, displacement: Floats, large: bool, half: bool) -> Floats:
    """(nodes, 6), or with `half` only the lower half's. Cells that share a node are averaged."""
    mesh, material = problem.mesh, problem.material
    dim, wire = mesh.points.shape[1], mesh.wire
    part = mesh.twofold.half if half and mesh.twofold else mesh
    count = len(part.points)
    total, shares = np.zeros((count, 6)), np.zeros(count)

    blocks = part.cells[0 if part.wire is None else part.wire.cell_count :]
    if len(blocks):
        slopes, nodes = tabulate((NODES,) * dim)[1], blocks.T.ravel()
        H = dot(
            along_cell_axes(displacement, blocks, slopes), inverse_jacobian(mesh.points, blocks, slopes)[0]
        )
        total += np.array([np.bincount(nodes, s.ravel(), count) for s in _stress(material, H, large)]).T
        shares += np.bincount(nodes, minlength=count)
    if wire is not None and part.wire is not None:
        own = part.wire.planes
        planes = wire.planes[: len(own) + 2]  # one slice more, to interpolate across the middle
        slopes, mean = _section_operators(mesh.points, wire)
        stations = []
        for start in range(0, len(planes) - 1, 2 * _SLICES_AT_ONCE):
            some = planes[start : start + 2 * _SLICES_AT_ONCE + 1]
            inverse, determinant = adjugate(_at_stations(mesh.points[some], slopes))
            H = dot(_at_stations(displacement[some], slopes), inverse) / determinant
            stations.append(_stress(material, H, large) @ mean)
        at_planes = _along_wire(mesh.points[planes].mean(axis=1), np.hstack(stations).transpose(1, 2, 0))
        total[own] += at_planes[: len(own)]
        shares[own] += 1
        if wire.rim is not None:
            rims = own[:, wire.rim]
            freed = _without_traction(total[rims], mesh.points[rims] + large * displacement[rims], material)
            free = ~_pressed(problem, wire.planes[:, wire.rim])[rims]
            total[rims[free]] = freed[free]
    return total / shares[:, None]


def _pressed(problem: Problem, surface: Indices) -> np.ndarray:
    """Marks the nodes that are held, or that a tie or a load presses on from outside."""
    inside = np.ones(problem.held.shape)
    inside[surface] = 0
    pressed = problem.held | (problem.forces != 0) & ~(problem.forces * inside).any()
    ties = np.flatnonzero(abs(problem.constraints) @ inside.ravel() == 0)
    pressed.ravel()[problem.constraints[ties].indices] = True
    return pressed.any(axis=1)


def _without_traction(stress: Floats, rims: Floats, material: Material) -> Floats:
    """The plane stress that has the same strains in the surface. Arrays are (planes, rim nodes, ...).

    A free surface carries no traction, and the strains across it are the least accurate ones.
    """
    around = np.roll(rims, -1, axis=1) - np.roll(rims, 1, axis=1)
    axis = np.cross(rims - rims[:, :1], around).sum(axis=1)
    n = np.cross(around, axis[:, None])
    n /= np.linalg.norm(n, axis=2, keepdims=True)
    traction = np.einsum("prij,prj->pri", stress[..., _TENSOR], n)
    pressure = (traction * n).sum(axis=2, keepdims=True)
    (i, j), nu = VOIGT, material.poisson_ratio
    across = n[..., i] * n[..., j]
    in_surface = stress - traction[..., i] * n[..., j] - n[..., i] * traction[..., j] + pressure * across
    return in_surface - nu / (1 - nu) * pressure * (np.equal(i, j) - across)


def _stress(material: Material, H: Floats, large: bool) -> Floats:
    tensor = cauchy(material, H) if large else hooke(material, H)
    if len(H) == 2:
        tensor = np.pad(tensor, [(0, 1), (0, 1), (0, 0), (0, 0)])
    return tensor[VOIGT]


def _section_operators(points: Floats, wire: Wire) -> tuple[Floats, Floats]:
    """Where stress is sampled in a section: (3, nodes, samples) gives two slopes and the value there,
    and (samples, nodes) averages the samples.
    """
    plane = points[wire.planes[wire.slices]]
    edges = plane[wire.section[0, [2, 6]]] - plane[wire.section[0, 0]]
    flat = (plane - plane[0]) @ np.linalg.pinv(edges)
    (x, column), (y, row) = (np.unique(c.round(6), return_inverse=True) for c in flat.T)
    if len(x) * len(y) == len(plane):
        # A rectangle's peak is in the middle of a side, where one cell's parabola is too stiff a curve.
        along_x = _wide_slopes(x)[np.ix_(column, column)] * (row[:, None] == row)
        along_y = _wide_slopes(y)[np.ix_(row, row)] * (column[:, None] == column)
        return np.array([along_x.T, along_y.T, np.eye(len(plane))]), np.eye(len(plane))
    values, slopes = tabulate((NODES, NODES))
    picks = (np.arange(len(plane))[:, None, None] == wire.section).astype(float)
    operators = np.array([(picks @ table.T).reshape(len(plane), -1) for table in (*slopes, values)])
    if wire.rim is not None:
        # Likewise round a rim: five nodes give its slope, in place of one cell's three.
        around = np.zeros((len(plane), len(plane)))
        for step, weight in ((-2, 1), (-1, -8), (1, 8), (2, -1)):
            around[np.roll(wire.rim, -step), wire.rim] = weight
        for slope in operators[:2]:
            on_rim = np.abs(np.delete(slope, wire.rim, axis=0)).sum(axis=0) < 1e-9
            slope[:, on_rim] = around @ operators[2][:, on_rim]
    return operators, operators[2].T / operators[2].sum(axis=1)


def _wide_slopes(x: Floats) -> Floats:
    """The slope at each of the points `x` of the quartic through the nearest five."""
    order = min(5, len(x))
    nearest = np.clip(np.arange(len(x)) - 2, 0, len(x) - order)[:, None] + np.arange(order)
    weights = np.linalg.inv((x[nearest] - x[:, None])[:, :, None] ** np.arange(order))[:, 1]
    slopes = np.zeros((len(x), len(x)))
    np.put_along_axis(slopes, nearest, weights, axis=1)
    return slopes


def _at_stations(values: Floats, operators: Floats) -> Floats:
    """(3, 3, stations, samples): the derivatives across and along the wire of values (planes, nodes, 3)."""
    x = np.array(gauss(2)[0])[:, None, None, None]
    start, middle, end = (values[k::2][: len(values) // 2].transpose(2, 0, 1) for k in range(3))
    slope, bow = end - start, 4 * middle - 2 * (start + end)
    value, along = (
        np.moveaxis(v, 0, 2).reshape(3, -1, values.shape[1])
        for v in (start + x * slope + x * (1 - x) * bow, slope + (1 - 2 * x) * bow)
    )
    return np.stack([value @ operators[0], value @ operators[1], along @ operators[2]], axis=1)


def _along_wire(centres: Floats, stress: Floats) -> Floats:
    """From the stations to the planes of nodes, by a cubic through the nearest four.

    At a slice's two Gauss stations the stress is far more accurate than at its nodes.
    """
    planes = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(centres, axis=0), axis=1))])
    stations = (planes[:-1:2, None] + np.diff(planes[::2])[:, None] * gauss(2)[0]).ravel()
    order = min(4, len(stations))
    nearest = np.clip(np.arange(len(planes)) - 2, 0, len(stations) - order)[:, None] + np.arange(order)
    weights = np.linalg.inv((stations[nearest] - planes[:, None])[:, :, None] ** np.arange(order))[:, 0]
    starts = order * np.arange(len(planes) + 1)
    matrix = csr_array((weights.ravel(), nearest.ravel(), starts), shape=(len(planes), len(stations)))
    return (matrix @ stress.reshape(len(stations), -1)).reshape(len(planes), -1, 6)


def voigt_turn(rotation: Floats) -> Floats:
    """(6, 6): takes rows of stresses S to R S R'."""
    i, j = VOIGT
    direct = rotation[i][:, i] * rotation[j][:, j]
    crossed = rotation[i][:, j] * rotation[j][:, i]
    return (direct + crossed * (np.arange(6) >= 3)).T
