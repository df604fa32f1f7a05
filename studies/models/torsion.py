"""A torsion spring, turned by its legs about an arbor."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fea.arbor import leg_seat, level, pinned
from fea.contact import Contact
from fea.load_case import LoadCase, Target
from fea.part import Part
from fea.patches import Tether
from fea.static import Fields
from fea.structure import Tie
from geometry.errors import Infeasible
from geometry.mesh import Floats, Indices
from geometry.parts.coil import Coil
from geometry.parts.torsion import (
    LEGS,
    TorsionMesh,
    TorsionSpring,
    check_torsion,
    fitting_bend_radius,
    torsion_mesh,
)
from geometry.sweep import Fineness
from geometry.symmetry import with_hand
from results.answer import Answer, joined
from results.errors import InputError
from results.fields.peaks import normal, peak_of
from results.formulas import torsion
from studies.toolkit import checks, contact, leg_checks, springs, vibration
from studies.toolkit.loads import AnalysisInputs, Stroke, target
from studies.toolkit.materials import material_of
from studies.toolkit.model import Model, Output, Rule, like, parameter
from studies.toolkit.seating import winding_sense
from studies.toolkit.solving import WIRE_MESHES, solve_spring
from studies.toolkit.spring import Spring
from studies.toolkit.validation import RATE_TOLERANCE, STEEL, STRESS_TOLERANCE, Expected, Validation

STROKE = Stroke("angle", "deg", "torque", "N*mm", "angular_rate", math.pi / 180)
# Slices of an eighth of a turn lock in bending.
_MESHES = WIRE_MESHES | {"coarse": (Fineness(2, 16, rings=0), Fineness(1, 8, rings=0))}
_UNGUIDED_TURNS = 3  # a coil bows once the wire between two guides is wound up by about 300 degrees
_AXIAL = ("force", "deflection", "rate", "working_rate", "preload_force", "preload_deflection")
_STROKE_OUTPUTS = (
    Output("torque", "N*mm", "On each leg, about the axis"),
    Output("angle", "deg", "By which one leg has turned against the other"),
    Output("angular_rate", "N*mm/deg", "Torque over angle"),
    Output("working_angular_rate", "N*mm/deg", "Rate between the two working points"),
    Output("preload_torque", "N*mm", "At the lower working point"),
    Output("preload_angle", "deg", "Likewise"),
)
_OUTPUTS = (
    Output(
        "free_angle", "deg", "Between the unloaded legs: winding up by this makes them point the same way"
    ),
    Output("bending_factor", "", "Peak normal stress of the body over 32 M / (pi d^3)"),
    Output("bend_factor", "", "Likewise of the bends, where the legs leave the body"),
    Output("body_length", "mm", "Unloaded, over the wire"),
    Output("loaded_body_length", "mm", "Under load, with turns that touch lying side by side"),
    Output("loaded_inner_diameter", "mm", "Of the body under load"),
    Output("arbor_clearance", "mm", "With `arbor_diameter`: the radial gap under load"),
)


@dataclass(frozen=True, kw_only=True)
class TorsionInputs(
    springs.PitchInputs,
    springs.CoilInputs,
    checks.WireStrengthInputs,
    contact.ContactInputs,
    vibration.ModeInputs,
    AnalysisInputs,
):
    wire_diameter: float = parameter("mm", "Wire diameter d", required=True)
    body_coils: float = parameter("", "Turns from leg to leg; the fraction sets `free_angle`", required=True)
    legs: str = parameter(
        "", "How both leave the body", "tangential", LEGS, synonyms={"straight": "tangential"}
    )
    leg_length: float = parameter(
        "mm", "Of the lower leg, from the coil's mean circle to the load", required=True
    )
    second_leg_length: float = parameter("mm", "Of the upper leg; by default the same")
    bend_radius: float | None = parameter(
        "mm", "Of the centre line before a radial leg; by default 1.5 d, if that fits"
    )
    arbor_diameter: float | None = parameter("mm", "Of the rod through the coil")
    angle: float | None = parameter(
        "deg", "Positive winds the coil up; with no `torque` either, 1", above=None
    )
    torque: float | None = parameter("N*mm", "In place of `angle`", above=None)
    preload_angle: float | None = parameter("deg", "The lower working point", above=None)
    preload_torque: float | None = parameter("N*mm", "In place of `preload_angle`", above=None)
    pitch: float = like(springs.PitchInputs, "pitch", meaning="Rise of one turn; by default close-wound")

    def working_points(self) -> tuple[Target | None, Target | None]:
        before, after = (x if x is None else STROKE.scale * x for x in (self.preload_angle, self.angle))
        return target(before, self.preload_torque), target(after, self.torque)


def spring_of(inputs: TorsionInputs) -> TorsionSpring:
    coil = Coil(inputs.mean_diameter, inputs.pitch, inputs.wire_diameter, inputs.wire_diameter)
    lengths = inputs.leg_length, inputs.second_leg_length
    return TorsionSpring(coil, inputs.body_coils, inputs.legs, lengths, inputs.bend_radius or 0.0)


def meshes_of(inputs: TorsionInputs) -> list[Fineness]:
    """Round a tight bend the stress crowds to the inside, and the section needs more cells."""
    tightness = inputs.wire_diameter / min(inputs.bend_radius or math.inf, inputs.mean_diameter / 2)
    more = (tightness > 0.8) + (tightness > 1.25)
    return [replace(mesh, divisions=mesh.divisions + more) for mesh in _MESHES[inputs.mesh]]


def check(inputs: TorsionInputs) -> None:
    springs.check_spring(inputs, STROKE)
    checks.check_grade(inputs)
    spring = spring_of(inputs)
    if inputs.bend_radius is not None and not spring.radial:
        raise InputError("Tangential legs have no bend_radius: use legs: radial.", ("bend_radius", "legs"))
    per_turn = spring.coil.unknowns_per_turn(meshes_of(inputs)[0])
    springs.check_size(inputs, (inputs.body_coils + 4) * per_turn, "body_coils")
    check_torsion(spring)
    if (inputs.arbor_diameter or 0) > inputs.inner_diameter:
        raise Infeasible(
            f"The spring does not go on its arbor: arbor_diameter {inputs.arbor_diameter:g} mm exceeds the "
            f"inner diameter of {inputs.inner_diameter:.4g} mm."
        )


def mounted(made: TorsionMesh, inputs: TorsionInputs, guided: bool) -> Part:
    """Each leg takes a couple. The body's ends stay square to the axis; if `guided`, so does all of it.

    On a real arbor, in contact, each leg takes its pin's force alone and the body finds its own place.
    """
    mesh = with_hand(made.mesh, inputs.hand)
    assert mesh.wire is not None
    last = len(mesh.wire.planes) - 1
    loose = contact.is_wanted(inputs) and inputs.arbor_diameter is not None
    lower = leg_seat(mesh, 0, 1, made.arbor[0], couple=not loose)
    upper = leg_seat(mesh, last, last - 1, made.arbor[1], couple=not loose)
    square = [level(mesh, plane) for plane in _square_planes(made, guided)]
    middle = pinned(mesh, _plane_at(made, 0, from_middle=True))
    ties: list[Tie] = [*square, *middle]
    if loose:
        ties = [*(Tether(tie.nodes, tie.coefficients) for tie in ties[:-1]), middle[2]]
    return Part(mesh, material_of(inputs), lower, upper, ties)


def _turns(made: TorsionMesh) -> Floats:
    """Of the body's planes, from its first."""
    assert made.mesh.wire is not None and made.mesh.wire.centres is not None
    x, y, _ = made.mesh.wire.centres[made.body[0] : made.body[1] + 1].T
    azimuths = np.unwrap(np.arctan2(y, x))
    return (azimuths - azimuths[0]) / (2 * np.pi)


