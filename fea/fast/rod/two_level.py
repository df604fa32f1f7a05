"""The beam's equilibrium, corrected by the solid's residual until the solid is in equilibrium too.

Strains are small, so within each section's own frame the solid has nearly the stiffness that it has at rest.
The residual is turned back into those frames and solved for with the factors at rest. What that moves whole
sections by becomes a defect of the beam's strains; the rest is warp.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fea.contact import Surfaces, Touching
from fea.errors import Indefinite
from fea.fast.anderson import DEPTH
from fea.fast.halves import FastBody
from fea.fast.rod import frames as rigid
from fea.fast.rod.balance import Balance, Defects, Posture
from fea.fast.rod.beam import beam_of, times
from fea.fast.rod.mixing import Correction, mixed
from fea.fast.rod.pairs import Pairs, Touch
from fea.fast.rod.sections import sections_of
from fea.newton import Goal
from fea.part import Part
from fea.static import LinearPath, State
from geometry.mesh import Floats

# Of the last step or correction, in the norm of the energy. What is left is less than a tenth of that.
TOLERANCE = 1e-4
_ROUGHLY = 2e-2
_FIRST, _ESTIMATE = 5e-2, 2e-3  # of the beam alone: before and after its defects are brought up to date
_MOST_CORRECTIONS = 30
# Stacked turns converge slowly. After so many corrections they may stop at a tenth of the gaps' own error.
_PATIENCE, _STACKED = 8, 1e-3


def suits(part: Part) -> bool:
    """Whether the part is all round wire, and each node is held in all directions or in none."""
    wire, held = part.mesh.wire, part.structure.held
    if wire is None or wire.centres is None or wire.rim is None or wire.cell_count < len(part.mesh.cells):
        return False
    return wire.slices > 2 and bool((held.any(axis=1) == held.all(axis=1)).all())


@dataclass(frozen=True, eq=False)
class _Change:
    """A linear response of the solid at rest, within the sections' frames."""

    displacement: Floats  # (planes, section nodes, 3)
    reactions: Floats


