"""Which ties stand for surfaces that really press on each other."""

import numpy as np
from scipy.optimize import nnls

from fea.linear import discretise
from fea.problem import Problem


def pressing(problem: Problem) -> np.ndarray:
    """Marks the ties that stay closed under a small load, if each may open but none may pull.

    Every constraint must be a tie whose normal points from its first patch to its second. Of a symmetric
    problem, only the lower half's are judged.
    """
    body = discretise(problem, reference=False, linear=True).body
    part = body.problem
    rest = np.zeros(part.held.shape)
    tangent = body.tangent(rest)
    pressure = tangent.solve(part.forces, part.motion, part.offsets)[1]
    per_gap = np.array([tangent.solve(rest, rest, -gap)[1] for gap in np.eye(len(pressure))])
    # The gaps minimise the energy, gaps' (per_gap gaps / 2 + pressure), and none is negative.
    root = np.linalg.cholesky(per_gap)
    return np.asarray(nnls(root.T, -np.linalg.solve(root, pressure))[0] == 0)
