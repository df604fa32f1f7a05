"""A half turn that maps a structure onto itself, found out and used.

Any load on such a structure is a symmetric one plus an antisymmetric one, and the factors of the lower half
solve for both. That holds at rest, and about any displacement that is itself symmetric but for a shift.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from fea.body import Tangent
from fea.continuum import Lag, dot, hooke
from fea.fast import kernel
from fea.fast.frontal_body import Family, FrontalBody, FrontalTangent
from fea.patches import Brace
from fea.recovery import nodal_stress, voigt_turn
from fea.structure import Structure
from geometry.mesh import Floats, Indices, Twofold

_ROUNDING = 1e-9  # of a field's largest value: a smaller part of the other kind is taken for none
_SIGNS = (1, -1)  # of the symmetric and the antisymmetric family


class FastBody:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._halves = _halves(structure)

    def tangent(self, displacement: Floats | None = None, lag: Lag | None = None) -> Tangent:
        if displacement is not None and not displacement.any():
            displacement = None
        if halves := self._halves_for(displacement, lag):
            lower = None if displacement is None else displacement[: halves.count]
            return _HalvedTangent(self.structure, halves, halves.body.tangent(lower, halves.of_lag(lag)))
        return _WholeTangent(self.structure, self._whole.tangent(displacement, lag))

    def forces(self, displacement: Floats, lag: Lag | None = None) -> Floats:
        if halves := self._halves_for(displacement, lag):
            return halves.joined(halves.body.forces(displacement[: halves.count], halves.of_lag(lag)), 1)
        return self._whole.forces(displacement, lag)

    def geometric_stiffness(self, displacement: Floats) -> Callable[[Floats], Floats]:
        """The forces with which the linear stresses of `displacement` alone resist a further one."""
        halves, points = self._halves_for(displacement), self.points(displacement)
        S = hooke(self.structure.material, points.gradient(displacement))

        def times(change: Floats, sign: int = 1) -> Floats:
            return points.forces(dot(points.gradient(change), S), sign)

        return times if halves is None else lambda change: np.add(*map(times, halves.split(change), _SIGNS))

    def points(self, like: Floats) -> "Points":
        """For displacements that have the symmetry of this one."""
        halves = self._halves_for(like)
        return Points(halves.body if halves else self._whole, halves)

    def as_symmetric(self, residual: Floats, displacement: Floats) -> Floats:
        """That of a symmetric displacement, without the rounding that would cost a second solve."""
        halves = self._halves_for(displacement)
        return halves.whole(halves.split(residual)[0], 1) if halves else residual

    def inertia(self, acceleration: Floats) -> Floats:
        return kernel.inertia(self.structure.mesh, self._masses, acceleration)

    def energy(self, displacement: Floats, large: bool) -> float:
        if halves := self._halves_for(displacement):
            return 2 * halves.body.energy(displacement[: halves.count], large)
        if self._halves and not large:
            return 2 * sum(self._halves.body.energy(part, large) for part in self._halves.split(displacement))
        return self._whole.energy(displacement, large)

    def stress(self, displacement: Floats, large: bool) -> tuple[Floats, bool]:
        halves = self._halves_for(displacement)
        stress = nodal_stress(self.structure, displacement, large, half=halves is not None)
        if halves is None:
            return stress, False
        return np.vstack([stress, stress[halves.sources] @ voigt_turn(halves.twofold.rotation)]), True

    def _halves_for(self, displacement: Floats | None, lag: Lag | None = None) -> "_Halves | None":
        fields = [] if displacement is None else [displacement] if lag is None else [displacement, lag.age]
        return self._halves if self._halves and all(map(self._halves.is_symmetric, fields)) else None

    @cached_property
    def _whole(self) -> FrontalBody:
        structure = self.structure
        families, braces = (Family(_dense(structure)),), _braces(structure, len(structure.held))
        return FrontalBody(structure.mesh, structure.material, structure.held, families, braces)

    @cached_property
    def _masses(self) -> Floats:
        return kernel.point_masses(self.structure.mesh, self.structure.material.density)


@dataclass(frozen=True, eq=False)
class Points:
    """The integration points of the whole mesh, or of its lower half."""

    body: FrontalBody
    halves: "_Halves | None"

    def gradient(self, displacement: Floats) -> Floats:
        return self.body.gradient(displacement[: len(self.body.held)])

    def forces(self, first_piola: Floats, sign: int = 1) -> Floats:
        forces = self.body.nodal_forces(first_piola)
        return self.halves.joined(forces, sign) if self.halves else forces


@dataclass(frozen=True, eq=False)
class _Halves:
    twofold: Twofold
    seam: Indices  # the nodes of the middle plane
    body: FrontalBody  # the lower half
    # For each family, (its ties, the structure's ties): the combinations of those that it feels.
    combinations: tuple[Floats, ...] = ()

    @property
    def count(self) -> int:
        return len(self.twofold.half.points)

    @property
    def sources(self) -> Indices:
        """For each node beyond the lower half, the one that lands on it."""
        return self.twofold.partner[self.count :]

    def turned(self, values: Floats) -> Floats:
        """The upper half's vectors, turned onto the lower half."""
        return values.take(self.twofold.partner[: self.count], axis=-2) @ self.twofold.rotation

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        """The symmetric and the antisymmetric part of (..., nodes, 3), on the lower half."""
        lower, upper = values[..., : self.count, :], self.turned(values)
        return (lower + upper) / 2, (lower - upper) / 2

    def shares(self, forces: Floats) -> tuple[Floats, Floats]:
        """As `split`, but what acts on the middle plane is shared between the halves."""
        parts = self.split(forces)
        for part in parts:
            part[..., self.seam, :] /= 2
        return parts

    def whole(self, values: Floats, sign: int) -> Floats:
        upper = values.take(self.sources, axis=-2) @ (sign * self.twofold.rotation)
        return np.concatenate([values, upper], axis=-2)

    def joined(self, forces: Floats, sign: int) -> Floats:
        """As `whole`, but both halves' forces add up on the middle plane."""
        whole = self.whole(forces, sign)
        whole[..., self.seam, :] += (
            sign * forces[..., self.twofold.partner[self.seam], :] @ self.twofold.rotation
        )
        return whole

    def is_symmetric(self, displacement: Floats) -> bool:
        """But for a shift, which strains nothing."""
        apart = displacement[: self.count] - self.turned(displacement)
        return bool(np.abs(apart - apart[0]).max() <= _ROUNDING * np.abs(displacement).max())

    def of_lag(self, lag: Lag | None) -> Lag | None:
        return lag and Lag(lag.step[: self.count], lag.age[: self.count])

    @cached_property
    def shifts(self) -> tuple[Floats, Floats]:
        """(3, antisymmetric supports): what shifts across the half turn's axis do; and its inverse."""
        across = (np.eye(3) - self.twofold.rotation) / 2
        at_held = across[:, np.flatnonzero(self.body.held) % 3]
        shifts = np.hstack([at_held, across @ self.body.families[1].ties.sum(axis=1).T])
        return shifts, np.linalg.pinv(shifts, rcond=1e-9)


