"""From a model's `Spring` to its answer: the steps that all parts between two seats share."""

from collections.abc import Mapping
from dataclasses import replace

from fea.errors import Unsolvable
from fea.load_case import Target
from fea.pressed import nodal_pressing
from fea.static import Fields, LinearPath, State
from geometry.sweep import Fineness
from results.answer import Answer, Curve, Field, joined
from results.fields.deck import job_of
from results.fields.measures import discretisation_error, volume
from results.fields.peaks import Peak, mises, place_on_wire, shear
from studies.toolkit import buckling, plausibility, seating, touch, trials
from studies.toolkit.contact import GuideInputs
from studies.toolkit.dynamics import with_dynamics
from studies.toolkit.loading import Loaded, Unsettled, load
from studies.toolkit.loads import AnalysisInputs
from studies.toolkit.seating import SeatInputs
from studies.toolkit.spring import Spring, WorkingPoint
from studies.toolkit.springs import SPRING_OUTPUTS

# Each level's mesh of a wire, and the rougher one that its error is estimated from.
WIRE_MESHES = {
    "coarse": (Fineness(2, 8, rings=0), Fineness(1, 6, rings=0)),
    "normal": (Fineness(2, 16), Fineness(1, 8)),
    "fine": (Fineness(3, 24), Fineness(2, 16)),
}

Outputs = dict[str, float | str]


def solve_spring(spring: Spring, inputs: AnalysisInputs) -> Answer:
    """Seat loads, stiffness and modes come with inputs that are also `SeatInputs` and `ModeInputs`."""
    try:
        return _solved(spring, inputs)
    except Unsolvable as reason:
        too_coarse = isinstance(reason, Unsettled) and inputs.mesh == "coarse"
        return Answer("failed", message=str(reason) + " Try mesh: normal." * too_coarse)


def _solved(spring: Spring, inputs: AnalysisInputs, trusting: bool = True) -> Answer:
    loaded = load(spring, inputs, trusting)
    if spring.contact:
        touch.refuse_overlap(spring, loaded)
    given_preload, given_load = inputs.working_points()
    upper, fields = _working_point(spring, inputs, loaded, loaded.final, given_load)
    pairs = loaded.final.touching
    answer = Answer(
        outputs={
            **upper.outputs,
            **_stroke_outputs(spring, loaded, upper, given_preload),
            "mass": 1e6 * spring.part.material.density * volume(spring.part.mesh) * spring.part.copies,
            "unknowns": spring.part.mesh.points.size,
        },
        curves=_curves(spring, inputs, loaded),
        field=Field(
            spring.part.mesh,
            loaded.final.displacement,
            fields.stress if upper.force or spring.case.offset.any() else 0 * fields.stress,
            spring.peak_of(fields, mises, spring.regions).node,
            job_of(spring.part, spring.case, loaded.final, loaded.path.large, loaded.surfaces),
            contact_force=nodal_pressing(spring.part.mesh, loaded.final.displacement, pairs)
            if pairs
            else None,
        ),
    )
    if trials.are_enough(answer.outputs):
        return _as_buckled(answer, spring, loaded, upper)

    rough = LinearPath(spring.rougher() if callable(spring.rougher) else spring.rougher, spring.case)
    if not loaded.is_stable(rough):
        del loaded, rough  # their factors are most of the memory
        return _solved(spring, inputs, trusting=False)
    answer = joined(answer, Answer(outputs=_errors(spring, loaded.linear, rough)))
    answer = with_dynamics(answer, spring, inputs, loaded)
    if isinstance(inputs, GuideInputs):
        answer = joined(answer, touch.clearances(spring, loaded))
    if spring.contact and loaded.path.large:
        back, lost = touch.hysteresis(spring, loaded)
        answer = joined(joined(answer, touch.pressed(spring, loaded)), lost)
        answer = joined(
            answer, Answer(curves=_curves(spring, inputs, replace(loaded, curve=loaded.curve + back)))
        )

    points = [replace(upper, outputs=answer.outputs, buckled=loaded.buckled is not None)]
    if spring.verify is not None or len(loaded.extremes) > 1:
        points.insert(0, _lower_point(spring, inputs, loaded, given_preload, upper))
    if given_load is not None or spring.case.offset.any():
        answer = joined(answer, _doubts(spring, loaded, rough, points))
    if spring.verify is not None:
        answer = joined(answer, spring.verify(*points))
    return _as_buckled(answer, spring, loaded, upper)


def _working_point(
    spring: Spring, inputs: AnalysisInputs, loaded: Loaded, state: State, given: Target | None
) -> tuple[WorkingPoint, Fields]:
    """At rest, the fields are those of any small load, which has the same ratios."""
    force, moved = _whole_force(spring, state, given), state.factor or spring.case.offset.any()
    fields = loaded.path.fields(state) if moved else loaded.linear.unit_fields
    if force and spring.initial_tension:  # the wire already carries that, so it adds stress and no deflection
        share = force / fields.state.load
        fields = replace(fields, state=replace(fields.state, load=force), stress=share * fields.stress)
    outputs = {**_peaks(spring, fields), **spring.read(fields)}
    if isinstance(inputs, SeatInputs) and (spring.part.lower.links or len(spring.part.lower.nodes)):
        outputs |= seating.seat_outputs(spring.part, fields, spring.hand, inputs.seat_friction)
    if not force and not moved:
        outputs = _scaled(spring, outputs, 0.0)
    return WorkingPoint(force, state.factor / spring.stroke.scale, outputs), fields


