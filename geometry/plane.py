"""Plane figures, meshed by gmsh as structured blocks of quadratic quadrilaterals."""

from typing import Any

import numpy as np

from geometry.cells import GMSH_TYPES, gmsh_order
from geometry.errors import MeshError
from geometry.mesh import Mesh

_QUAD9 = GMSH_TYPES[9]


def add_block(gmsh: Any, curves: list[int]) -> int:
    """A structured surface inside four transfinite curves of the built-in kernel, given in any order."""
    geo = gmsh.model.geo
    surface = geo.addPlaneSurface([geo.addCurveLoop(curves, reorient=True)])
    geo.mesh.setTransfiniteSurface(surface)
    geo.mesh.setRecombine(2, surface)
    return int(surface)


def quadrilaterals(gmsh: Any) -> Mesh:
    """Mesh the current model in the XY plane.

    Named physical surfaces become regions, and named physical curves node sets.
    """
    model = gmsh.model
    model.geo.synchronize()
    model.mesh.generate(2)
    model.mesh.setOrder(2)
    if list(model.mesh.getElementTypes(2)) != [_QUAD9]:
        raise MeshError("gmsh left cells that are not quadratic quadrilaterals")
    cell_tags, cell_nodes = model.mesh.getElementsByType(_QUAD9)
    used, cells = np.unique(cell_nodes, return_inverse=True)
    cells = cells.reshape(-1, 9)[:, np.argsort(gmsh_order(gmsh, _QUAD9))]
    tags, coordinates, _ = model.mesh.getNodes()
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags, used, sorter=order)], :2]

    u, v = points[cells[:, 5]] - points[cells[:, 3]], points[cells[:, 7]] - points[cells[:, 1]]
    clockwise = u[:, 0] * v[:, 1] < u[:, 1] * v[:, 0]
    cells[clockwise] = cells[clockwise][:, [2, 1, 0, 5, 4, 3, 8, 7, 6]]

    regions, node_sets = {}, {}
    for dim, group in model.getPhysicalGroups():
        name = model.getPhysicalName(dim, group)
        if dim == 2:
            surfaces = model.getEntitiesForPhysicalGroup(dim, group)
            members = np.concatenate([model.mesh.getElementsByType(_QUAD9, s)[0] for s in surfaces])
            regions[name] = np.flatnonzero(np.isin(cell_tags, members))
        else:
            node_sets[name] = np.searchsorted(used, model.mesh.getNodesForPhysicalGroup(dim, group)[0])
    return Mesh(points, cells, regions, node_sets)
