"""Whole springs from their lower halves, and left-handed ones from right-handed ones."""

from dataclasses import replace

import numpy as np

from geometry.errors import MeshError
from geometry.mesh import Floats, Indices, Mesh, Twofold


def doubled(half: Mesh, azimuth: float, height: float) -> Mesh:
    """Join `half` to its copy, turned half a turn about the radial line at `azimuth` (radians) and `height`.

    The wire's last plane must map onto itself. Node sets named `lower...` gain an `upper...` twin;
    other sets and the regions cover both halves.
    """
    assert half.wire is not None
    wire, count = half.wire, len(half.points)
    axis = np.array([np.cos(azimuth), np.sin(azimuth), 0.0])
    centre = np.array([0.0, 0.0, height])
    rotation = 2 * np.outer(axis, axis) - np.eye(3)
    turned = (half.points - centre) @ rotation + centre

    seam = wire.planes[-1]
    opposite = _matching(turned[seam], half.points[seam])
    off_seam = np.ones(count, dtype=bool)
    off_seam[seam] = False
    copied = np.flatnonzero(off_seam)
    twin = np.empty(count, dtype=int)
    twin[copied] = count + np.arange(len(copied))
    twin[seam] = seam[opposite]

    planes = np.vstack([wire.planes, twin[wire.planes[-2::-1][:, opposite]]])
    whole_wire = replace(wire, planes=planes)
    blocks = half.cells[wire.cell_count :]

    def both(cells: Indices) -> Indices:
        swept, rest = cells[cells < wire.cell_count], cells[cells >= wire.cell_count] + wire.cell_count
        slices, within = np.divmod(swept, len(wire.section))
        mirrored = (whole_wire.slices - 1 - slices) * len(wire.section) + section_twin[within]
        return np.concatenate([swept, mirrored, rest, rest + len(blocks)])

    cell_of_centre = np.zeros(len(seam), dtype=int)
    cell_of_centre[wire.section[:, 4]] = np.arange(len(wire.section))
    section_twin = cell_of_centre[opposite[wire.section[:, 4]]]

    node_sets: dict[str, Indices] = {}
    for name, nodes in half.node_sets.items():
        if name.startswith("lower"):
            node_sets |= {name: nodes, name.replace("lower", "upper", 1): twin[nodes]}
        else:
            node_sets[name] = np.union1d(nodes, twin[nodes])
    return Mesh(
        points=np.vstack([half.points, turned[copied]]),
        cells=np.vstack([whole_wire.cells(), blocks, twin[blocks]]),
        regions={name: both(cells) for name, cells in half.regions.items()},
        node_sets=node_sets,
        wire=whole_wire,
        twofold=Twofold(half, rotation, np.concatenate([twin, copied])),
    )


def with_hand(mesh: Mesh, hand: str) -> Mesh:
    """A right-handed mesh as it is, or for `left` its mirror image in the XZ plane."""
    if hand == "right":
        return mesh
    flip = np.array([1.0, -1.0, 1.0])
    wire, twofold = mesh.wire, mesh.twofold
    if wire is not None:
        screw = wire.screw and replace(wire.screw, angle=-wire.screw.angle)
        wire = replace(wire, section=_turned_over(wire.section), screw=screw)
    if twofold is not None:
        rotation = twofold.rotation * np.outer(flip, flip)
        twofold = Twofold(with_hand(twofold.half, hand), rotation, twofold.partner)
    return replace(
        mesh, points=mesh.points * flip, cells=_turned_over(mesh.cells), wire=wire, twofold=twofold
    )


def _turned_over(cells: Indices) -> Indices:
    return cells.reshape(len(cells), -1, 3)[:, :, ::-1].reshape(cells.shape)


def _matching(points: Floats, among: Floats) -> Indices:
    distance = np.linalg.norm(points[:, None] - among, axis=2)
    if distance.min(axis=1).max() > 1e-6 * distance.max():
        raise MeshError("the middle section of the wire is not symmetric about the spring's two-fold axis")
    return distance.argmin(axis=1)