def _whole_force(spring: Spring, state: State, given: Target | None) -> float:
    """Coils that have not parted carry any force up to the initial tension."""
    if state.factor or not spring.initial_tension:
        return state.load + spring.initial_tension
    return 0.0 if given is None else given.value if given.by_load else spring.initial_tension


def _lower_point(
    spring: Spring, inputs: AnalysisInputs, loaded: Loaded, given: Target | None, upper: WorkingPoint
) -> WorkingPoint:
    state = loaded.preload or loaded.path.start
    if loaded.path.large or spring.case.offset.any() or not upper.force:
        return _working_point(spring, inputs, loaded, state, given)[0]
    force = _whole_force(spring, state, given)
    outputs = _scaled(spring, upper.outputs, abs(force / upper.force))
    return WorkingPoint(force, state.factor / spring.stroke.scale, outputs)


def _scaled(spring: Spring, outputs: Mapping[str, float | str], by: float) -> Outputs:
    declared = (*SPRING_OUTPUTS, *seating.OUTPUTS, *spring.outputs)
    loads = {output.name for output in declared if output.unit in ("N", "N*mm", "MPa")}
    return {name: by * float(value) if name in loads else value for name, value in outputs.items()}


def _peaks(spring: Spring, fields: Fields) -> Outputs:
    outputs: Outputs = {}
    for name, measure in (("peak_shear", shear), ("peak_mises", mises)):
        found = spring.peak_of(fields, measure, spring.regions)
        outputs |= {name: found.value, f"{name}_region": found.region, **_place(spring, name, found)}
    return outputs


def _place(spring: Spring, name: str, found: Peak) -> Outputs:
    if spring.part.mesh.wire is None:
        return {}
    turn, side = place_on_wire(spring.part.mesh, found.node, spring.first_plane)
    return {f"{name}_turn": turn, f"{name}_side": side}


def _stroke_outputs(spring: Spring, loaded: Loaded, upper: WorkingPoint, preload: Target | None) -> Outputs:
    def secant(start: State) -> float:
        return stroke.scale * (final.load - start.load) / (final.factor - start.factor)

    stroke, final, path = spring.stroke, loaded.final, loaded.path
    outputs: Outputs = {
        stroke.load: upper.force,
        stroke.movement: upper.deflection,
        stroke.rate: secant(path.start) if final.factor else stroke.scale * loaded.linear.unit.load,
        "strain_energy": spring.part.copies * path.body.energy(final.displacement, path.large),
    }
    if loaded.preload is not None and loaded.preload.factor != final.factor:
        outputs[f"working_{stroke.rate}"] = secant(loaded.preload)
    if loaded.preload is not None:
        outputs[f"preload_{stroke.load}"] = _whole_force(spring, loaded.preload, preload)
        outputs[f"preload_{stroke.movement}"] = loaded.preload.factor / stroke.scale
    return outputs


def _errors(spring: Spring, linear: LinearPath, rough: LinearPath) -> Outputs:
    """From linear solutions, whatever the analysis: a mesh resolves both kinds alike."""
    stress, rough_stress = (
        spring.peak_of(path.unit_fields, mises, spring.regions).value / path.unit.load
        for path in (linear, rough)
    )
    return {
        "rate_error": discretisation_error(
            linear.unit.load, rough.unit.load, spring.ratio, spring.rate_order
        ),
        "stress_error": discretisation_error(stress, rough_stress, spring.ratio, spring.stress_order),
    }


def _curves(spring: Spring, inputs: AnalysisInputs, loaded: Loaded) -> dict[str, Curve]:
    if len(loaded.curve) < 2 or not loaded.final.factor or not (loaded.path.large or inputs.load_steps > 1):
        return {}
    stroke = spring.stroke
    x, y = zip(
        *((p.factor / stroke.scale, p.load + spring.initial_tension) for p in loaded.curve), strict=True
    )
    labels = f"{stroke.movement} [{stroke.movement_unit}]", f"{stroke.load} [{stroke.load_unit}]"
    return {f"{stroke.load}_{stroke.movement}": Curve(*labels, x, y)}


def _doubts(spring: Spring, loaded: Loaded, rough: LinearPath, points: list[WorkingPoint]) -> Answer:
    """All that speaks against a real spring being in these states."""
    warnings = plausibility.strain_warning(spring, max(float(p.outputs["peak_mises"]) for p in points))
    warnings += plausibility.seat_warnings(
        spring, loaded, float(points[-1].outputs.get("seat_slip_ratio", 0))
    )
    if not loaded.path.large:
        warnings += buckling.linear_warning(
            spring, max(state.factor for state in loaded.extremes)
        ) or plausibility.nonlinearity_warning(spring, loaded, rough)
    answer = Answer(warnings=tuple(warnings))
    return (
        answer
        if spring.may_touch or spring.contact
        else joined(answer, plausibility.touching(spring, loaded))
    )


def _as_buckled(answer: Answer, spring: Spring, loaded: Loaded, upper: WorkingPoint) -> Answer:
    if loaded.buckled is None:
        return answer
    where = spring.stroke.at(loaded.final.factor, upper.force)
    found: Outputs = {
        f"buckling_{spring.stroke.movement}": upper.deflection,
        "buckling_kind": loaded.buckled.kind,
    }
    return replace(
        answer,
        status="buckled",
        outputs={**answer.outputs, **found},
        message=f"The spring buckles at {where}: {loaded.buckled.how}. The outputs are for that point.",
    )
