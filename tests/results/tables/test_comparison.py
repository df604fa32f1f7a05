import io

import numpy as np
import pandas as pd
import pytest
from rich.console import Console

from results.tables.assessment import assess
from results.tables.requests import Comparison, Fit
from results.tables.summary import summary
from results.tables.table import Table
from results.tables.wording import verdict
from studies.models import MODELS

SPRING = {"wire_diameter": 1.0, "youngs_modulus": 206000.0, "shear_modulus": 80000.0, "helix_angle": 5.0}


def table_of(model=None, units=None, outputs=(), swept=(), **columns):
    frame = pd.DataFrame({"status": "ok", "message": "", "warnings": ""} | columns)
    declared = {"formulas": MODELS[model].formulas, "headlines": MODELS[model].headlines} if model else {}
    return Table("Study", "", model, frame, units or {}, swept, outputs, **declared)


def against(output, *columns):
    return tuple(Comparison(output, column, column=column) for column in columns)


def test_figures_worked_by_hand():
    table = table_of(peak_shear=[100, 200, 400, np.nan], near=[101, 200, 396, 5], far=[110, 160, 440, 5])
    assessment = assess(table, against("peak_shear", "far", "near"))
    near, far = assessment.ranking.to_dict("records")
    assert near["candidate"] == "near"
    assert (far["cases"], far["worst_case"], far["error_unit"]) == (3, 2, "%")
    assert [far["mean_error"], far["worst_error"], far["bias"]] == pytest.approx([40 / 3, -20, 0])
    assert far["unsafe_share"] == pytest.approx(1 / 3)
    np.testing.assert_allclose(assessment.columns["peak_shear_far_error"], [10, -20, 10, np.nan])


@pytest.mark.parametrize(
    ("output", "share"),
    [
        ("body_factor", 0.25),
        ("rounding_radius", 0.25),
        ("rate", 0.75),
        ("buckling_deflection", 0.75),
        ("x", np.nan),
    ],
)
def test_the_unsafe_side_depends_on_the_output(output, share):
    table = table_of(**{output: [2, 2, 2, 2]}, mine=[3, 3, 3, 1])
    np.testing.assert_equal(assess(table, against(output, "mine")).ranking.unsafe_share[0], share)


@pytest.mark.parametrize(
    ("other", "lead", "ending"),
    [
        ([12, 12, 12], "all is closest", "other is furthest, at 20.0 %."),
        ([10.1, np.nan, np.nan], "all differs", "other is closer, at 1.00 %, but covers only 1 case."),
        ([11, 11, 11], "all is closest", "(case 1)."),
    ],
)
def test_the_verdict_calls_nothing_closest_or_furthest_that_is_not(other, lead, ending):
    table = table_of(y=[10, 10, 10], all=11, other=other)
    assessment = assess(table, against("y", "all", "other"))
    sentence = verdict(table, assessment, assessment.contests[0])
    assert sentence.startswith(lead) and sentence.endswith(ending)


def test_angles_wrap_and_quantities_near_zero_are_compared_absolutely():
    table = table_of(
        transverse_angle=[359, 2], a=[1, 718], transverse_ratio=[1e-9, 0.2], b=[0.01, 0.23], z=[0, 1]
    )
    requests = against("transverse_angle", "a") + against("transverse_ratio", "b") + against("z", "b")
    assessment = assess(table, requests)
    assert list(assessment.columns["transverse_angle_a_error"]) == pytest.approx([2, -4])
    assert list(assessment.ranking.mean_error) == pytest.approx([3, 0.02, 0.39])
    assert list(assessment.ranking.error_unit) == ["deg", "", ""]


def test_the_default_is_every_formula_that_applies_and_each_once():
    outputs = {"rate": [1.0, 2], "working_rate": 1.0, "body_factor": 1.2, "peak_shear": 9.0, "force": 1.0}
    table = table_of(
        "helix", outputs=tuple(outputs), spring_index=[3, 8], active_coils=5, **SPRING, **outputs
    )
    assessment = assess(table, None)
    ranking = assessment.ranking
    assert set(ranking.output) == {"rate", "body_factor"}
    rates = {"en13906", "ancker_goodier", "kruzelecki_zyczkowski", "yildirim"}
    assert set(ranking.candidate[ranking.output == "rate"]) == rates
    assert list(assessment.columns["rate_en13906_in_range"]) == [False, True]
    row = ranking.set_index(["output", "candidate"]).loc["rate", "en13906"]
    assert (row.out_of_range, row.mean_error_in_range) == (1, pytest.approx(100 * (80000 / 8**4 / 5 / 2 - 1)))


def test_a_radius_is_compared_only_where_it_was_searched_for():
    spring = {
        "spring_index": [5.0],
        "active_coils": 1.5,
        "radial_width": 1,
        "axial_height": 1,
        "helix_angle": 5,
    }
    assert assess(table_of("machined", rounding_radius=0.3, **spring), None).ranking.empty
    searched = table_of("machined", outputs=("rounding_radius",), rounding_radius=0.3, **spring)
    assert set(assess(searched, None).ranking.candidate) == {
        "michalczyk",
        "springfe_nearest",
        "springfe_safe",
    }