def _plane_at(made: TorsionMesh, turn: float, from_middle: bool = False) -> int:
    turns = _turns(made)
    return made.body[0] + int(np.abs(turns - turn - from_middle * turns[-1] / 2).argmin())


def _square_planes(made: TorsionMesh, guided: bool) -> Indices:
    """In pairs a quarter of a turn apart, so that each pair stops a tilt in any direction."""
    whole = _turns(made)[-1]
    quarter = min(0.25, whole / 2)
    spans = math.ceil(whole / _UNGUIDED_TURNS) if guided else 1
    firsts = np.linspace(0, whole - quarter, spans + 1)
    lower = [_plane_at(made, turn) for turn in (*firsts, *(firsts + quarter)) if turn < whole / 2 + 1e-6]
    return np.union1d(lower, sum(made.body) - np.array(lower))


def _held_by_its_ends(made: TorsionMesh, part: Part) -> list[Tie]:
    """For vibration: the ends of the body stay where they press on the arbor."""
    square = [level(part.mesh, plane) for plane in _square_planes(made, guided=False)]
    return [*square, *(tie for plane in made.arbor for tie in pinned(part.mesh, plane))]


def _body_size(made: TorsionMesh, fields: Fields, inputs: TorsionInputs) -> tuple[float, float]:
    """The mean diameter of the circle that fits the body best, and the body's length over the wire."""
    wire, d = fields.mesh.wire, inputs.wire_diameter
    assert wire is not None and wire.centres is not None
    body = slice(made.body[0], made.body[1] + 1)
    moved = fields.state.displacement[wire.planes[body]].mean(axis=1)

    def measured(points: Floats) -> Floats:
        plan = points[:, :2]
        terms = np.column_stack([2 * plan, np.ones(len(plan))])
        *centre, c = np.linalg.lstsq(terms, (plan**2).sum(axis=1))[0]
        turns = np.ptp(np.unwrap(np.arctan2(*(plan - centre).T))) / (2 * np.pi)
        return np.array([2 * math.sqrt(c + np.dot(centre, centre)), turns, points[-1, 2] - points[0, 2]])

    # A linear field turns nothing: it holds only to the first order.
    share = 1.0 if inputs.analysis == "nonlinear" else 1e-5
    change = (measured(wire.centres[body] + share * moved) - measured(wire.centres[body])) / share
    unloaded = inputs.mean_diameter, inputs.body_coils, inputs.body_coils * inputs.pitch
    diameter, turns, rise = change + unloaded
    return diameter, max(rise, turns * d) + d


