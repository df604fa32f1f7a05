"""The cases of the speed benchmark, and the ladder of meshes that a peer may choose from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from fea.load_case import LoadCase, upper_seat
from fea.part import Part
from geometry.parts.extension import extension_mesh
from geometry.parts.helix import clamped_helix
from geometry.parts.machined import machined_divisions, machined_mesh
from geometry.path import unit
from geometry.sweep import Fineness
from studies.models import MODELS, compression, extension, helix, machined
from studies.toolkit.inputs import resolve
from studies.toolkit.model import Inputs
from studies.toolkit.seating import seated

STEEL = {"youngs_modulus": 206000, "poisson_ratio": 0.3}


@dataclass(frozen=True)
class Case:
    title: str
    target: float  # the ratio to reach
    model: str
    parameters: Inputs
    regions: tuple[str, ...]  # where the peak stress is read

    def inputs(self, **changes: float | str) -> Inputs:
        return resolve(MODELS[self.model], {**STEEL, **self.parameters, **changes})


def _with_travel(case: Case, share: float, gap: str) -> Case:
    inputs = case.inputs(analysis="nonlinear")
    deflection = share * inputs["active_coils"] * (inputs["pitch"] - inputs[gap])
    return replace(case, parameters={**case.parameters, "analysis": "nonlinear", "deflection": deflection})


_WIRE = {"wire_diameter": 1, "spring_index": 8, "deflection": 1}
_COILS = {**_WIRE, "helix_angle": 8, "active_coils": 10}
_SHORT = {**_WIRE, "helix_angle": 10, "active_coils": 3.5}
_TUBE = {"axial_height": 1, "aspect_ratio": 2.5, "spring_index": 5, "helix_angle": 10, "active_coils": 2.5}
_CUT = Case("", 0, "machined", {**_TUBE, "rounding_radius": 1.2}, ("rounding", "coil", "lead_in"))
CASES = {
    "helix": Case("Clamped helix, 10 coils, linear", 50, "helix", _COILS, ("coil",)),
    "extension": Case(
        "Extension spring, 10 coils, linear",
        20,
        "extension",
        {**_WIRE, "body_coils": 10},
        ("body", "bend", "hook"),
    ),
    "compression": Case("Compression spring, 10 coils, linear", 15, "compression", _COILS, ("coil",)),
    "short": _with_travel(
        Case("Compression spring, 3.5 coils, nonlinear", 5, "compression", _SHORT, ("coil",)),
        0.5,
        "wire_diameter",
    ),
    "machined": _with_travel(
        replace(_CUT, title="Machined spring, nonlinear", target=5), 0.25, "axial_height"
    ),
}


_SQUARE = {"radial_width": 1, "axial_height": 1, "spring_index": 8, "helix_angle": 8}
# The model, and its spring of n coils. A long one is pulled, or hardly pushed, so that it does not buckle.
GROWING: dict[str, tuple[str, Callable[[int], dict[str, float]]]] = {
    "helix": ("helix", lambda n: _COILS | {"active_coils": n, "deflection": -n}),
    "square helix": ("helix", lambda n: _SQUARE | {"active_coils": n, "deflection": -n}),
    "extension": ("extension", lambda n: _WIRE | {"body_coils": n, "deflection": n}),
    "compression": ("compression", lambda n: _COILS | {"active_coils": n, "deflection": n / 100}),
    "torsion": (
        "torsion",
        lambda n: {"wire_diameter": 1, "spring_index": 8, "leg_length": 15, "body_coils": n, "angle": 10 * n},
    ),
    "machined": ("machined", lambda n: _TUBE | {"rounding_radius": 1.2, "active_coils": n, "deflection": -n}),
}


def ladder(model: str) -> dict[str, Callable[[Inputs], Part]]:
    """From the cheapest mesh to the one that counts as converged."""
    if model == "machined":
        # The stress of 20-node bricks converges slowly along a flat coil, so they get more slices first.
        levels = [("rough", 6), ("coarse", 8), *(("normal", n) for n in (12, 24, 48, 64, 96)), ("fine", 72)]
        return {f"{level} x {slices}": partial(_machined, level, slices) for level, slices in levels}
    rungs = [(1, 8), (2, 8), (2, 12), (2, 16), (3, 24), (4, 32)]
    return {f"{n * n + 4 * n} x {slices}": partial(_wire, model, Fineness(n, slices)) for n, slices in rungs}


def _wire(model: str, fineness: Fineness, inputs: Inputs) -> Part:
    if model == "helix":
        clamped = helix.HelixInputs.of(inputs)
        return seated(clamped_helix(helix.coil_of(clamped), clamped.active_coils, fineness), clamped)
    if model == "extension":
        pulled = extension.ExtensionInputs.of(inputs)
        return extension.hung(extension_mesh(extension.loop_of(pulled), pulled.body_coils, fineness), pulled)
    pushed = compression.CompressionInputs.of(inputs)
    return compression.tied(compression.spring_of(pushed), fineness, pushed)


def _machined(level: str, slices: int, inputs: Inputs) -> Part:
    divisions = replace(machined_divisions(inputs["aspect_ratio"], level), slices_per_turn=slices)
    cut = machined.MachinedInputs.of(inputs)
    return seated(machined_mesh(machined.spring_of(cut), divisions), cut)


def load_case(part: Part) -> LoadCase:
    """Ball joints are pulled apart, and rigid seats are pushed together."""
    apart = part.upper.point - part.lower.point
    return LoadCase(upper_seat(unit(apart))) if part.upper.links else LoadCase()
