"""Newton's iteration for a solid whose tangents are dear: machined, of rectangular wire, or a user's part.

The factors at rest reach most working points, and the linear buckling load says whether those are stable.
Nearer to that load it sets the steps: a leap beyond it takes many tangents, and may land on another path.
"""

from dataclasses import replace

import numpy as np

from fea.errors import Indefinite
from fea.fast.margin import buckling_share, is_far_from_buckling
from fea.load_case import Target
from fea.newton import Goal, Newton
from fea.static import LinearPath, State
from fea.stiffness import Response
from geometry.mesh import Floats


class SparingNewton(Newton):
    """What the factors at rest can reach counts as stable, until `was_stable` is asked."""

    def __init__(self, linear: LinearPath) -> None:
        super().__init__(linear)
        self._on_trust: dict[float, State] = {}  # the furthest on each side of rest
        self._last_stable = 0.0  # the load factor, as far as a tangent has told
        self._critical: float | None = None  # that of linear buckling, once the factors at rest have failed

    def solve(self, start: State, goal: Goal) -> tuple[Response, bool] | None:
        if self._critical is not None and not self._is_worth_a_tangent(start, goal):
            return None
        if (found := super().solve(start, goal)) and found[1]:
            state = replace(start, factor=self._factor_at(start, found[0].pose), **vars(found[0]))
            if self._is_trusted(start, goal):
                side = np.sign(state.factor)
                self._on_trust[side] = max(
                    state, self._on_trust.get(side, state), key=lambda s: abs(s.factor)
                )
            elif self._must_judge(start, goal):
                self._last_stable = state.factor
        return found

    def was_stable(self, rough: LinearPath) -> bool:
        doubtful = (state for state in self._on_trust.values() if not 0 < state.factor < self._last_stable)
        try:
            return all(
                is_far_from_buckling(rough, rough.at(Target(state.factor)).displacement)
                or self.stiffness_at(state, self._linear.case.free_directions).is_stable()
                for state in doubtful
            )
        except Indefinite:
            return False

    def _must_judge(self, start: State, goal: Goal) -> bool:
        """Any step takes for stable what lies between two states that are."""
        between = start.factor < self._factor_for(start, goal) < self._last_stable and not goal.loads.any()
        return not (between or self._is_trusted(start, goal))

    def _is_trusted(self, start: State, goal: Goal) -> bool:
        near = self._critical is not None and self._factor_for(start, goal) / self._critical > 0.7
        return not (near or self._made_at.any())

    def _is_worth_a_tangent(self, start: State, goal: Goal) -> bool:
        if self._critical is None:
            self._critical = 1 / buckling_share(self._linear, self._linear.unit.displacement)
        before, after = start.factor / self._critical, self._factor_for(start, goal) / self._critical
        # A stout spring does not buckle there, and so the steps grow again.
        return not after > max(0.85, before + 0.25, 2 * before - 0.8)

    def _factor_for(self, start: State, goal: Goal) -> float:
        """Where the goal is a load, as the rate at rest has it."""
        if goal.loads.any():
            return start.factor + (goal.loads[-1] - start.load) / self._linear.unit.load
        return self._factor_at(start, goal.pose)

    def _factor_at(self, start: State, pose: Floats) -> float:
        working = self._linear.case.working
        return start.factor + float((pose - start.pose) @ working / (working @ working))