def _halves(structure: Structure) -> _Halves | None:
    """None unless the half turn maps mesh, held components and ties onto themselves."""
    twofold, held = structure.mesh.twofold, structure.held
    if twofold is None or twofold.half.wire is None:
        return None
    if not (np.array_equal(held[twofold.partner], held) and np.array_equal(held[:, 0], held[:, 1])):
        return None
    seam, count = twofold.half.wire.planes[-1], len(twofold.half.points)
    halves = _Halves(
        twofold,
        seam,
        FrontalBody(twofold.half, structure.material, held[:count], (), _braces(structure, count)),
    )
    parts = halves.shares(_dense(structure))
    if (combinations := _pure_combinations(*parts)) is None:
        return None

    # Both the swap of the plane's nodes and the half turn have eigenvalues of 1 and -1 only.
    swap = (twofold.partner[seam][:, None] == seam).astype(float)
    (node_signs, nodes), (axis_signs, axes) = np.linalg.eigh(swap), np.linalg.eigh(twofold.rotation)
    signs, basis = np.kron(node_signs, axis_signs), np.kron(nodes, axes)
    families = tuple(
        Family(np.tensordot(combination, part, 1), basis[:, sign * signs > 0])
        for combination, part, sign in zip(combinations, parts, _SIGNS, strict=True)
    )
    return replace(halves, body=replace(halves.body, families=families), combinations=combinations)


