"""Pieces of surface whose mean movement can be tied."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fea.shapes import gauss, parabolas, tabulate
from fea.structure import Tie
from geometry.mesh import Floats, Indices, Mesh


@dataclass(frozen=True, eq=False)
class Patch:
    """Nodes whose weighted sum is the mean over a piece of surface."""

    nodes: Indices
    weights: Floats  # they add up to 1

    def mean(self, values: Floats) -> Floats:
        return self.weights @ values[self.nodes]


class Brace(Tie):
    """A tie on one section of a wire that is always zero, so that a solver may also take it for a spring."""


class Tether(Brace):
    """It holds a part that has play until contact does. A linear solution takes it for rigid."""


def touching(a: Patch, b: Patch, normal: Floats) -> Tie:
    """The gap between two patches, in the mean, along the `normal` from `a` to `b`. They may slide."""
    return Tie(np.concatenate([a.nodes, b.nodes]), np.outer(np.concatenate([-a.weights, b.weights]), normal))


def spin(mesh: Mesh, patch: Patch, axis: Floats) -> Tie:
    """A patch's mean turning about `axis`."""
    arms = mesh.points[patch.nodes] - patch.mean(mesh.points)
    return Tie(patch.nodes, patch.weights[:, None] * np.cross(axis, arms))


def section_patch(mesh: Mesh, plane: int) -> Patch:
    """One whole cross-section of the wire."""
    assert mesh.wire is not None
    faces = mesh.wire.planes[plane][mesh.wire.section]
    return patch_of(faces, surface_integrals(mesh, faces))


def strip_patch(mesh: Mesh, covered: Floats, on_top: bool, density: Callable[[Floats], Floats]) -> Patch:
    """On the top or the underside of round wire. `covered` (slices, 2): its share of each, from and to."""
    wire = mesh.wire
    assert wire is not None and wire.rim is not None
    rim = wire.rim if wire.rim[0] in wire.section[:, [0, 2, 6, 8]] else np.roll(wire.rim, 1)
    sides = rim[(np.arange(0, len(rim), 2)[:, None] + np.arange(3)) % len(rim)]
    slices = np.flatnonzero(covered[:, 1] > covered[:, 0])
    planes = wire.planes[2 * slices[:, None] + np.arange(3)]
    heights = mesh.points[planes[0, 1, sides], 2]
    sides = sides[(heights[:, 1] > heights.mean()) == on_top]
    faces = planes[:, :, sides]  # (slices, along, sides, across)

    x, across = gauss(12)
    y, along = gauss(2)
    start, length = covered[slices, :1], np.diff(covered[slices])
    lengthwise, crosswise = parabolas(start + length * y), parabolas(np.array(x))
    rims = np.einsum("sya,sajbk->syjbk", lengthwise, mesh.points[faces])
    points, slopes = crosswise @ rims, parabolas(np.array(x), 1) @ rims
    chords = np.linalg.norm(np.diff(mesh.points[planes[:, ::2]].mean(axis=2), axis=1), axis=2)
    # Areas as seen along the axis, so that the pressure does not depend on the surface's slope.
    areas = density(points) * np.linalg.norm(slopes[..., :2], axis=-1) * across
    weights = np.einsum("sy,sya,syjb->sajb", length * chords * along, lengthwise, areas @ crosswise)
    return patch_of(faces, weights)


def surface_integrals(
    mesh: Mesh, faces: Indices, density: Callable[[Floats], Floats] | None = None, order: int = 3
) -> Floats:
    """Each face's shape functions, times `density` of the position, integrated over that face.

    Faces have 9 nodes in tensor order or, on a plane mesh, 3.
    """
    dim = mesh.points.shape[1]
    x, w = gauss(order)
    values, slopes = tabulate((x, x))
    if dim == 2:
        faces = np.tile(faces, 3)  # an edge is a face of unit thickness
    corners = mesh.points[faces]
    along = slopes[:, None] @ corners  # (2, faces, points, dim)
    areas = np.linalg.norm(np.cross(*along) if dim == 3 else along[0], axis=-1) * np.outer(w, w).ravel()
    integrals = (areas if density is None else areas * density(values @ corners)) @ values
    return integrals if dim == 3 else integrals.reshape(-1, 3, 3).sum(axis=1)


def patch_of(nodes: Indices, weights: Floats) -> Patch:
    """A patch from weights of any scale, in which a node may occur several times."""
    distinct, where = np.unique(nodes, return_inverse=True)
    summed = np.bincount(where.ravel(), weights.ravel())
    return Patch(distinct, summed / summed.sum())
