"""Large deflection: total Lagrangian Newton iteration, with steps that halve when it fails."""

from dataclasses import dataclass

import numpy as np

from fea.body import Tangent
from fea.dense import Indefinite
from fea.linear import discretise
from fea.problem import Problem, Solution
from geometry.mesh import Floats

_MOST_ITERATIONS = 12
_SMALLEST_STEP = 1 / 256  # of the target
_TOLERANCE = 1e-5  # on the displacement's error, over the displacement


@dataclass(frozen=True, eq=False)
class State:
    """One equilibrium."""

    factor: float
    load: float
    stable: bool
    own: Floats  # the displacement of the body that is solved
    multipliers: Floats


class Stalled(Exception):
    """No equilibrium was found beyond `reached`."""

    def __init__(self, reached: State, unstable: bool) -> None:
        super().__init__(f"no equilibrium beyond a load factor of {reached.factor:.4g}")
        self.reached = reached
        self.unstable = unstable  # the tangent stopped being positive definite


class LoadPath:
    """The equilibria of one problem, from rest."""

    def __init__(self, problem: Problem, reference: bool = False) -> None:
        self._model = discretise(problem, reference, linear=False)
        part = self._model.body.problem
        self.rest = State(0.0, 0.0, True, np.zeros(part.held.shape), np.zeros(len(part.offsets)))
        # The last factorisation predicts the next step. Only one is kept: it is most of the memory.
        self._tangent: Tangent | None = self._model.body.tangent(self.rest.own, self.rest.own)
        self._tangent_at: State | None = self.rest
        unit = self._tangent.solve(part.forces, part.motion, part.offsets)
        self.linear = self._model.solution(1.0, *unit, large=False)
        self.iterations = 0

    def displacement(self, state: State) -> Floats:
        return self._model.displacement(state.factor, state.own)

    def solution(self, state: State) -> Solution:
        return self._model.solution(state.factor, state.own, state.multipliers, large=True)

    def step(self, start: State, target: float, by_load: bool = False) -> State:
        """The next equilibrium towards a load factor, or with `by_load` a load; if it can, the target."""
        here = start.load if by_load else start.factor
        while True:
            unstable = False
            try:
                if found := self._newton(start, target, by_load):
                    return found
            except Indefinite:
                unstable = True
            if abs(target - here) <= _SMALLEST_STEP * max(abs(target), abs(here), self._least(by_load)):
                raise Stalled(start, unstable)
            target = (here + target) / 2

    def _least(self, by_load: bool) -> float:
        """A load so small that the response to it is linear; it ends the halving of a first step."""
        size = np.ptp(self._model.problem.mesh.points, axis=0).max()
        factor = 1e-3 * size / np.abs(self.linear.displacement).max()
        return float(factor * abs(self.linear.load) if by_load else factor)

    def advance(self, start: State, target: float, by_load: bool = False) -> State:
        """The equilibrium at the target, in as many steps as it takes."""
        while not reached(start, target, by_load):
            start = self.step(start, target, by_load)
        return start

    def _newton(self, start: State, target: float, by_load: bool) -> State | None:
        body, part = self._model.body, self._model.body.problem
        u = before = start.own
        factor, last = start.factor if by_load else target, np.inf
        reuse, self._tangent_at = self._tangent_at is start, None
        for iteration in range(_MOST_ITERATIONS):
            if iteration or not reuse or self._tangent is None:
                self._tangent = None
                self._tangent = body.tangent(u, before)
            self.iterations += 1
            internal = body.forces(u, large=True)
            gaps = factor * part.offsets - part.constraints @ u.ravel()
            change, multipliers = self._tangent.solve(
                factor * part.forces - internal, factor * part.motion - u, gaps
            )
            more = 0.0
            if by_load:
                # The load factor is one more unknown, and moves the body along `mode`.
                mode, pull = self._tangent.solve(0 * u, part.motion, part.offsets)
                lacking = target / self._model.copies - (mode * internal).sum()
                more = lacking / self._tangent.stiffness_along(mode)
                change, multipliers, factor = change + more * mode, multipliers + more * pull, factor + more
            u, before = u + change, u

            # Measured on the whole mesh, so that solving only half of it stops at the same iterate.
            moved, whole = self._model.displacement(more, change), self._model.displacement(factor, u)
            size = float(np.abs(moved).max() / np.abs(whole).max())
            if not size < np.inf or (iteration > 2 and size > last):
                return None
            # Newton converges faster than linearly, so `size * size / last` bounds what is left.
            if iteration and size < 300 * _TOLERANCE and size * size <= _TOLERANCE * last:
                load = target if by_load else self._model.reactions(factor, u, multipliers, large=True)[1]
                self._tangent_at = State(float(factor), load, self._tangent.is_stable(), u, multipliers)
                return self._tangent_at
            last = size
        return None


def reached(state: State, target: float, by_load: bool) -> bool:
    return (state.load if by_load else state.factor) == target
