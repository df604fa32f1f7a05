"""What is to be solved, and what comes out."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from geometry.mesh import Floats, Mesh


@dataclass(frozen=True)
class Material:
    """Isotropic and elastic: Hooke's law, or St Venant-Kirchhoff's at large deflection."""

    youngs_modulus: float
    poisson_ratio: float

    def lame(self, plane_stress: bool = False) -> tuple[float, float]:
        E, nu = self.youngs_modulus, self.poisson_ratio
        lam = E * nu / (1 - nu**2) if plane_stress else E * nu / ((1 + nu) * (1 - 2 * nu))
        return lam, E / (2 + 2 * nu)


@dataclass(frozen=True, eq=False)
class Problem:
    """Supports and loads. `motion`, `offsets` and `forces` are all multiplied by one load factor.

    A plane mesh is in plane stress, with unit thickness.
    """

    mesh: Mesh
    material: Material
    held: np.ndarray  # (nodes, dim) bool
    motion: Floats  # (nodes, dim) of the held components
    constraints: csr_array  # (rows, nodes*dim): constraints @ displacement.ravel() = offsets
    offsets: Floats  # (rows,)
    forces: Floats  # (nodes, dim), dead
    # Set where the supports share the mesh's two-fold symmetry: the translation that, taken from the
    # displacement, leaves it symmetric too. Only half the mesh is then solved.
    drift: Floats | None = None
    copies: float = 1.0  # of the mesh in the whole part, all doing the same work


@dataclass(frozen=True, eq=False)
class Solution:
    factor: float  # the load factor
    load: float  # the force that does work on the load factor, through `motion` and `offsets`
    displacement: Floats  # (nodes, dim)
    reactions: Floats  # (nodes, dim) on the body, at the held components
    stress: Floats  # (nodes, 6) Cauchy: xx, yy, zz, xy, yz, xz

    def scaled(self, by: float) -> "Solution":
        """For linear solutions only."""
        return Solution(
            by * self.factor, by * self.load, by * self.displacement, by * self.reactions, by * self.stress
        )
