"""The weak forms, written in scikit-fem, with the whole mesh in one sparse matrix.

They define the physics. Plane stress is solved with them, and the fast path is tested against them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementVector, LinearForm, MeshHex2, MeshQuad2
from skfem.helpers import ddot, grad, sym_grad

from fea.body import Tangent
from fea.continuum import (
    Lag,
    dot,
    first_piola,
    hooke,
    inverse_jacobian,
    plus_identity,
    predicted_stress,
    transposed,
)
from fea.problem import Material, Problem
from fea.shapes import cell_rule, element, mesh_order
from geometry.mesh import Floats, Indices

_CELLS_AT_ONCE = 1000  # a basis holds every function's gradient at every point


def small_strain_stiffness(material: Material) -> Any:
    return BilinearForm(lambda u, v, w: ddot(hooke(material, sym_grad(u)), sym_grad(v)))


def tangent_stiffness(material: Material) -> Any:
    def form(u: Any, v: Any, w: Any) -> Any:
        dE_u, dE_v = dot(transposed(w.F), grad(u)), dot(transposed(w.F), grad(v))
        return ddot(hooke(material, dE_u), dE_v) + ddot(dot(grad(u), w.S), grad(v))

    return BilinearForm(form)


internal_forces = LinearForm(lambda v, w: ddot(w.P, grad(v)))


@dataclass(frozen=True, eq=False)
class _Part:
    basis: Any
    unknowns: Indices  # ours, for each of scikit-fem's

    def gradient(self, displacement: Floats) -> Floats:
        return np.asarray(self.basis.interpolate(displacement.ravel()[self.unknowns]).grad)


class ReferenceBody:
    def __init__(self, problem: Problem) -> None:
        mesh = problem.mesh
        swept = 0 if mesh.wire is None else mesh.wire.cell_count
        self.problem = problem
        self.parts = [
            _part(mesh.points, cells[start : start + _CELLS_AT_ONCE], in_wire)
            for in_wire, cells in ((True, mesh.cells[:swept]), (False, mesh.cells[swept:]))
            for start in range(0, len(cells), _CELLS_AT_ONCE)
        ]

    def forces(self, displacement: Floats, large: bool, lag: Lag | None = None) -> Floats:
        material, total = self.problem.material, np.zeros(displacement.size)
        for part in self.parts:
            H = part.gradient(displacement)
            P = first_piola(material, H, part.gradient, lag) if large else hooke(material, H)
            total[part.unknowns] += internal_forces.assemble(part.basis, P=P)
        return total.reshape(displacement.shape)

    def matrix(self, displacement: Floats, lag: Lag | None = None) -> csc_array:
        material, size = self.problem.material, displacement.size
        total = csc_array((size, size))
        for part in self.parts:
            if displacement.any():
                H = part.gradient(displacement)
                state = {"F": plus_identity(H), "S": predicted_stress(material, H, part.gradient, lag)}
                local = tangent_stiffness(material).assemble(part.basis, **state).tocoo()
            else:
                local = small_strain_stiffness(material).assemble(part.basis).tocoo()
            places = part.unknowns[local.row], part.unknowns[local.col]
            total = total + coo_array((local.data, places), shape=total.shape)
        return csc_array(total)

    def tangent(self, displacement: Floats, lag: Lag | None = None) -> Tangent:
        return _SparseTangent(self.problem, self.matrix(displacement, lag))


class _SparseTangent:
    """K + p C'C is factorised without pivoting, so that its diagonal shows whether it is definite.

    The penalty p changes no result: the multipliers still enforce the constraints exactly.
    """

    def __init__(self, problem: Problem, matrix: csc_array) -> None:
        self.matrix, self.constraints, self.free = matrix, problem.constraints, ~problem.held.ravel()
        self.penalty = float(np.median(matrix.diagonal()))
        self.stiffened = csc_array(matrix + self.penalty * (self.constraints.T @ self.constraints))
        self.factors = splu(
            self.stiffened[self.free][:, self.free].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        self.border = self.constraints[:, self.free].T.toarray()
        self.influence = self.factors.solve(self.border)

    def solve(self, forces: Floats, motion: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        u, multipliers = np.where(self.free, 0.0, motion.ravel()), np.zeros(len(offsets))
        for _ in range(2):  # the second pass removes the rounding of the first
            gaps = offsets - self.constraints @ u
            residual = (
                forces.ravel() - self.matrix @ u + self.constraints.T @ (self.penalty * gaps - multipliers)
            )
            step = self.factors.solve(residual[self.free])
            change = np.linalg.solve(self.border.T @ self.influence, step @ self.border - gaps)
            u[self.free] += step - self.influence @ change
            multipliers += change
        return u.reshape(forces.shape), multipliers

    def stiffness_along(self, displacement: Floats) -> float:
        return float(displacement.ravel() @ (self.matrix @ displacement.ravel()))

    def is_stable(self) -> bool:
        return bool((self.factors.U.diagonal() > 0).all())


def _part(points: Floats, cells: Indices, in_wire: bool) -> _Part:
    dim = points.shape[1]
    rule = cell_rule(dim, in_wire)
    inverse_jacobian(points, cells, rule.slopes)  # scikit-fem would integrate a tangled cell silently
    ordered = cells[:, mesh_order(dim)]
    used, local = np.unique(ordered, return_inverse=True)
    kind = MeshHex2 if dim == 3 else MeshQuad2
    mesh = kind(np.ascontiguousarray(points[used].T), np.ascontiguousarray(local.reshape(cells.shape).T))
    basis = Basis(mesh, ElementVector(element(dim)), quadrature=(rule.points, rule.weights))
    unknowns = np.empty(basis.N, dtype=int)
    unknowns[basis.element_dofs.T] = (dim * ordered[:, :, None] + np.arange(dim)).reshape(len(cells), -1)
    return _Part(basis, unknowns)
