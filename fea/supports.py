"""Ways to hold, tie and load a mesh. Each returns a new problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from fea.problem import Material, Problem
from fea.shapes import gauss, parabolas, tabulate
from geometry.mesh import Floats, Indices, Mesh


@dataclass(frozen=True, eq=False)
class Patch:
    """Nodes whose weighted sum is the mean over a piece of surface."""

    nodes: Indices
    weights: Floats  # they add up to 1

    def mean(self, values: Floats) -> Floats:
        return self.weights @ values[self.nodes]


def unloaded(mesh: Mesh, material: Material) -> Problem:
    shape = mesh.points.shape
    nothing = csr_array((0, mesh.points.size))
    return Problem(
        mesh, material, np.zeros(shape, bool), np.zeros(shape), nothing, np.zeros(0), np.zeros(shape)
    )


def hold(
    problem: Problem, nodes: Indices, motion: ArrayLike = 0.0, axes: Sequence[int] | None = None
) -> Problem:
    """Prescribe the displacement of `nodes` along `axes`, by default all."""
    held, moved = problem.held.copy(), problem.motion.copy()
    where = np.ix_(nodes, np.arange(held.shape[1]) if axes is None else np.array(axes))
    held[where], moved[where] = True, motion
    return replace(problem, held=held, motion=moved)


def constrain(problem: Problem, rows: Sequence[tuple[Indices, Floats, float]]) -> Problem:
    """Add equations `sum(coefficients * displacement[nodes]) = offset`, as (nodes, coefficients, offset)."""
    if not rows:
        return problem
    dim = problem.held.shape[1]
    columns = [(dim * nodes[:, None] + np.arange(dim)).ravel() for nodes, _, _ in rows]
    numbers = np.repeat(np.arange(len(rows)), [len(c) for c in columns])
    values = np.concatenate([coefficients.ravel() for _, coefficients, _ in rows])
    added = csr_array((values, (numbers, np.concatenate(columns))), shape=(len(rows), problem.held.size))
    added.eliminate_zeros()
    return replace(
        problem,
        constraints=csr_array(vstack([problem.constraints, added])),
        offsets=np.concatenate([problem.offsets, [offset for _, _, offset in rows]]),
    )


def move_remotely(problem: Problem, patch: Patch, motion: Floats) -> Problem:
    """Prescribe a patch's mean displacement. It stays free to turn and to deform."""
    rows = [
        (patch.nodes, np.outer(patch.weights, axis), float(axis @ motion)) for axis in np.eye(len(motion))
    ]
    return constrain(problem, rows)


def stop_spin(problem: Problem, patch: Patch, axis: Floats) -> Problem:
    """Keep a patch from turning about `axis`, in the mean."""
    arms = problem.mesh.points[patch.nodes] - patch.mean(problem.mesh.points)
    return constrain(problem, [(patch.nodes, patch.weights[:, None] * np.cross(axis, arms), 0.0)])


def tie(problem: Problem, pairs: Sequence[tuple[Patch, Patch]], normal: Floats) -> Problem:
    """Make each pair of patches move together along `normal`, in the mean. They may slide."""
    rows = [
        (np.concatenate([a.nodes, b.nodes]), np.outer(np.concatenate([a.weights, -b.weights]), normal), 0.0)
        for a, b in pairs
    ]
    return constrain(problem, rows)


def load_remotely(problem: Problem, patch: Patch, force: ArrayLike) -> Problem:
    """Spread a force evenly over a patch."""
    forces = problem.forces.copy()
    forces[patch.nodes] += np.outer(patch.weights, np.asarray(force, dtype=float))
    return replace(problem, forces=forces)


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
    points = np.einsum("sya,sajbk,xb->syjxk", lengthwise, mesh.points[faces], crosswise, optimize=True)
    slopes = np.einsum(
        "sya,sajbk,xb->syjxk", lengthwise, mesh.points[faces], parabolas(np.array(x), 1), optimize=True
    )
    chords = np.linalg.norm(np.diff(mesh.points[planes[:, ::2]].mean(axis=2), axis=1), axis=2)
    # Areas as seen along the axis, so that the pressure does not depend on the surface's slope.
    areas = density(points) * np.linalg.norm(slopes[..., :2], axis=-1) * across
    weights = np.einsum(
        "sy,sya,syjx,xb->sajb", length * chords * along, lengthwise, areas, crosswise, optimize=True
    )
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