class TwoLevel:
    def __init__(self, linear: LinearPath, surfaces: Surfaces | None = None) -> None:
        part = linear.part
        self._linear, self._structure = linear, part.structure
        self._onto_nodes = part.structure.support_matrix.T
        self._sections = sections = sections_of(part.mesh)
        self._beam = beam_of(
            sections, part.structure, linear.followers, np.array([s.point for s in part.seats])
        )
        self._touch = Touch(surfaces, sections) if surfaces else None
        working = linear.case.working
        root_of_work = np.sqrt(abs(linear.unit.load)) * working / (working @ working)
        self._balance = Balance(self._beam, linear.followers, self._touch, root_of_work)
        self._solid = replace(linear.at_rest, free=np.zeros((0, 12)))
        self._at_rest = self._beam.elements(self._beam.rest)
        self._spread = sections.spread(sections.points, sections.rest[:, 0])
        nodes = part.structure.held_unknowns[::3] // 3
        self._held_planes = np.argsort(sections.planes.ravel())[nodes] // sections.planes.shape[1]

    def estimate(self, start: State, goal: Goal, clear: bool) -> State | None:
        """The beam's equilibrium, with no load or factor yet. With `clear`, None if anything touches."""
        before = start.memory[0] if isinstance(start.memory, tuple) else self._unloaded
        now = replace(before, pose=goal.pose)
        for tolerance in (_FIRST, _ESTIMATE):
            if not (found := self._balanced(now, None if clear else before, goal, tolerance)):
                return None
            now = self._foreseen(found[0], before) if tolerance == _FIRST else found[0]
        if self._touch and clear:
            assert before.grip
            was = self._touch.gaps(before.frames, before.pose, before.grip.stations)
            gaps = self._touch.gaps(
                now.frames, now.pose, self._touch.gaps(now.frames, now.pose, was.stations).stations
            )
            if gaps.widths.min(initial=0) < 0 or (gaps.normals * was.normals).sum(axis=1).min(initial=0) < 0:
                return None
            now = replace(now, grip=replace(before.grip, stations=gaps.stations))
        return self._state(now, before)

    def corrected(self, state: State, goal: Goal, roughly: bool) -> State | None:
        """The solid's equilibrium, from an estimate."""
        assert isinstance(state.memory, tuple)
        (now, before), tolerance = state.memory, _ROUGHLY if roughly else TOLERANCE
        with suppress(Indefinite):
            if found := self._converged(now, before, goal, tolerance, loosest=1.0):
                return found
        # What a loose step of the beam leaves stretches the wire, and a very slender one cannot bear that.
        with suppress(Indefinite):
            if tighter := self._balanced(now, before, goal, TOLERANCE):
                return self._converged(tighter[0], before, goal, tolerance, loosest=TOLERANCE)
        return None

    def _converged(
        self, now: Posture, before: Posture, goal: Goal, tolerance: float, loosest: float
    ) -> State | None:
        """Corrections and the beam's equilibria in turn. `loosest` caps the tolerance of the latter."""
        corrections: list[Correction] = []
        for count in range(_MOST_CORRECTIONS):
            if self._touch and count == _PATIENCE:
                tolerance = max(tolerance, _STACKED)
            ahead, correction = self._corrected(now)
            size = np.sqrt(correction.work / self._balance.scale(now, before))
            if not size < 1:
                return None
            corrections = [*corrections, correction][-DEPTH:]
            ahead = replace(ahead, defects=mixed(corrections))
            if not (found := self._balanced(ahead, before, goal, min(max(tolerance, size) / 10, loosest))):
                return None
            now, moved = found
            if max(size, moved) < tolerance:
                return self._state(now, before)
        return None

    def _balanced(
        self, now: Posture, before: Posture | None, goal: Goal, tolerance: float
    ) -> tuple[Posture, float] | None:
        if self._touch is None or before is None:
            return self._balance.clear(now, goal, tolerance)
        return self._balance.touching(now, before, goal, tolerance)

    def _foreseen(self, now: Posture, before: Posture) -> Posture:
        """Defects grow with the stresses. Those of the first step are the linear solution's."""
        known = before if before.stresses.any() else self._of_linear
        share = self._balance.work(known.stresses, now.stresses) / self._balance.scale(known)
        return replace(now, defects=known.defects.scaled(share))

    @cached_property
    def _of_linear(self) -> Posture:
        state = self._linear.start if self._linear.case.offset.any() else self._linear.unit
        moved = state.displacement[self._sections.planes]
        return self._with(self._unloaded, _Change(moved, state.reactions))

    @cached_property
    def _unloaded(self) -> Posture:
        stresses, reactions = np.zeros((len(self._at_rest.strains), 6)), np.zeros(self._structure.supports)
        defects = Defects(0 * self._sections.points, stresses, reactions, 0 * self._beam.rest)
        grip = self._touch.start if self._touch else None
        return Posture(self._beam.rest, np.zeros(12), stresses, reactions, defects, grip)

    def _corrected(self, now: Posture) -> tuple[Posture, Correction]:
        """With new defects."""
        sections, frames, warp = self._sections, now.frames[:-2], now.defects.warp
        points = sections.carried(frames, warp)
        displacement = sections.by_node(points - sections.points)
        residual = (self._of_supports(now.reactions) - self._linear.body.forces(displacement))[
            sections.planes
        ]
        if now.grip is not None and now.grip.pressing.any():
            residual[::2] += sections.spread(points, frames[:, 0]).forces(self._contact_loads(now)[1][:-2])

        # Turned back section by section, the forces would lose their balance along the wire.
        axes = sections.of_planes(frames)[:, 1:]
        stresses = self._beam.elements(now.frames).stresses(sections.loads(frames, residual, warp))
        local = residual @ axes.swapaxes(1, 2)
        local[::2] += self._spread.forces(
            self._at_rest.loads(stresses) - sections.loads(sections.rest, local)
        )

        missing = self._linear.followers.prescribed(now.pose) - self._structure.at_supports(displacement)
        forces, gaps = sections.by_node(local), self._turned(missing, axes) * self._beam.firm
        if isinstance(self._linear.body, FastBody):
            forces = self._linear.body.as_symmetric(forces, displacement)
        response = self._solid.solve(forces, gaps)
        ahead = self._with(now, _Change(response.displacement[sections.planes], response.reactions))
        loads, moved = np.append(forces, gaps), np.append(response.displacement, response.reactions)
        return ahead, Correction(ahead.defects, loads, moved)

    def _with(self, now: Posture, change: _Change) -> Posture:
        """The defects that make the beam agree with the corrected solid."""
        sections, beam, frames = self._sections, self._beam, now.frames[:-2]
        steps = self._spread.steps(change.displacement)
        warp = now.defects.warp + change.displacement
        warp -= sections.carried(times(rigid.slopes(sections.rest), steps).reshape(-1, 4, 3))
        held_by = sections.loads(sections.rest, self._of_supports(change.reactions)[sections.planes])
        stresses = now.stresses + self._at_rest.stresses(held_by)
        strains = beam.elements(now.frames).strains + self._at_rest.strained(steps)

        axes = sections.of_planes(frames)[:, 1:]
        reactions = now.reactions + self._turned(change.reactions, axes.swapaxes(1, 2))
        offsets = self._structure.at_supports(sections.by_node(warp @ axes)) - reactions / beam.firmness
        offsets *= beam.firm
        levers = np.zeros(beam.rest.shape)
        on_planes = self._of_supports(reactions)[sections.planes]
        levers[:-2] = sections.sums(on_planes, warp) - sections.sums(on_planes, 0 * warp)
        defects = Defects(warp, strains - times(beam.flexibility, stresses), offsets, levers)
        return replace(now, stresses=stresses, reactions=reactions, defects=defects)

    def _of_supports(self, reactions: Floats) -> Floats:
        return (self._onto_nodes @ reactions).reshape(-1, 3)

    def _turned(self, values: Floats, axes: Floats) -> Floats:
        """At the held nodes. Ties are left as they are: one that turns far has no neighbour to disturb."""
        count = 3 * len(self._held_planes)
        turned = times(axes[self._held_planes], values[:count].reshape(-1, 3))
        return np.concatenate([turned.ravel(), values[count:]])

    def _contact_loads(self, now: Posture) -> tuple[Pairs, Floats, Floats]:
        assert self._touch and now.grip
        pairs = self._touch.pairs(
            now.frames, self._touch.gaps(now.frames, now.pose, now.grip.stations), now.grip
        )
        forces = now.grip.pressing[pairs.near, None] * pairs.normals - now.grip.friction[pairs.near]
        return pairs, pairs.loads(forces, len(now.frames)), forces

    def _state(self, now: Posture, before: Posture) -> State:
        sections = self._sections
        displacement = sections.by_node(sections.carried(now.frames[:-2], now.defects.warp) - sections.points)
        touching = self._touching(now) if self._touch else None
        return State(0.0, 0.0, displacement, now.reactions, now.pose, True, touching, (now, before))

    def _touching(self, now: Posture) -> Touching:
        assert self._touch and now.grip
        surfaces, (pairs, loads, forces) = self._touch.surfaces, self._contact_loads(now)
        stations = np.pad(
            pairs.stations, (0, len(surfaces.planes) - len(pairs.stations)), constant_values=np.nan
        )
        presses = now.grip.pressing[pairs.near] > 0
        some = pairs.near[presses]
        return Touching(
            surfaces.planes[some],
            surfaces.against[some],
            stations[some],
            now.grip.pressing[some],
            pairs.normals[presses],
            forces[presses],
            overlap=float(-pairs.widths.min(initial=0)),
            gaps_left=self._touch.gaps_left(self._touch.gaps(now.frames, now.pose, pairs.stations)),
            seat_loads=-loads[-2:],
            pose_loads=-self._linear.followers.spins(now.pose) @ loads[-2:].ravel(),
        )
