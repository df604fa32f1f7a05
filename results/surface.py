"""The skin of a solved mesh."""

import numpy as np

from results.answer import Field, Surface
from results.peaks import mises

_QUARTERS = [[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6], [4, 5, 8, 7]]


def surface_of(field: Field) -> Surface:
    mesh = field.mesh
    dim = mesh.points.shape[1]
    quads = (mesh.faces() if dim == 3 else mesh.cells)[:, _QUARTERS].reshape(-1, 4)
    used = np.union1d(quads, [field.peak_node])
    return Surface(
        points=np.pad(mesh.points[used], [(0, 0), (0, 3 - dim)]),
        quads=np.searchsorted(used, quads),
        mises=mises(field.stress[used]),
        peak=int(np.searchsorted(used, field.peak_node)),
    )
