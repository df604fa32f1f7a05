"""Newton's iteration for one equilibrium at large deflection, total Lagrangian.

A tangent costs as much as ten corrections, so it is kept for as long as it works, from one step to the next.
"""

from dataclasses import dataclass, replace

import numpy as np

from fea.continuum import Lag
from fea.static import LinearPath, State
from fea.stiffness import SeatStiffness
from geometry.mesh import Floats

# A correction's size is its largest component over the displacement's.
TOLERANCE = 1e-5
_SLOW = 0.5  # a tangent whose corrections shrink by less than this is replaced
_NEAR = 0.02  # the last tangent, which tells stability, is made within this of the equilibrium
_MOST_TANGENTS = 10  # in one step


@dataclass(frozen=True, eq=False)
class Goal:
    """The seats are to take `pose`, but yield along `free` until they carry `loads` there."""

    pose: Floats  # (12,)
    free: Floats  # (ways, 12)
    loads: Floats  # (ways,)


@dataclass(frozen=True, eq=False)
class Iterate:
    """Its reactions and stresses are the predicted ones. Where it has turned, its strains' are less exact."""

    displacement: Floats
    reactions: Floats
    pose: Floats
    lag: Lag | None = None


class Newton:
    """With a `tolerance` of its own it only estimates, and spends no tangent on telling stability."""

    def __init__(self, linear: LinearPath, tolerance: float | None = None) -> None:
        self._linear, self._body, self._followers = linear, linear.body, linear.followers
        self._tolerance, self._judges = tolerance or TOLERANCE, tolerance is None
        # Only one tangent is kept: it is most of the memory.
        self._stiffness: SeatStiffness | None = linear.at_rest
        self._made_at: Floats = np.zeros(linear.part.mesh.points.shape)

    def solve(self, start: State, goal: Goal) -> tuple[Iterate, bool] | None:
        """The equilibrium and whether it is stable, or None if the iteration fails."""
        found = None
        try:
            return (found := self._iterate(start, goal))
        finally:
            if found is None:
                self._stiffness = None if start.displacement.any() else self._linear.at_rest
                self._made_at = start.displacement

    def stiffness_at(self, now: Iterate, free: Floats) -> SeatStiffness:
        tangent = self._body.tangent(now.displacement, now.lag)
        levers = self._followers.lever_stiffness(now.pose, now.reactions)
        return SeatStiffness(self._body.structure, tangent, self._followers.slopes(now.pose), free, levers)

    def _iterate(self, start: State, goal: Goal) -> tuple[Iterate, bool] | None:
        now = Iterate(start.displacement, start.reactions, goal.pose)
        if self._stiffness and not np.array_equal(self._stiffness.free, goal.free):
            self._stiffness = replace(self._stiffness, free=goal.free)
        tangents, last, last_fresh = 0, np.inf, np.inf
        while tangents <= _MOST_TANGENTS:
            fresh = self._stiffness is None
            if self._stiffness is None:
                self._stiffness, self._made_at = self.stiffness_at(now, goal.free), now.displacement
                now, tangents = replace(now, lag=None), tangents + 1
            u = now.displacement
            internal = self._body.forces(u, now.lag) if u.any() else np.zeros(u.shape)
            ahead, size = corrected(self._linear, now, goal, self._stiffness, internal)

            diverges = not np.isfinite(size) or (fresh and tangents > 2 and size > last_fresh)
            if diverges:
                return None
            too_slow = not fresh and size > max(_SLOW * last, self._tolerance)
            if too_slow:
                self._stiffness = None
                continue

            step = ahead.displacement - u
            now = replace(ahead, lag=Lag(step, u + step / 2 - self._made_at))
            made_here = tangents and self._made_at is not start.displacement  # and not at the last load
            if not self._judges or (made_here and self._is_near(now.displacement)):
                if size < self._tolerance:
                    return now, not self._judges or self._stiffness.is_stable()
            elif self._next_size(size, last) < _NEAR / 2:
                self._stiffness = None  # close enough now to make the tangent that tells stability
            last, last_fresh = size, size if fresh else last_fresh
        return None

    def _is_near(self, displacement: Floats) -> bool:
        return bool(np.abs(displacement - self._made_at).max() <= _NEAR * np.abs(displacement).max())

    def _next_size(self, size: float, last: float) -> float:
        return size if last == np.inf else size**2 / max(last, self._tolerance)


def corrected(
    linear: LinearPath, now: Iterate, goal: Goal, stiffness: SeatStiffness, internal: Floats
) -> tuple[Iterate, float]:
    """The next iterate, from the `internal` forces of this one; and the size of the correction."""
    followers, u, wanted = linear.followers, now.displacement, goal.loads
    gaps = followers.prescribed(now.pose) - linear.part.structure.at_supports(u)
    if len(goal.free):  # the tangent's lever arms are those of the pose in which it was made
        wanted = wanted - goal.free @ (followers.slopes(now.pose) - stiffness.slopes) @ now.reactions
    change = stiffness.solve(-internal, gaps, wanted)
    ahead = Iterate(u + change.displacement, change.reactions, now.pose + change.pose)
    reach = max(np.abs(ahead.displacement).max(), np.abs(u).max() / 2)
    return ahead, float(np.abs(change.displacement).max() / reach)
