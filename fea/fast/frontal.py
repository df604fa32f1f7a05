"""Multifrontal Cholesky factorisation: the sparse matrix is never formed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fea.fast.dense import divide, eliminate, filled
from fea.fast.elimination import Elimination, Front
from fea.fast.kernel import assembled
from fea.structure import Tie
from geometry.mesh import Floats

# A held unknown gets this diagonal, and this times its motion as its force: exact to the last digit.
RIGID = 2.0**200

# Once glibc has been given back a block this large, it keeps smaller ones instead of paging them in anew.
np.empty(4_000_000)


@dataclass(frozen=True, eq=False)
class Factors:
    """K = L diag(I, root) L', over the unknowns in the order of elimination."""

    steps: list[tuple[Front, Floats, Floats]]
    root: Floats  # the stiffness seen from the anchor

    def forward(self, values: Floats) -> None:
        for front, lower, coupling in self.steps:
            if values[front.inner].any():
                values[front.inner] = divide(lower, values[front.inner])
                values[front.outer] -= coupling @ values[front.inner]

    def backward(self, values: Floats) -> None:
        for front, lower, coupling in reversed(self.steps):
            rest = values[front.inner] - coupling.T @ values[front.outer]
            values[front.inner] = divide(lower, rest, transposed=True)


def factorise(
    order: Elimination,
    stiffness: Callable[[Front], Floats],
    held: np.ndarray,
    run: Floats | None,
    springs: Sequence[Tie] = (),
) -> Factors:
    """`stiffness` gives the entries of a front's cells; `held` marks unknowns in the order of elimination.

    Each of `springs` adds the square of its coefficients, to the first front that has all its nodes.
    """
    steps, springs = [], list(springs)
    left: dict[int, Floats] = {}
    shapes = [(3 * len(front.nodes), front.inner.stop - front.inner.start) for front in order.fronts]
    # One allocation gets huge pages from the system; the page faults of many cost a fifth of the time.
    ends = np.cumsum([size * inner for size, inner in shapes])
    storage = np.split(np.empty(ends[-1]), ends)
    for number, (front, (size, inner)) in enumerate(zip(order.fronts, shapes, strict=True)):
        if len(front.index):
            matrix = assembled(front.index, stiffness(front), len(front.nodes))
        else:
            matrix = np.zeros((size, size), order="F")
        if front.run is not None and run is not None:
            _add(matrix, run, front.run, whole=True)
        for child, stretches in front.children.items():
            _add(matrix, left.pop(child), stretches)
        for spring in [spring for spring in springs if np.isin(spring.nodes, front.nodes).all()]:
            springs.remove(spring)
            row = ((front.nodes[:, None] == spring.nodes) @ spring.coefficients).ravel()
            matrix += np.outer(row, row)
        if not inner:
            left[number] = matrix
            continue
        _stiffen(matrix, held[front.inner])
        pivots, coupling = (part.reshape(inner, -1).T for part in np.split(storage[number], [inner**2]))
        pivots[:], coupling[:] = matrix[:inner, :inner], matrix[inner:, :inner]
        lower, coupling, left[number] = eliminate(pivots, coupling, matrix[inner:, inner:])
        steps.append((front, lower, coupling))
    (root,) = left.values()
    _stiffen(root, held[-len(root) :])
    return Factors(steps, filled(root))


def _add(matrix: Floats, update: Floats, stretches: list[tuple[slice, slice]], whole: bool = False) -> None:
    """A child's unknowns keep their order, so that its lower triangle is enough; a run's need not."""
    for k, (source_columns, columns) in enumerate(stretches):
        for source_rows, rows in stretches[0 if whole else k :]:
            block = matrix[rows, columns]
            block += update[source_rows, source_columns]


def _stiffen(matrix: Floats, held: np.ndarray) -> None:
    where = np.flatnonzero(held)
    matrix[where, where] = RIGID
