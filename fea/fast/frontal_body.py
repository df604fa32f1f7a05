"""A solid, through the batched kernel and the multifrontal solver."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.continuum import Lag, energy_density, first_piola, hooke, predicted_stress, tangent_stress
from fea.fast import kernel
from fea.fast.dense import Saddle, saddle
from fea.fast.elimination import Elimination, Front, elimination, unknowns
from fea.fast.frontal import RIGID, Factors, factorise
from fea.fast.kernel import Batch
from fea.fast.screw import CondensedRun, condense
from fea.shapes import cell_rule, tetrahedron_rule
from fea.structure import Material, Tie
from geometry.mesh import Floats, Indices, Mesh


@dataclass(frozen=True, eq=False)
class Family:
    """Displacements that are solved for apart from all others: their ties, and what the anchor may do."""

    ties: Floats  # (ties, nodes, 3)
    basis: Floats | None = None  # (the anchor's unknowns, ways), orthonormal; None for all


@dataclass(frozen=True, eq=False)
class _Layout:
    """An order of elimination, and its cells: in the wire or not."""

    order: Elimination
    batches: dict[bool, Batch]
    run: CondensedRun | None  # condensed, and so not among the cells


@dataclass(frozen=True, eq=False)
class FrontalBody:
    mesh: Mesh
    material: Material
    held: np.ndarray
    families: tuple[Family, ...]
    braces: tuple[Tie, ...] = ()

    def forces(self, displacement: Floats, lag: Lag | None) -> Floats:
        total = np.zeros(displacement.shape)
        for cells in self._all_cells:
            stress = first_piola(self.material, cells.gradient(displacement), cells.gradient, lag)
            total += kernel.nodal_forces(cells, stress, len(total))
        return total

    def gradient(self, displacement: Floats) -> Floats:
        """(3, 3, points): at all integration points in one row."""
        return np.concatenate(
            [cells.gradient(displacement).reshape(3, 3, -1) for cells in self._all_cells], 2
        )

    def nodal_forces(self, first_piola: Floats) -> Floats:
        """Of stresses at those points."""
        total, ends = np.zeros(self.held.shape), np.cumsum([cells.volume.size for cells in self._all_cells])
        for cells, stress in zip(self._all_cells, np.split(first_piola, ends[:-1], axis=2), strict=True):
            total += kernel.nodal_forces(cells, stress.reshape(cells.inverse.shape), len(total))
        return total

    def energy(self, displacement: Floats, large: bool) -> float:
        run = None if large else self._at_rest.run
        total = 0.0
        if run is not None:
            ends = displacement[run.planes[[0, -1]]].ravel()
            total = float(ends @ run.stiffness @ ends) / 2
        for cells in self._all_cells if run is None else self._at_rest.batches.values():
            total += (energy_density(self.material, cells.gradient(displacement), large) * cells.volume).sum()
        return float(total)

    def tangent(self, displacement: Floats | None, lag: Lag | None) -> "FrontalTangent":
        layout = self._at_rest if displacement is None else self._displaced
        states = {
            in_wire: kernel.tangent_factors(cells, *self._state(cells, displacement, lag))
            for in_wire, cells in layout.batches.items()
        }

        def stiffness(front: Front) -> Floats:
            own = np.ascontiguousarray(states[front.in_wire][..., front.cells])
            return kernel.stiffness(self.material, layout.batches[front.in_wire].rule, own)

        order = unknowns(layout.order.nodes)
        held = self.held.ravel()[order]
        # Ties are met last, and Cholesky would fail before that on a wire that only its braces keep stable.
        springs = [] if displacement is None else [self._as_spring(brace) for brace in self.braces]
        factors = factorise(
            layout.order, stiffness, held, layout.run.stiffness if layout.run else None, springs
        )
        return FrontalTangent(self, layout, order, factors, displacement, lag)

    def _as_spring(self, brace: Tie) -> Tie:
        """About as stiff as a cell."""
        stiffness = self.material.youngs_modulus * np.ptp(self.mesh.points[brace.nodes], axis=0).max()
        return Tie(brace.nodes, np.sqrt(stiffness) * brace.coefficients / np.linalg.norm(brace.coefficients))

    @cached_property
    def beside_supports(self) -> list[Batch]:
        """The cells that have a node which is held."""
        return self._batches(np.flatnonzero(self.held.sum(axis=1)[self.mesh.cells].any(axis=1)))

    def _state(self, cells: Batch, displacement: Floats | None, lag: Lag | None) -> tuple[Floats, Floats]:
        """The displacement's gradient, and the stress for the geometric stiffness."""
        if displacement is None:
            return (np.zeros(cells.inverse.shape),) * 2
        H = cells.gradient(displacement)
        return H, predicted_stress(self.material, H, cells.gradient, lag)

    @cached_property
    def _all_cells(self) -> list[Batch]:
        return self._batches(np.arange(len(self.mesh.cells)))

    def _batches(self, cells: Indices) -> list[Batch]:
        swept = cells < (0 if self.mesh.wire is None else self.mesh.wire.cell_count)
        at_once = kernel.CELLS_AT_ONCE[self.mesh.cells.shape[1]]
        return [
            self._batch(some[start : start + at_once], in_wire)
            for in_wire, some in ((True, cells[swept]), (False, cells[~swept]))
            for start in range(0, len(some), at_once)
        ]

    def _batch(self, cells: Indices, in_wire: bool) -> Batch:
        rule = tetrahedron_rule() if self.mesh.tetrahedral else cell_rule(3, in_wire)
        return kernel.batch(self.mesh.points, self.mesh.cells[cells], rule)

    @cached_property
    def _at_rest(self) -> _Layout:
        return self._layout(condense(self.mesh, self.material)) if self._has_free_run() else self._displaced

    @cached_property
    def _displaced(self) -> _Layout:
        return self._layout(None)

    def _layout(self, run: CondensedRun | None) -> _Layout:
        mesh = self.mesh
        anchor = self._anchor_cells() if mesh.wire is None else mesh.wire.planes[-1]
        order = elimination(mesh, anchor, condensed=run is not None)
        groups = ((False, order.blocks), (True, order.slices))
        return _Layout(
            order, {in_wire: self._batch(cells, in_wire) for in_wire, cells in groups if len(cells)}, run
        )

    def _anchor_cells(self) -> Indices:
        """The nodes of the last cell, and of one at each tie to a seat.

        The factors are those of the body without its ties. Held at fewer places, it would buckle too soon.
        """
        cells, ties = self.mesh.cells, self.families[0].ties
        pinned = [np.abs(tie).sum(axis=1).argmax() for tie in ties if np.abs(tie.sum(axis=0)).max() > 1e-9]
        return np.unique(cells[[-1, *((cells == node).any(axis=1).argmax() for node in pinned)]])

    def _has_free_run(self) -> bool:
        """Whether the mesh has equal slices that nothing holds or ties."""
        wire = self.mesh.wire
        if wire is None or wire.screw is None:
            return False
        planes = wire.planes[2 * wire.screw.start : 2 * wire.screw.stop + 1]
        return not (self.held[planes].any() or any(f.ties[:, planes[1:-1]].any() for f in self.families))


