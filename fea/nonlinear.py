"""Large deflection: a path of equilibria, in steps that halve when the iteration fails."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from fea.contact import Surfaces
from fea.continuum import Lag
from fea.errors import Indefinite
from fea.fast.margin import is_far_from_buckling
from fea.fast.rod import TwoLevel, suits
from fea.fast.sparing import Sparing
from fea.load_case import Target
from fea.newton import Goal, Iterate, Newton
from fea.static import Fields, LinearPath, State
from fea.stiffness import SeatStiffness
from geometry.mesh import Floats

_SMALLEST_STEP = 1 / 256  # of the target
_LARGEST_TURN = 1.0  # radians of a seat, in one step
_OFFSET_STRIDE = 1 / 8  # of the offset, in contact


class Stalled(Exception):
    """No equilibrium was found beyond `reached`."""

    def __init__(self, reached: State, unstable: bool) -> None:
        super().__init__(f"no equilibrium beyond a load factor of {reached.factor:.4g}")
        self.reached = reached
        self.unstable = unstable  # the tangent stopped being positive definite


class LoadPath:
    """The equilibria of a part under one load case. With a `tolerance`, estimates that count as stable.

    A step may give only a close estimate, which is enough to go on from; `exact` makes it the equilibrium.
    With contact, a step that begins clear of everything may end in touch only if it is within `stride`.
    A `trusting` path is quicker, but its states are only known to be stable once `is_stable` says so.
    """

    large = True

    def __init__(
        self,
        linear: LinearPath,
        tolerance: float | None = None,
        surfaces: Surfaces | None = None,
        stride: float = np.inf,
        trusting: bool = False,
    ) -> None:
        self.linear, self.part, self.case, self.body = linear, linear.part, linear.case, linear.body
        self.surfaces, self.stride = surfaces, stride
        self._estimates = tolerance is not None
        self._newton = Newton(linear, tolerance)
        self._sparing = Sparing(linear, self._newton) if trusting and not linear.reference else None
        self._wire = (
            TwoLevel(linear, surfaces) if surfaces or (suits(self.part) and not linear.reference) else None
        )

    @cached_property
    def start(self) -> State:
        """With the offset alone."""
        return self._offset_alone()

    def _offset_alone(self) -> State:
        state = State(
            0.0, 0.0, 0 * self.linear.unit.displacement, 0 * self.linear.unit.reactions, np.zeros(12)
        )
        share = 0.0 if self.case.offset.any() else 1.0
        while share < 1:
            state, share = self._offset_further(state, share)
        return self.exact(state)

    def step(self, start: State, target: Target) -> State:
        """The next equilibrium towards the target; if it can, the one at the target."""
        here = start.load if target.by_load else start.factor
        per_factor = abs(self.linear.unit.load) if target.by_load else 1.0
        reach = per_factor * _longest_step(self.case.working)
        there = float(np.clip(target.value, here - reach, here + reach))

        def attempt(value: float) -> State | None:
            long = abs(value - here) > 1.001 * per_factor * self.stride
            return self._equilibrium(start, replace(target, value=value), long and not start.touches)

        return _halving(start, attempt, here, there, self._least(target.by_load))[0]

    def exact(self, state: State, by_load: bool = False, roughly: bool = False) -> State:
        """With the load, or else its factor, kept as it is. `roughly` is enough for a point of a curve."""
        if self._wire is None or state.memory is None:
            return state
        target = Target(state.load if by_load else state.factor, by_load)
        if found := self._wire.corrected(state, self._goal(state, target), roughly or self._estimates):
            return self._loaded(state, found, target)
        if self._estimates:
            return state
        if self.surfaces:
            raise Stalled(state, unstable=False)
        self._wire = None  # the strains are too large for it: Newton's method takes the whole way again
        found = self.advance(self.start, target) if state.factor else self._offset_alone()
        if not found.stable:
            raise Stalled(state, unstable=True)
        return found

    def advance(self, start: State, target: Target) -> State:
        """The equilibrium at the target, in as many steps as it takes."""
        while not start.has_reached(target):
            start = self.step(start, target)
        return self.exact(start, target.by_load)

    @property
    def trusted(self) -> bool:
        """Whether any state has been taken for stable."""
        return self._sparing is not None and self._sparing.trusted

    def is_stable(self, state: State, rough: LinearPath) -> bool:
        """For certain. `rough` is the same problem on a coarser mesh."""
        if not self.trusted or is_far_from_buckling(rough, rough.at(Target(state.factor)).displacement):
            return True
        try:
            return self.stiffness(state).is_stable()
        except Indefinite:
            return False

    def fields(self, state: State) -> Fields:
        loads = self.linear.followers.resultants(state.pose, state.reactions)
        if state.touching:
            loads = loads + state.touching.seat_loads
        return Fields(self.part.mesh, state, *self.body.stress(state.displacement, large=True), loads)

    def stiffness(self, state: State) -> SeatStiffness:
        lag = state.memory if isinstance(state.memory, Lag) else None
        now = Iterate(state.displacement, state.reactions, state.pose, lag)
        return self._newton.stiffness_at(now, self.case.free_directions)

    def _offset_further(self, start: State, share: float) -> tuple[State, float]:
        def attempt(value: float) -> State | None:
            moved = replace(start, pose=start.pose + (value - share) * self.case.offset)
            return self._equilibrium(moved, Target(0.0), value - share > 1.001 * _OFFSET_STRIDE)

        reach = min(_longest_step(self.case.offset), _OFFSET_STRIDE if start.touches else 1.0)
        return _halving(start, attempt, share, min(share + reach, 1.0), 1.0)

    def _equilibrium(self, start: State, target: Target, clear: bool) -> State | None:
        """With `clear`, None if anything comes to touch."""
        goal = self._goal(start, target)
        found = self._wire.estimate(start, goal, clear) if self._wire else self._by_newton(start, goal)
        return found and self._loaded(start, found, target)

    def _by_newton(self, start: State, goal: Goal) -> State | None:
        if (solved := (self._sparing or self._newton).solve(start, goal)) is None:
            return None
        found, stable = solved
        return State(0.0, 0.0, found.displacement, found.reactions, found.pose, stable, memory=found.lag)

    def _goal(self, start: State, target: Target) -> Goal:
        working, free = self.case.working, self.case.free_directions
        if target.by_load:  # the load factor is one more unknown
            return Goal(start.pose, np.vstack([free, working]), np.append(np.zeros(len(free)), target.value))
        return Goal(start.pose + (target.value - start.factor) * working, free, np.zeros(len(free)))

    def _loaded(self, start: State, found: State, target: Target) -> State:
        """With the load and its factor, of which the target gives one."""
        working = self.case.working
        if target.by_load:
            moved = (found.pose - start.pose) @ working / (working @ working)
            return replace(found, factor=start.factor + float(moved), load=target.value)
        loads = self.linear.followers.slopes(found.pose) @ found.reactions
        if found.touching:
            loads = loads + found.touching.pose_loads
        return replace(found, factor=target.value, load=float(working @ loads))

    def _least(self, by_load: bool) -> float:
        """A load too small to buckle even a slender bar; it ends the halving of a first step."""
        unit = self.linear.unit
        factor = 1e-6 * np.ptp(self.part.mesh.points, axis=0).max() / np.abs(unit.displacement).max()
        return float(factor * abs(unit.load) if by_load else factor)


def _longest_step(movement: Floats) -> float:
    """In multiples of a movement of the seats. A whole turn in one step would look like none."""
    turn = np.linalg.norm(movement.reshape(2, 2, 3)[:, 1], axis=1).max()
    return float(_LARGEST_TURN / turn) if turn else np.inf


def _halving(
    start: State, attempt: Callable[[float], State | None], here: float, there: float, least: float
) -> tuple[State, float]:
    """The first success of `attempt` at `there`, half way there, a quarter of the way ...; and its value."""
    while True:
        unstable = False
        try:
            if found := attempt(there):
                return found, there
        except Indefinite:
            unstable = True
        if abs(there - here) <= _SMALLEST_STEP * max(abs(there), abs(here), least):
            raise Stalled(start, unstable)
        there = (here + there) / 2
