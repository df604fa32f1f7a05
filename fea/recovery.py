"""Stress at the nodes, from the displacement."""

import numpy as np

from fea.continuum import along_cell_axes, cauchy, dot, hooke, inverse_jacobian
from fea.problem import Material
from fea.shapes import NODES, gauss, tabulate
from geometry.mesh import Floats, Indices, Mesh

VOIGT = ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])
_CELLS_AT_ONCE = 256  # stays in the processor's cache


def nodal_stress(mesh: Mesh, material: Material, displacement: Floats, large: bool, half: bool) -> Floats:
    """(nodes, 6), or with `half` only the lower half's. Cells that share a node are averaged."""
    dim, wire = mesh.points.shape[1], mesh.wire
    part = mesh.twofold.half if half and mesh.twofold else mesh
    count = len(part.points)

    def sampled(cells: Indices, axes: tuple[tuple[float, ...], ...]) -> Floats:
        """(6, points, cells)"""
        slopes = tabulate(axes)[1]
        stress = np.zeros((6, slopes.shape[1], len(cells)))
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            some = np.s_[start : start + _CELLS_AT_ONCE]
            inverse, _ = inverse_jacobian(mesh.points, cells[some], slopes)
            H = dot(along_cell_axes(displacement, cells[some], slopes), inverse)
            tensor = cauchy(material, H) if large else hooke(material, H)
            for k, (i, j) in enumerate(zip(*VOIGT, strict=True)):
                if j < dim:
                    stress[k, :, some] = tensor[i, j]
        return stress

    total, shares = np.zeros((count, 6)), np.zeros(count)
    blocks = part.cells[0 if part.wire is None else part.wire.cell_count :]
    if len(blocks):
        nodes = blocks.T.ravel()
        total += np.array([np.bincount(nodes, s.ravel(), count) for s in sampled(blocks, (NODES,) * dim)]).T
        shares += np.bincount(nodes, minlength=count)
    if wire is not None and part.wire is not None:
        slices = min(part.wire.slices + 1, wire.slices)  # one more, to interpolate across the middle
        stress = sampled(mesh.cells[: slices * len(wire.section)], (NODES, NODES, gauss(2)[0]))
        planes = wire.planes[: 2 * slices + 1]
        own = len(part.wire.planes)
        at_planes = _along_wire(mesh.points[planes].mean(axis=1), _at_stations(stress, wire.section))
        total[planes[:own]] += at_planes[:own]
        shares[planes[:own]] += 1
    return total / shares[:, None]


def _at_stations(stress: Floats, section: Indices) -> Floats:
    """(stations, section nodes, 6): the mean of the cells round each line of nodes."""
    mean = (np.arange(section.max() + 1)[:, None] == section.T.ravel()).astype(float)
    mean /= mean.sum(axis=1, keepdims=True)
    by_station = stress.reshape(6, 2, 9, -1, len(section)).transpose(3, 1, 2, 4, 0)
    return mean @ by_station.reshape(-1, section.size, 6)


def _along_wire(centres: Floats, stress: Floats) -> Floats:
    """From the stations to the planes of nodes, by a cubic through the nearest four.

    At a slice's two Gauss stations the stress is far more accurate than at its nodes.
    """
    planes = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(centres, axis=0), axis=1))])
    stations = (planes[:-1:2, None] + np.diff(planes[::2])[:, None] * gauss(2)[0]).ravel()
    order = min(4, len(stations))
    nearest = np.clip(np.arange(len(planes)) - 2, 0, len(stations) - order)[:, None] + np.arange(order)
    x, result = stations[nearest], np.zeros((len(planes), *stress.shape[1:]))
    for k in range(order):
        others = np.delete(x, k, axis=1)
        weight = np.prod((planes[:, None] - others) / (x[:, [k]] - others), axis=1)
        result += weight[:, None, None] * stress[nearest[:, k]]
    return result


def voigt_turn(rotation: Floats) -> Floats:
    """(6, 6): takes rows of stresses S to R S R'."""
    i, j = VOIGT
    direct = rotation[i][:, i] * rotation[j][:, j]
    crossed = rotation[i][:, j] * rotation[j][:, i]
    return (direct + crossed * (np.arange(6) >= 3)).T
