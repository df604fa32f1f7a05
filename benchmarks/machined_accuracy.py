"""How far the machined model can be trusted: python benchmarks/machined_accuracy.py [meshes] [corners] [--nonlinear]

`meshes` checks 300 random feasible springs at every level. `corners` solves the corners of the published
grid, at their published radii, on the `normal` and the `fine` mesh.
"""

import math
import sys
from collections.abc import Iterator

import numpy as np

from geometry.errors import Infeasible
from geometry.machined import check_mesh, machined_divisions, machined_mesh
from geometry.machined_outline import MachinedSpring, check_machined
from studies.models import MODELS, answer
from studies.models.inputs import resolve

# Aspect ratio, index and helix angle, as far out as a slot exists: the relative radius at 1.5 and 4.5 coils.
CORNERS = {
    (0.4, 5, 10): (0.2, 0.3),
    (0.4, 5, 15): (0.2, 0.3),
    (0.4, 10, 5): (0.3, 0.3),
    (0.4, 10, 15): (0.2, 0.3),
    (1, 2.5, 10): (0.2, 0.3),
    (5, 2.5, 5): (1.0, 1.4),
    (5, 2.5, 15): (1.9, 2.8),
    (5, 10, 1): (0.9, 1.0),
    (5, 10, 15): (9.0, 10.9),
}
COMPARED = ("rate", "rounding_mises", "coil_mises", "peak_mises")


def random_springs(count: int, seed: int = 0) -> Iterator[MachinedSpring]:
    random = np.random.default_rng(seed)
    while count:
        lowest, highest = (0.25, 2, 0.3, 0.05, 0.2), (8, 16, 6, 20, 6)
        aspect, index, coils, radius, ring = np.exp(random.uniform(np.log(lowest), np.log(highest))).tolist()
        pitch = math.pi * index * aspect * math.tan(math.radians(random.uniform(0.5, 25)))
        spring = MachinedSpring(index * aspect, aspect, 1.0, pitch, coils, radius, ring)
        try:
            check_machined(spring)
        except Infeasible:
            continue
        count -= 1
        yield spring


def meshes() -> None:
    for level in ("rough", "coarse", "normal", "fine"):
        ratios, misses = [], []
        for spring in random_springs(300):
            found = check_mesh(spring, machined_mesh(spring, machined_divisions(spring.radial_width, level)))
            ratios.append(found.jacobian_ratio)
            misses.append(abs(found.volume / spring.volume() - 1))
        print(f"{level}: least Jacobian ratio {min(ratios):.3f}, largest volume error {max(misses):.2%}")


def corners(analysis: str) -> None:
    model = MODELS["machined"]
    print("b/a, C, angle, coils: `normal` against `fine` in", ", ".join(COMPARED), "(estimated errors)")
    for (aspect, index, angle), radii in CORNERS.items():
        for coils, radius in zip((1.5, 4.5), radii, strict=True):
            clearance = math.pi * index * aspect * math.tan(math.radians(angle)) - 1
            given = {
                "youngs_modulus": 200000, "poisson_ratio": 0.3, "axial_height": 1, "aspect_ratio": aspect,
                "spring_index": index, "helix_angle": angle, "active_coils": coils, "rounding_radius": radius,
                "deflection": 0.25 * coils * clearance, "analysis": analysis,
            }  # fmt: skip
            normal, fine = (answer(model, resolve(model, given | {"mesh": m})) for m in ("normal", "fine"))
            changes = " ".join(f"{normal.outputs[k] / fine.outputs[k] - 1:+.2%}" for k in COMPARED)
            estimates = f"({normal.outputs['rate_error']:.2%} {normal.outputs['stress_error']:.2%})"
            print(f"{aspect}, {index}, {angle}, {coils}: {changes} {estimates} {normal.status}", flush=True)


if __name__ == "__main__":
    parts = {"meshes", "corners"} & set(sys.argv) or {"meshes", "corners"}
    if "meshes" in parts:
        meshes()
    if "corners" in parts:
        corners("nonlinear" if "--nonlinear" in sys.argv else "linear")