def test_finite_elements_and_formulas_are_judged_against_a_measured_column():
    table = table_of(
        "compression", {"bench": "N/mm", "rate": "N/mm"}, ("rate",), status=["ok", "infeasible"],
        spring_index=10, active_coils=[2, 4], rate=[4.1, np.nan], bench=[4, 2], **SPRING,
    )  # fmt: skip
    requests = (*against("bench", "rate"), Comparison("bench", "en13906", formula="en13906"))
    ranking = assess(table, requests).ranking
    assert list(ranking.candidate) == ["rate", "en13906"]
    assert list(ranking.mean_error) == pytest.approx([2.5, 25])
    assert list(ranking.cases) == [1, 2]
    assert list(ranking.unsafe_share) == [1, 1]


def test_a_buckled_case_is_shown_but_counts_only_for_buckling():
    table = table_of(status=["ok", "buckled"], rate=[1, 1], buckling_deflection=[np.nan, 4], mine=[1.1, 5])
    assessment = assess(table, against("rate", "mine") + against("buckling_deflection", "mine"))
    assert list(assessment.ranking.mean_error) == pytest.approx([10, 25])
    assert assessment.columns["rate_mine_error"][1] == pytest.approx(400)


def test_a_value_that_is_not_positive_is_flagged():
    spring = {"active_coils": 4.5, "radial_width": 5, "axial_height": 1, "helix_angle": 10}
    table = table_of(
        "machined", outputs=("rounding_radius",), spring_index=[5, 7.5], rounding_radius=5, **spring
    )
    assessment = assess(table, None)
    assert list(assessment.columns["rounding_radius_michalczyk_in_range"]) == [True, False]
    [warning] = [text for candidate in assessment.contests[0].candidates for text in candidate.warnings]
    assert "not positive in 1 of the cases: -10.75 in case 2" in warning


def test_what_cannot_be_compared_is_said_and_the_rest_goes_on():
    table = table_of(rate=[1.0, 2], x=[1, 0], note=["a", "b"], mixed=["1.5", "n/a"], rate_good=0)
    requests = (
        Comparison("rate", "good", expression="1 / x"),
        Comparison("rate", "typo", expression="ratte"),
        Comparison("rate", "words", expression="note * 2"),
        Comparison("rate", "en13906", formula="en13906"),
        *against("rate", "note", "mixed"),
        *against("absent", "x"),
    )
    assessment = assess(table, requests)
    assert list(assessment.ranking.candidate) == ["good", "mixed"]
    assert assessment.contests[0].candidates[0].warnings == ("It has no value in 1 of 2 cases.",)
    causes = ("Did you mean 'rate'", "uses text", "needs mean_diameter", "holds text", "value for 'absent'")
    assert all(cause in problem for cause, problem in zip(causes, assessment.problems, strict=True))
    assert not set(assessment.columns) & set(table.frame)


def test_the_terminal_shows_the_ranking_and_labels_as_they_are():
    label = "[bold]a[/red] :smile:\x1b[2J"
    table = table_of(rate=[1.0, 2, 4], x=[1, 2, 3], units={"rate": "N/mm"})
    requests = (Comparison("rate", label, expression="1.1 * rate"),)
    console = Console(file=io.StringIO(), width=80)
    console.print(summary(table, assess(table, requests, (Fit("rate", "a * b^x", {"a": 1, "b": 1}),))))
    text = console.file.getvalue()
    assert all(part in text for part in ("[bold]a[/red] :smile:", "rate [N/mm]", "+10.0 %", "0.5 * 2^x"))
    assert "\x1b" not in text


def test_the_terminal_gives_the_values_of_a_single_case():
    table = table_of(rate=[4.0], units={"rate": "N/mm"})
    console = Console(file=io.StringIO(), width=80)
    console.print(summary(table, assess(table, (Comparison("rate", "mine", expression="5"),))))
    assert " ".join(console.file.getvalue().split()).endswith(" 4 mine 5 +25.0 % unsafe")


@pytest.mark.parametrize("solved", ["released_inner_diameter", "coiled_inner_diameter"])
def test_a_springback_ratio_starts_from_the_given_diameter_not_from_the_solved_one(solved):
    diameters = {"coiled_inner_diameter": [18.998], "released_inner_diameter": 20.0} | {solved: [50.0]}
    wire = SPRING | {"wire_diameter": 2.5}
    table = table_of(
        "springback", outputs=("springback_ratio", solved), springback_ratio=1, **diameters, **wire
    )
    columns = assess(table, None).columns
    assert columns["springback_ratio_exponential"][0] == pytest.approx(0.9555, abs=5e-5)
    assert columns[f"{solved}_exponential_in_range"][0]


def test_a_catalogue_is_plotted_against_its_proportions_and_a_grid_against_what_it_sweeps():
    swept = ("wire_diameter", "mean_diameter")
    sizes = np.arange(1.0, 15)
    for (d, D), expected in (
        ((sizes, sizes**2), "spring_index"),
        (np.meshgrid(sizes, sizes), "wire_diameter"),
    ):
        springs = {"wire_diameter": d.ravel(), "mean_diameter": D.ravel(), "spring_index": (D / d).ravel()}
        assert assess(table_of(swept=swept, **springs), ()).inputs[0] == expected
