"""Taking a spring to its working points, linearly or along its large-deflection path."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fea.contact import Surfaces, Touching, surfaces_of
from fea.errors import Indefinite, Unsolvable
from fea.load_case import Target
from fea.nonlinear import LoadPath, Stalled
from fea.static import LinearPath, State
from fea.turns import turns_of
from geometry.errors import Infeasible
from studies.toolkit.buckling import Buckled, Watch
from studies.toolkit.loads import AnalysisInputs, coils_close, exceeds, lies_beyond
from studies.toolkit.spring import Spring

# Friction and the rising rate depend on the way, so in contact there are at least so many steps:
_STEPS_TO_LOAD, _STEPS_TO_SOLID = 8, 25
_SLACK = 1e-3  # of the load
_LONGEST_TURN = 0.2  # radians of a torsion spring


class Unsettled(Unsolvable):
    """The contact search found no equilibrium."""


@dataclass(frozen=True, eq=False)
class Point:
    """What a curve keeps of a state."""

    factor: float
    load: float
    touching: Touching | None = None


@dataclass(frozen=True, eq=False)
class Loaded:
    """Loads are those beyond any initial tension."""

    path: LinearPath | LoadPath
    final: State  # at the load, or where the spring buckled
    preload: State | None
    curve: list[Point]  # from the start to where it ended
    buckled: Buckled | None = None

    @property
    def linear(self) -> LinearPath:
        return self.path if isinstance(self.path, LinearPath) else self.path.linear

    @property
    def surfaces(self) -> Surfaces | None:
        return self.path.surfaces if isinstance(self.path, LoadPath) else None

    @property
    def extremes(self) -> list[State]:
        """The states furthest from rest: two, if the working points lie on both sides of it."""
        reverses = self.preload is not None and self.preload.factor * self.final.factor < 0
        return [self.final, self.preload] if self.preload and reverses else [self.final]

    def is_stable(self, rough: LinearPath) -> bool:
        return isinstance(self.path, LinearPath) or all(self.path.is_stable(s, rough) for s in self.extremes)


def load(spring: Spring, inputs: AnalysisInputs, trusting: bool) -> Loaded:
    """See `LoadPath` for `trusting`."""
    preload, final = (_beyond_tension(point, spring.initial_tension) for point in inputs.working_points())
    final = final or _small_load(spring)
    linear = LinearPath(spring.part, spring.case, reference=inputs.solver == "reference")
    if inputs.analysis == "nonlinear" and (final.value or spring.case.offset.any()):
        path = _path(spring, linear, final, trusting)
        try:
            loaded = _follow(spring, path, preload, final, inputs.load_steps)
        except (Infeasible, Unsolvable):
            if not path.trusted:
                raise
            return load(spring, inputs, trusting=False)  # it may buckle before that
    else:
        end = linear.at(final)
        factors = np.linspace(0, end.factor, inputs.load_steps + 1).tolist()
        curve = [Point(factor, linear.start.load + factor * linear.unit.load) for factor in factors[:-1]]
        loaded = Loaded(linear, end, linear.at(preload) if preload else None, [*curve, _point(end)])

    for state, target in ((loaded.final, final), (loaded.preload, preload)):
        if state and target and exceeds(state.factor, spring.travel):
            raise _closes_before(spring, target)
    if loaded.preload and lies_beyond(loaded.preload.factor, loaded.final.factor):
        lower, upper = (spring.stroke.in_words(Target(s.factor)) for s in (loaded.preload, loaded.final))
        raise Infeasible(f"The preload gives {lower}, but the load only {upper}.")
    return loaded


def way_down(spring: Spring, loaded: Loaded) -> list[Point]:
    """Back to no deflection through the points of the way up, as far as the contact settles."""
    assert isinstance(loaded.path, LoadPath)
    state, points = loaded.final, list[Point]()
    with suppress(Unsolvable):
        for factor in (
            point.factor for point in loaded.curve[-2::-1] if point.factor * loaded.final.factor >= 0
        ):
            state, _ = _go_to(Watch(spring, loaded.path), state, Target(factor), Target(factor), points)
            points.append(_point(state := _exact(spring, loaded.path, state, False, roughly=True)))
            if abs(state.load) < _SLACK * abs(loaded.final.load):  # the rest of the way is play
                return [*points, Point(0.0, 0.0)] if state.factor else points
    return points


def _path(spring: Spring, linear: LinearPath, final: Target, trusting: bool) -> LoadPath:
    if not spring.contact:
        return LoadPath(linear, trusting=trusting)
    if (turns := turns_of(spring.part.mesh)) is None:
        raise Unsolvable("Contact needs a coil of wire.")
    reach = abs(linear.factor_for(final)) or np.inf
    stride = reach / _STEPS_TO_LOAD
    if spring.travel and final.value > 0:
        stride = min(stride, max(spring.travel, 0.01 * turns.radius) / _STEPS_TO_SOLID)
    if spring.case.working.reshape(2, 2, 3)[:, 1].any():
        stride = min(stride, _LONGEST_TURN)
    return LoadPath(linear, surfaces=surfaces_of(spring.part, turns, spring.surroundings), stride=stride)


def _point(state: State) -> Point:
    return Point(state.factor, state.load, state.touching)


def _beyond_tension(point: Target | None, tension: float) -> Target | None:
    return (
        replace(point, value=max(point.value - tension, 0.0))
        if point and point.by_load and tension
        else point
    )


def _small_load(spring: Spring) -> Target:
    """For a case that names none. It is enough for the rate and the stress factors."""
    if spring.case.offset.any():
        return Target(0.0)
    if not spring.case.working.reshape(2, 2, 3)[:, 0].any():
        return Target(spring.stroke.scale)
    size = spring.diameter or 0.1 * float(np.ptp(spring.part.mesh.points, axis=0).min())
    closes = spring.travel is not None and spring.travel > 1e-9 * size
    return Target(0.01 * (min(size, spring.travel or size) if closes else size))


def _closes_before(spring: Spring, target: Target) -> Infeasible:
    return coils_close(spring.travel or 0.0, spring.stroke.in_words(target, spring.initial_tension))


def _follow(spring: Spring, path: LoadPath, preload: Target | None, final: Target, steps: int) -> Loaded:
    """Through each stop in turn, until the spring buckles."""
    try:
        state = path.start
    except Stalled:
        raise Unsolvable("The large-deflection solve did not converge for the seat's offset alone.") from None
    if not state.stable:
        raise Unsolvable("The seat's offset alone makes the part unstable.")

    watch, preloaded, buckled = Watch(spring, path), None, None
    curve = [_point(state)]
    for stop in _stops(path.linear, preload, final, steps):
        if state.factor * path.linear.factor_for(stop) < 0:  # a preload on the other side of rest
            state = path.start
        state, buckled = _go_to(watch, state, stop, final if stop is not preload else stop, curve)
        state = _exact(spring, path, state, stop.by_load and not buckled)
        curve.append(_point(state))
        if buckled:
            break
        if stop is preload:
            preloaded = state
    by_factor = {point.factor: point for point in curve}
    curve = [by_factor[factor] for factor in sorted(by_factor, reverse=state.factor < 0)]
    return Loaded(path, state, preloaded, curve, buckled)


def _exact(spring: Spring, path: LoadPath, state: State, by_load: bool, roughly: bool = False) -> State:
    try:
        return path.exact(state, by_load, roughly)
    except (Stalled, Indefinite):
        raise _unsettled(spring, path, state) from None


def _unsettled(spring: Spring, path: LoadPath, reached: State) -> Unsolvable:
    where = spring.stroke.at(reached.factor, reached.load + spring.initial_tension)
    if path.surfaces:
        return Unsettled(f"The contact search did not settle beyond {where}.")
    return Unsolvable(f"The large-deflection solve did not converge beyond {where}.")


def _stops(linear: LinearPath, preload: Target | None, final: Target, steps: int) -> list[Target]:
    """Even steps to the load, with the preload in its place among them."""
    stops = [replace(final, value=final.value * (k / steps)) for k in range(1, steps + 1)]
    if preload is not None:
        reach = linear.factor_for(preload)
        stops.insert(sum(lies_beyond(reach, linear.factor_for(stop)) for stop in stops[:-1]), preload)
    return stops


def _go_to(
    watch: Watch, state: State, stop: Target, asked: Target, curve: list[Point]
) -> tuple[State, Buckled | None]:
    """The state at `stop`, on the way to the working point `asked`; or the last one short of buckling.

    With contact, the steps before it are added to the `curve`.
    """
    spring, path = watch.spring, watch.path
    while not state.has_reached(stop):
        try:
            ahead = path.step(state, _next_target(watch, state, stop, asked))
            if stop.by_load and (ahead.load - stop.value) * (state.load - stop.value) < 0:
                ahead = path.step(state, stop)  # the rate has risen
        except Stalled as stall:
            if stall.unstable and state.factor and not (spring.contact and spring.surroundings.guided):
                return state, Buckled()
            raise _unsettled(spring, path, state) from None
        if watch.excess(ahead) > 1:
            return watch.onset(state, ahead)
        if spring.contact and not ahead.has_reached(stop):
            ahead = _exact(spring, path, ahead, False, roughly=True)
            curve.append(_point(ahead))
        state = ahead
    return state, None


def _next_target(watch: Watch, state: State, stop: Target, asked: Target) -> Target:
    spring, path = watch.spring, watch.path
    travel = np.inf if spring.travel is None else spring.travel
    to_go = (stop.value - state.load) / path.linear.unit.load if stop.by_load else stop.value - state.factor
    if state.factor >= travel and to_go > 0:
        raise _closes_before(spring, asked)
    stride = path.stride if state.touches else np.inf
    ahead = min(state.factor + min(stride, watch.stride), travel) if to_go > 0 else state.factor - stride
    slack = 0.2 * stride if state.touches and ahead < travel else 1e-9 * abs(ahead)
    return Target(ahead) if abs(to_go) > abs(ahead - state.factor) + slack else stop
