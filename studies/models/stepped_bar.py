"""The stepped flat bar: a benchmark for stress concentration."""

from dataclasses import replace

import numpy as np

from fea.linear import solve_linear
from fea.problem import Problem
from fea.supports import hold, surface_integrals, unloaded
from geometry.mesh import Floats, Mesh
from geometry.stepped_bar import SteppedBar, check_bar, plane_bar, solid_bar
from results.answer import Answer, Field
from results.errors import InputError
from results.measures import discretisation_error
from results.peaks import mises, normal, peak, shear
from studies.models.materials import COMMON_PARAMETERS, COMMON_RULES, check_material
from studies.models.model import Inputs, Model, Output, Parameter, Rule
from studies.models.solving import material_of

# Cells along 45 degrees of the fillet.
_DIVISIONS = {"coarse": 6, "normal": 10, "fine": 16}
_REGIONS = ("fillet", "narrow")


def _bar(inputs: Inputs) -> SteppedBar:
    return SteppedBar(inputs["wide_width"], inputs["narrow_width"], inputs["fillet_radius"])


def check(inputs: Inputs) -> None:
    check_material(inputs)
    for name in ("wide_width", "fillet_radius", "thickness"):
        if not 1e-3 <= inputs[name] / inputs["narrow_width"] <= 1e3:
            raise InputError(f"{name} must lie between 0.001 and 1000 times narrow_width.", (name,))
    check_bar(_bar(inputs))


def _problem(inputs: Inputs, divisions: int) -> Problem:
    """The narrow end carries a plain bar's stress. The wide end stays plane and is otherwise free."""
    bar, solid = _bar(inputs), inputs["state"] == "solid"
    mesh = solid_bar(bar, inputs["thickness"], divisions) if solid else plane_bar(bar, divisions)

    def traction(points: Floats) -> Floats:
        y = points[..., 1] / (bar.narrow_width / 2)
        return inputs["nominal_stress"] * (y if inputs["loading"] == "bending" else np.ones_like(y))

    faces = mesh.faces()
    faces = faces[np.isin(faces, mesh.node_sets["narrow_end"]).all(axis=1)]
    forces = np.zeros(mesh.points.shape)
    np.add.at(forces[:, 0], faces, surface_integrals(mesh, faces, traction))
    problem = hold(unloaded(mesh, material_of(inputs)), mesh.node_sets["wide_end"], axes=[0])
    problem = hold(problem, _on_wide_end(mesh, 0), axes=range(1, 3 if solid else 2))
    if solid:
        problem = hold(problem, _on_wide_end(mesh, bar.wide_width / 2), axes=[2])
    return replace(problem, forces=forces)


def _on_wide_end(mesh: Mesh, y: float) -> np.ndarray:
    nodes = mesh.node_sets["wide_end"]
    distance = np.abs(mesh.points[nodes, 1] - y) + np.abs(mesh.points[nodes, 2:]).sum(axis=1)
    return nodes[[distance.argmin()]]


def solve(inputs: Inputs) -> Answer:
    divisions = _DIVISIONS[inputs["mesh"]]
    problem, rougher = _problem(inputs, divisions), _problem(inputs, divisions // 2)
    solution, rough = solve_linear(problem, inputs["solver"] == "reference"), solve_linear(rougher)
    mesh = problem.mesh
    highest = peak(mesh, solution.stress, normal, _REGIONS)
    rough_highest = peak(rougher.mesh, rough.stress, normal, _REGIONS)
    work, rough_work = (
        (problem.forces * solution.displacement).sum(),
        (rougher.forces * rough.displacement).sum(),
    )
    equivalent = peak(mesh, solution.stress, mises, _REGIONS)
    outputs = {
        "stress_concentration": highest.value / inputs["nominal_stress"],
        "peak_mises": equivalent.value,
        "peak_shear": peak(mesh, solution.stress, shear, _REGIONS).value,
        "unknowns": mesh.points.size,
        "rate_error": discretisation_error(work, rough_work, 2, order=3),
        "stress_error": discretisation_error(highest.value, rough_highest.value, 2, order=2),
    }
    return Answer(
        outputs=outputs, field=Field(mesh, solution.displacement, solution.stress, equivalent.node, problem)
    )


STEPPED_BAR = Model(
    name="stepped_bar",
    summary="A flat bar with a filleted step, the benchmark for stress concentration",
    parameters=(
        Parameter("wide_width", "mm", "Width before the step", required=True),
        Parameter("narrow_width", "mm", "Width after the step", required=True),
        Parameter("fillet_radius", "mm", "On both edges", required=True),
        Parameter("thickness", "mm", "Matters to a `solid` only; by default `narrow_width`"),
        Parameter("loading", "", "`bending` is in the bar's plane", "bending", ("bending", "tension")),
        Parameter("state", "", "The published factors are plane", "plane_stress", ("plane_stress", "solid")),
        Parameter("nominal_stress", "MPa", "At the edge of the narrow part", 100.0),
        *COMMON_PARAMETERS,
    ),
    rules=(
        *COMMON_RULES,
        Rule("thickness", lambda narrow_width: narrow_width, fallback=True),
        # The factor hardly depends on the material, so none need be named.
        Rule("poisson_ratio", lambda: 0.3, fallback=True),
        Rule("youngs_modulus", lambda: 206000.0, fallback=True),
    ),
    outputs=(
        Output("stress_concentration", "", "Extreme principal stress over `nominal_stress`"),
        Output("peak_mises", "MPa", "Highest von Mises stress"),
        Output("peak_shear", "MPa", "Highest shear stress on any plane"),
        Output("unknowns", "", "Size of the mesh"),
        Output("rate_error", "", "Estimated relative discretisation error of the stiffness"),
        Output("stress_error", "", "Likewise of the peak stress"),
    ),
    check=check,
    solve=solve,
)
