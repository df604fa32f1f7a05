"""Equilibria of a solid whose tangents are dear: machined, of rectangular wire, or a user's part.

The factors at rest reach most working points, and what they reach is taken for stable until that is checked.
Near the linear buckling load the steps are short: a leap beyond it is slow, and may land on another path.
"""

from itertools import islice

import numpy as np

from fea.fast.margin import buckling_share
from fea.fast.relaxing import relaxing
from fea.newton import TOLERANCE, Goal, Iterate, Newton
from fea.static import LinearPath, State

_MILD, _MOST_CORRECTIONS = 8, 24  # so few suffice only well short of buckling; so many cost a tangent
_TRUSTED = 1.3  # of the linear buckling load: beyond, a spring may have been unstable, and be stable again


class Sparing:
    def __init__(self, linear: LinearPath, newton: Newton) -> None:
        self._linear, self._newton = linear, newton
        self._critical: float | None = None  # the load factor of linear buckling, once that matters
        self._relaxes = True
        self.trusted = False  # whether any state has been taken for stable

    def solve(self, start: State, goal: Goal) -> tuple[Iterate, bool] | None:
        """As `Newton.solve`. None also for a step that is too long."""
        if self._critical is not None and self._is_a_leap(start, goal):
            return None
        if self._relaxes and (found := self._relaxed(start, goal)):
            judges = self._critical is not None and self._shares(start, goal)[1] > _TRUSTED
            self.trusted |= not judges
            return found, not judges or self._newton.stiffness_at(found, goal.free).is_stable()
        if self._is_a_leap(start, goal):
            return None
        self._relaxes = False  # it turns too far for that
        return self._newton.solve(start, goal)

    def _relaxed(self, start: State, goal: Goal) -> Iterate | None:
        iterates = islice(relaxing(self._linear, start, goal), _MOST_CORRECTIONS)
        for count, (now, size, missed) in enumerate(iterates):
            if max(size, missed / 10) < TOLERANCE:
                return now
            is_slow = not size < 2 / (1 + count) ** 2
            if is_slow or (count == _MILD and size > TOLERANCE and self._is_a_leap(start, goal)):
                break
        return None

    def _is_a_leap(self, start: State, goal: Goal) -> bool:
        before, after = self._shares(start, goal)
        # A stout spring does not buckle at that load, and so the steps grow again.
        return after > max(0.85, before + 0.25, 2 * before - 0.8)

    def _shares(self, start: State, goal: Goal) -> tuple[float, float]:
        """Of the critical load, before and after the step. A given load counts by the rate at rest."""
        linear, working = self._linear, self._linear.case.working
        if self._critical is None:
            self._critical = 1 / buckling_share(linear, linear.unit.displacement)
        further = float((goal.pose - start.pose) @ working / np.vdot(working, working))
        if goal.loads.any():
            further = (goal.loads[-1] - start.load) / linear.unit.load
        return start.factor / self._critical, (start.factor + further) / self._critical