def solve(inputs: TorsionInputs) -> Answer:
    spring, levels, d = spring_of(inputs), meshes_of(inputs), inputs.wire_diameter
    solved, rougher = (torsion_mesh(spring, mesh) for mesh in levels)

    def read(fields: Fields) -> dict[str, float]:
        nominal = 32 * abs(fields.state.load) / (math.pi * d**3)
        length = inputs.body_coils * inputs.pitch + d
        at_rest = inputs.angle == 0 or inputs.torque == 0
        diameter, loaded = (inputs.mean_diameter, length) if at_rest else _body_size(solved, fields, inputs)
        arbor, least = inputs.arbor_diameter, 0.0 if inputs.contact == "full" else -math.inf
        return {
            "free_angle": spring.free_angle,
            "bending_factor": peak_of(fields, normal, ["body"]).value / nominal,
            "bend_factor": peak_of(fields, normal, ["bend"]).value / nominal,
            "body_length": length,
            "loaded_body_length": loaded,
            "loaded_inner_diameter": diameter - d,
            **({} if arbor is None else {"arbor_clearance": max((diameter - d - arbor) / 2, least)}),
        }

    # Each leg turns by half the angle, so that the middle of the body stays where it is.
    working = winding_sense(inputs.hand) * (np.eye(12)[11] - np.eye(12)[5]) / 2
    part = mounted(solved, inputs, guided=inputs.analysis == "nonlinear")
    case = Spring(
        part=part,
        rougher=mounted(rougher, inputs, guided=True),
        ratio=levels[0].divisions / levels[1].divisions,
        regions=("body", "bend", "leg"),
        case=LoadCase(working, free=(0, 6)),
        stroke=STROKE,
        read=read,
        outputs=_OUTPUTS,
        diameter=inputs.mean_diameter,
        hand=inputs.hand,
        may_touch=True,
        surroundings=Contact(inputs.friction, rod_diameter=inputs.arbor_diameter),
        contact=contact.is_wanted(inputs),
        first_plane=solved.body[0],
        vibration_ties=_held_by_its_ends(solved, part),
    )
    answer = solve_spring(leg_checks.checked(case, inputs), inputs)
    if float(answer.outputs.get("loaded_inner_diameter", 1)) <= 0:
        raise Infeasible(f"At an angle of {answer.outputs['angle']:.4g} deg the coil has no bore left.")
    if float(answer.outputs.get("arbor_clearance", 0)) >= 0 or case.contact:
        return answer
    binds = (
        f"The coil binds on its arbor: its inner diameter is {answer.outputs['loaded_inner_diameter']:.4g} "
        f"mm, less than arbor_diameter {inputs.arbor_diameter:g} mm. The real torque and stress are higher: "
        "use contact: full."
    )
    return joined(answer, Answer(warnings=(binds,)))


