"""How near a load is to buckling, from the factors at rest. Where it is far, no tangent need tell."""

from contextlib import suppress

import numpy as np
from scipy.linalg import eigh

from fea.fast.halves import FastBody
from fea.static import LinearPath
from geometry.mesh import Floats

# The estimate comes from below, may be a rough mesh's, and leaves out the change of shape.
_FAR = 0.5
_MOST_STEPS = 8


def is_far_from_buckling(linear: LinearPath, displacement: Floats) -> bool:
    turns_freely = linear.at_rest.free.reshape(-1, 2, 2, 3)[:, :, 1].any()  # its lever arms would count too
    return not turns_freely and abs(buckling_share(linear, displacement)) < _FAR


def buckling_share(linear: LinearPath, displacement: Floats) -> float:
    """The linear stresses over those that buckle the part; negative if their opposite does so sooner.

    By Lanczos's method, to a tenth. NaN if that does not settle, and on the general back end.
    """
    body = linear.body
    if not isinstance(body, FastBody):
        return np.nan
    geometric, unmoved = body.geometric_stiffness(displacement), np.zeros(body.structure.supports)
    loads, modes, last = [geometric(_any_bow(body.structure.mesh.points))], [], 0.0
    with suppress(np.linalg.LinAlgError):
        for count in range(_MOST_STEPS):
            modes.append(linear.at_rest.solve(loads[-1], unmoved).displacement)
            loads.append(geometric(modes[-1]))
            works = np.tensordot(modes, loads, ((1, 2), (1, 2)))
            share = max(eigh(-works[:, 1:], works[:, :-1], eigvals_only=True), key=abs)
            if count > 1 and abs(share) < 1.1 * last:
                return float(share)
            last = abs(share)
    return np.nan


def _any_bow(points: Floats) -> Floats:
    """Long waves in all directions, as buckling has them, and a roughness that holds every other mode."""
    chance, places = np.random.default_rng(0), points / np.ptp(points, axis=0)
    waves = np.sin(places @ chance.normal(0, 4, (3, 12)) + chance.uniform(0, 2 * np.pi, 12))
    return waves @ chance.normal(size=(12, 3)) + 0.01 * chance.normal(size=points.shape)