class FrontalTangent:
    def __init__(
        self,
        body: FrontalBody,
        layout: _Layout,
        order: Indices,
        factors: Factors,
        displacement: Floats | None,
        lag: Lag | None,
    ) -> None:
        self._body, self._layout, self._order, self._factors = body, layout, order, factors
        self._displacement, self._lag = displacement, lag
        self._held = body.held.ravel()[order]
        self._roots: dict[int, tuple[Floats, Saddle]] = {}

    def solve(
        self, forces: Floats, motion: Floats, offsets: Floats, family: int = 0
    ) -> tuple[Floats, Floats]:
        """Displacements and tie forces. `motion` (loads, nodes, 3) counts where it is held."""
        run, cut, count = self._layout.run, -len(self._factors.root), len(forces)
        basis, (border, root) = self._body.families[family].basis, self._root(family)
        forces, eliminated = run.carry_to_ends(forces) if run else (forces, [])
        forces, motion = (values.reshape(count, -1).take(self._order, axis=1) for values in (forces, motion))
        values = np.where(self._held, RIGID * motion, forces).T
        values = values[:, 0] if count == 1 else np.ascontiguousarray(values)

        self._factors.forward(values)
        at_anchor = values[cut:] if basis is None else basis.T @ values[cut:]
        gaps = offsets.T.reshape(-1, *values.shape[1:]) - border.T @ values[:cut]
        at_anchor, multipliers = np.split(root.solve(np.concatenate([at_anchor, gaps])), [len(at_anchor)])
        values[cut:] = at_anchor if basis is None else basis @ at_anchor
        values[:cut] -= border @ multipliers
        self._factors.backward(values)

        displacement = np.empty((count, *self._body.held.shape))
        displacement[:, self._layout.order.nodes] = values.T.reshape(count, -1, 3)
        if run is not None:
            run.fill_in(displacement, eliminated)
        return displacement, -multipliers.T.reshape(count, -1)

    def held_forces(self, displacement: Floats) -> Floats:
        total, material = np.zeros(displacement.shape), self._body.material
        for cells, state in zip(self._body.beside_supports, self._states_beside_supports, strict=True):
            for forces, moved in zip(total, displacement, strict=True):
                change = cells.gradient(moved)
                stress = (
                    hooke(material, change) if state is None else tangent_stress(material, *state, change)
                )
                forces += kernel.nodal_forces(cells, stress, len(forces))
        return total

    def is_stable(self) -> bool:
        # Each tie brings one negative eigenvalue of its own.
        families = enumerate(self._body.families)
        return all(self._root(k)[1].negative_eigenvalues == len(family.ties) for k, family in families)

    @cached_property
    def _states_beside_supports(self) -> list[tuple[Floats, Floats] | None]:
        u, body = self._displacement, self._body
        return [None if u is None else body._state(cells, u, self._lag) for cells in body.beside_supports]

    def _root(self, number: int) -> tuple[Floats, Saddle]:
        """L^-1 C' short of the anchor; and what is left to solve: the anchor's unknowns and the ties'."""
        if number not in self._roots:
            family, stiffness = self._body.families[number], self._factors.root
            border = family.ties.reshape(len(family.ties), self._body.held.size).T[self._order]
            self._factors.forward(border)
            border, at_anchor = np.split(border, [-len(stiffness)])
            if family.basis is not None:
                stiffness, at_anchor = family.basis.T @ stiffness @ family.basis, family.basis.T @ at_anchor
            self._roots[number] = border, saddle(stiffness, at_anchor, -border.T @ border)
        return self._roots[number]