_TURNS = 5 + 2 * 40 / (3 * math.pi * 20)  # the legs count a third, as their moment falls to nothing
_VALIDATION = (
    Validation(
        "tangential legs, index 20",
        dict(STEEL, wire_diameter=1, spring_index=20, body_coils=5, leg_length=40),
        (
            Expected(
                "angular_rate", 206000 / (64 * 20 * _TURNS) * STROKE.scale, RATE_TOLERANCE, "Beam theory"
            ),
            Expected("bending_factor", 1 + 0.87 / 20 + 0.642 / 20**2, STRESS_TOLERANCE, "Goehner's series"),
        ),
    ),
)

TORSION = Model.of(
    TorsionInputs,
    name="torsion",
    summary="A torsion spring of round wire with tangential or radial legs",
    rules=(
        *springs.ROUND_RULES,
        springs.WIRE_FROM_INDEX,
        *springs.PITCH_RULES,
        Rule("pitch", lambda wire_diameter: wire_diameter, fallback=True, unless=("helix_angle",)),
        *checks.WIRE_RULES,
        contact.RULE,
        Rule("second_leg_length", lambda leg_length: leg_length, fallback=True),
        Rule(
            "bend_radius",
            lambda legs, wire_diameter, leg_length, second_leg_length: (
                fitting_bend_radius(wire_diameter, leg_length, second_leg_length)
                if legs == "radial"
                else None
            ),
            fallback=True,
        ),
    ),
    outputs=(
        *_STROKE_OUTPUTS,
        *_OUTPUTS,
        *(o for o in springs.SPRING_OUTPUTS if o.name not in (*_AXIAL, "touching_deflection")),
        *leg_checks.OUTPUTS,
        *contact.OUTPUTS,
        checks.BUCKLING,
        Output("buckling_angle", "deg", "Where a `buckled` spring gave way"),
        Output("buckling_kind", "", "Always `unstable`"),
        *vibration.OUTPUTS,
    ),
    check=check,
    solve=solve,
    formulas=torsion.FORMULAS,
    headlines=("angular_rate", "peak_mises"),
    example=springs.EXAMPLE_COIL | {"body_coils": "5.25", "leg_length": "30 mm", "angle": "30 deg"},
    validation=_VALIDATION,
)
