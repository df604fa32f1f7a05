"""What a notebook is shown, and the figures that Python is handed. CI runs docs/example.ipynb itself."""

import pickle
import re
import traceback
from pathlib import Path

import numpy as np
import pytest

import springfe

COIL = {"material": "music_wire", "wire_diameter": 1, "spring_index": 8, "pitch": 3, "active_coils": 2}


def text_of(shown):
    return " ".join(re.sub(r"<[^>]*>", " ", shown._repr_html_()).split())


def test_a_solution_shows_itself_in_its_units_and_has_one_peak():
    spring = springfe.solve("helix", **COIL, mesh="coarse", force=5, modes=1, load_steps=2, units="inch")
    assert f"rate {spring.rate:.5g} lbf/in" in text_of(spring)
    assert list(spring.figures) == ["stress", "peak", "mode-1", "curve-force_deflection"]
    assert spring.figures["stress"].axes[0].texts[0].get_text() == f"{spring.peak_mises:.0f} psi"
    assert f"{spring.frequency_1:.5g} Hz" in spring.figures["mode-1"].get_suptitle()
    curve = spring.figures["curve-force_deflection"].axes[0]
    assert (curve.get_ylabel(), curve.get_xlim()[0], curve.get_ylim()[0]) == ("force F [lbf]", 0, 0)


def test_a_fitted_line_runs_through_its_data_in_inches(here):
    cases = [{"wire_diameter": d, "rate": 3 * d**2} for d in (1, 2, 3, 4)]
    fit = {"rate": {"expression": "c * wire_diameter^2", "coefficients": {"c": 1}}}
    study = {"model": "helix", "solve": False, "cases": cases, "fit": fit}
    run = springfe.run(study, "out", units="inch", progress=False)
    dots, line = run.figures["fit-rate_fit-data"].axes[0].lines
    assert line.get_xydata()[[0, -1]] == pytest.approx(dots.get_xydata()[[0, -1]])


def test_an_impossible_spring_shows_why():
    spring = springfe.solve("helix", **COIL | {"pitch": 0.5})
    assert "helix: infeasible" in text_of(spring)
    with pytest.raises(KeyError, match="no figure 'stress'"):
        spring.figures["stress"]


def test_a_run_shows_itself_and_hands_over_its_figures(here, no_cluster, no_report):
    parameters = COIL | {"mesh": "coarse", "spring_index": [6, 9]}
    study = {"name": "<b>", "model": "helix", "parameters": parameters, "compare": {"rate": ["en13906"]}}
    run = pickle.loads(pickle.dumps(springfe.run(study, "out", progress=False)))
    assert all(text in text_of(run) for text in ("&lt;b&gt; : 2 cases", "rate [N/mm]", "they are clamped"))
    figure = run.figures["error-rate"]
    assert figure is run.figures["error-rate"]
    np.testing.assert_allclose(figure.axes[0].lines[0].get_ydata(), run.table.rate_en13906_error)
    figure.savefig("error.pdf")
    assert b"/Type3" not in Path("error.pdf").read_bytes()


def test_bad_input_goes_by_its_public_name():
    with pytest.raises(springfe.InputError) as refusal:
        springfe.solve("helix", wire_diameter=-1)
    assert traceback.format_exception_only(refusal.value)[0].startswith("springfe.InputError: ")