def _pure_combinations(symmetric: Floats, antisymmetric: Floats) -> tuple[Floats, Floats] | None:
    """The symmetric and the antisymmetric combinations of ties with these parts, if there are no others."""
    if not len(symmetric):
        return np.zeros((0, 0)), np.zeros((0, 0))
    even, odd = (np.tensordot(part, part, ((1, 2), (1, 2))) for part in (symmetric, antisymmetric))
    odd_share, combinations = eigh(odd, even + odd)
    if (np.minimum(odd_share, 1 - odd_share) > 1e-13).any():
        return None
    return combinations.T[odd_share < 0.5], combinations.T[odd_share > 0.5]


def _braces(structure: Structure, count: int) -> tuple[Brace, ...]:
    """Those among the first `count` nodes."""
    return tuple(tie for tie in structure.ties if isinstance(tie, Brace) and tie.nodes.max() < count)


def _dense(structure: Structure) -> Floats:
    return structure.tie_matrix.toarray().reshape(len(structure.ties), *structure.held.shape)


def _motion_and_offsets(structure: Structure, prescribed: Floats) -> tuple[Floats, Floats]:
    at_held, offsets = np.split(prescribed, [len(structure.held_unknowns)], axis=1)
    motion = np.zeros((len(prescribed), structure.held.size))
    motion[:, structure.held_unknowns] = at_held
    return motion.reshape(len(prescribed), -1, 3), offsets


@dataclass(frozen=True, eq=False)
class _WholeTangent:
    structure: Structure
    frontal: FrontalTangent

    def solve(self, forces: Floats, prescribed: Floats) -> tuple[Floats, Floats]:
        return self.frontal.solve(forces, *_motion_and_offsets(self.structure, prescribed))

    def held_forces(self, displacement: Floats) -> Floats:
        return self.frontal.held_forces(displacement)

    def is_stable(self) -> bool:
        return self.frontal.is_stable()


@dataclass(frozen=True, eq=False)
class _HalvedTangent:
    structure: Structure
    halves: _Halves
    frontal: FrontalTangent

    def solve(self, forces: Floats, prescribed: Floats) -> tuple[Floats, Floats]:
        halves, (motion, offsets) = self.halves, _motion_and_offsets(self.structure, prescribed)
        loads, motions = halves.shares(forces), halves.split(motion)
        gaps = [offsets @ combination.T / 2 for combination in halves.combinations]

        # What is antisymmetric about an axial load is only a shift, which needs no solving.
        odd = np.hstack([motions[1][:, halves.body.held], gaps[1]])
        shift = odd @ halves.shifts[1]
        noise = (
            1e-13 * np.abs(halves.twofold.half.points[halves.seam]).max()
        )  # of a displacement's last digits
        only_shifts = np.abs(odd - shift @ halves.shifts[0]).max(initial=0) <= noise
        symmetric = only_shifts and np.abs(loads[1]).max() <= _ROUNDING * np.abs(loads[0]).max()

        displacement, tie_forces = shift[:, None] * symmetric, np.zeros(offsets.shape)
        for family in range(1 if symmetric else 2):
            own, ties = self.frontal.solve(loads[family], motions[family], gaps[family], family)
            displacement = halves.whole(own, _SIGNS[family]) + displacement
            tie_forces += ties @ halves.combinations[family]
        return displacement, tie_forces

    def held_forces(self, displacement: Floats) -> Floats:
        halves, forces = self.halves, np.zeros(displacement.shape)
        if self.structure.held.any():
            for sign, part in zip(_SIGNS, halves.split(displacement), strict=True):
                if sign == 1 or not all(map(halves.is_symmetric, displacement)):
                    forces += halves.joined(self.frontal.held_forces(part), sign)
        return forces

    def is_stable(self) -> bool:
        return self.frontal.is_stable()
