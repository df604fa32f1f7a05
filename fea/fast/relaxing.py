"""An equilibrium at large deflection, from the factors at rest alone.

The unknowns are the displacement and the stress at the integration points, as in `fea.continuum.Lag`. Each
correction shrinks by about the load's share of the buckling load, and Anderson's mixing takes care of the
few modes for which that is too slow.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fea.continuum import Lag, dot, hooke, second_piola, transposed
from fea.fast.anderson import DEPTH, least_shares
from fea.fast.halves import FastBody
from fea.newton import Goal, Iterate, corrected
from fea.static import LinearPath, State
from geometry.mesh import Floats


def relaxing(linear: LinearPath, start: State, goal: Goal) -> Iterator[tuple[Iterate, float, float]]:
    """Iterates, which may near an unstable state. With each, the size of its correction; and by how much the
    stress of its strains misses the predicted one.
    """
    body, material, at_rest = linear.body, linear.part.material, replace(linear.at_rest, free=goal.free)
    assert isinstance(body, FastBody)
    now = Iterate(start.displacement, start.reactions, goal.pose)
    points = body.points(start.displacement + linear.unit.displacement + linear.start.displacement)
    S = second_piola(material, points.gradient(now.displacement))
    steps: list[Floats] = []
    tried: list[tuple[Floats, ...]] = []
    while True:
        H = points.gradient(now.displacement)
        of_strain = second_piola(material, H)
        ahead, size = corrected(linear, now, goal, at_rest, points.forces(of_strain + dot(H, S)))
        steps.append(ahead.displacement - now.displacement)
        change = points.gradient(steps[-1])
        S, missed = (
            of_strain + hooke(material, change),
            hooke(material, dot(transposed(H + change / 2), change)),
        )
        lag = Lag(steps[-1], now.displacement + steps[-1] / 2)
        yield replace(ahead, lag=lag), size, float(np.abs(missed).max() / np.abs(S).max())
        tried.append((ahead.displacement, ahead.reactions, ahead.pose, S))
        steps, tried = steps[-DEPTH:], tried[-DEPTH:]
        flat = np.reshape(steps, (len(steps), -1))
        shares = least_shares(flat @ flat.T, damping=1e-10)
        u, reactions, pose, S = (np.tensordot(shares, part, 1) for part in zip(*tried, strict=True))
        now = Iterate(u, reactions, pose)
