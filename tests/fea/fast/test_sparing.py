import numpy as np
import pytest

from fea.fast.margin import buckling_share
from fea.load_case import SEATINGS, LoadCase, Target
from fea.newton import Newton
from fea.nonlinear import LoadPath
from fea.part import Part, rigid_seat
from fea.static import LinearPath
from fea.structure import Material
from geometry.parts.helix import Coil, clamped_helix
from geometry.section import rectangular_section
from geometry.sweep import Fineness
from studies.toolkit.loading import load
from studies.toolkit.loads import AxialInputs
from studies.toolkit.spring import Spring

TUBE = {"axial_height": 1, "aspect_ratio": 2.5, "spring_index": 5, "helix_angle": 10, "active_coils": 2.5}
TUBE |= {"rounding_radius": 1.2, "mesh": "coarse", "analysis": "nonlinear"}


def column(bar, seating, length):
    """With the shortening at Euler's load."""
    mesh = bar(rectangular_section(1, 2, 1, 1), 200, 12)
    part = Part(mesh, Material(1e7, 0), *(rigid_seat(mesh, plane) for plane in mesh.wire.planes[[0, -1]]))
    return LinearPath(part, LoadCase(free=SEATINGS[seating])), np.pi**2 / 12 / length**2 / 200


@pytest.mark.parametrize(("seating", "length"), [("fixed_fixed", 0.5), ("fixed_sliding", 1)])
@pytest.mark.parametrize("share", [0.3, 4, -2])
def test_the_share_of_the_buckling_load_is_eulers(bar, seating, length, share):
    linear, shortening = column(bar, seating, length)
    found = buckling_share(linear, linear.at(Target(share * shortening)).displacement)
    assert found == pytest.approx(share, rel=0.1)  # the iteration stops at that


@pytest.mark.parametrize(("seating", "length"), [("fixed_fixed", 0.5), ("pivoted_pivoted", 1)])
@pytest.mark.parametrize("share", [0.3, 0.98, 1.02, 30])
def test_a_straight_column_that_was_trusted_is_found_out_beyond_eulers_load(bar, seating, length, share):
    linear, shortening = column(bar, seating, length)
    path = LoadPath(linear, trusting=True)
    state = path.step(path.start, Target(share * shortening))
    assert (state.stable and path.is_stable(state, linear)) == (share < 1)


def test_a_flat_wire_under_a_seat_that_turns_gets_newtons_force_and_stiffness():
    mesh = clamped_helix(Coil(48, 10, 5, 1, round=False), 6.9, Fineness(1, 6))
    seats = (rigid_seat(mesh, mesh.node_sets[name]) for name in ("lower_seat", "upper_seat"))
    linear = LinearPath(Part(mesh, Material(2e5, 0.3), *seats), LoadCase(free=SEATINGS["fixed_free"]))
    found = []
    for path in (LoadPath(linear), LoadPath(linear, trusting=True)):
        state = path.advance(path.start, Target(10.0))
        found.append((state.load, path.stiffness(state).matrix().diagonal()))
    assert path.trusted
    assert found[1][0] == pytest.approx(found[0][0], rel=3e-5)  # each stops at 1e-5
    assert found[1][1] == pytest.approx(found[0][1], rel=1e-4)  # and the tangent magnifies that


@pytest.fixture
def tangents(monkeypatch):
    made, make = [], Newton.stiffness_at
    monkeypatch.setattr(Newton, "stiffness_at", lambda *given: made.append(1) or make(*given))
    return made


def test_a_stout_spring_needs_no_tangent_for_the_general_back_ends_answer(solve, tangents):
    fast = solve("machined", **TUBE, deflection=3.7).outputs
    assert not tangents
    general = solve("machined", **TUBE, deflection=3.7, solver="reference").outputs
    assert abs(general["rate"] / solve("machined", **TUBE).outputs["rate"] - 1) > 0.01  # it is not linear
    for name in ("force", "rounding_mises", "coil_mises"):
        assert fast[name] == pytest.approx(general[name], rel=3e-5)  # each stops at 1e-5


def test_a_slender_spring_nears_its_buckling_load_in_short_steps(solve, tangents):
    slender = TUBE | {"aspect_ratio": 5, "spring_index": 2.5, "helix_angle": 15, "active_coils": 3.5}
    found = solve("machined", **slender, deflection=12)
    assert found.outputs["buckling_kind"] == "bowed"
    assert len(tangents) < 4  # with tangents all the way, it is twenty


def test_a_column_that_buckles_within_its_travel_is_not_said_to_close(bar):
    linear, shortening = column(bar, "fixed_fixed", 0.5)
    spring = Spring(part=linear.part, rougher=linear.part, ratio=1, regions=(), travel=2 * shortening)
    inputs = AxialInputs(force=3 * shortening * linear.unit.load, analysis="nonlinear", load_steps=1)
    loaded = load(spring, inputs, trusting=True)
    assert loaded.buckled and 0.99 < loaded.final.factor / shortening < 1.001  # to 1 %, from below
