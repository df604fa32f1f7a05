"""Draws the validation page's plots from finished bundled studies: python docs/draw_validation.py [RUNS]"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import springfe

RUNS = Path(sys.argv[1] if len(sys.argv) > 1 else "runs")


def table(study: str) -> pd.DataFrame:
    return springfe.load(RUNS / study).table


def parity(
    axes: Axes, ours: pd.Series, others: dict[str, pd.Series], label: str, scale: str = "linear"
) -> None:
    for (name, values), marker in zip(others.items(), "o+x", strict=False):
        axes.plot(ours, values, marker, markersize=4, alpha=0.7, label=name)
    axes.plot(*2 * [[ours.min(), ours.max()]], color="k", linewidth=0.7)
    axes.set(xlabel=f"{label}, springfe", ylabel=label, xscale=scale, yscale=scale)


def machined(left: Axes, right: Axes) -> None:
    cases = table("machined_radii").query("status == 'ok'")
    formula = cases.rounding_radius_michalczyk / cases.axial_height
    label = "radius over coil height"
    parity(left, cases.relative_radius, {"the paper's tables": cases.published_relative_radius}, label, "log")
    parity(right, cases.relative_radius, {"its eqs. 2 and 3": formula}, label, "log")


def stepped_bar(*panels: Axes) -> None:
    for axes, (loading, cases) in zip(panels, table("stepped_bar").groupby("loading"), strict=True):
        axes.plot(cases.fillet_radius, cases.stress_concentration, "o-", label="springfe")
        axes.plot(
            cases.fillet_radius, cases.stress_concentration_peterson, "+", markersize=9, label="Peterson"
        )
        axes.set(xlabel="fillet radius [mm]", ylabel=f"stress concentration in {loading}")
    panels[0].plot([10, 2], [1.148, 1.578], "kx", label="Noda et al.")


def extension(*panels: Axes) -> None:
    cases = table("extension_factors")
    for axes, name in zip(panels, ("body_factor", "bend_factor", "hook_factor"), strict=True):
        axes.plot(cases.spring_index, cases[name], "o-", label="springfe, 3 to 16 coils")
        axes.plot(cases.spring_index, cases[f"{name}_tan_fit"], "_", markersize=12, label="the paper's fit")
        axes.set(xlabel="spring index", ylabel=name)


def compression(left: Axes, middle: Axes, right: Axes) -> None:
    cases = table("compression_end_coils")
    rates = {"eq. 18": cases.grid_rate_k_chi, "EN 13906-1": cases.grid_rate_en13906}
    parity(left, cases.grid_rate, rates, "rate [N/mm]", "log")
    parity(
        middle, cases.transverse_ratio, {"eq. 22": cases.transverse_ratio_transverse_fit}, "transverse ratio"
    )
    bench = table("compression_bench").dropna(subset="measured_rate")
    rates = {"measured": bench.measured_rate, "the paper's contact model": bench.contact_model_rate}
    parity(right, bench.working_rate, rates, "rate [N/mm]")


def transfer(*panels: Axes) -> None:
    for axes, index in zip(panels, (4, 8, 16), strict=True):
        for radius, cases in (
            table("extension_transfer").query(f"spring_index == {index}").groupby("bend_radius")
        ):
            (line,) = axes.plot(
                cases.relative_height, cases.transfer_factor, "o-", label=f"bend radius {radius:g} d"
            )
            hook = cases[cases.loop_region == "hook"]
            axes.plot(hook.relative_height, hook.transfer_factor, "o", color=line.get_color(), mfc="white")
        axes.set(xlabel="loop height over inner diameter", ylabel="transfer factor", title=f"Index {index}")


def springback(axes: Axes) -> None:
    cases = table("springback_measured")
    for name in ("pure_bending", "plasticity", "exponential"):
        axes.plot(cases.measured_index, cases[f"measured_released_diameter_{name}_error"], ".", label=name)
    axes.axhline(0, color="k", linewidth=0.7)
    axes.set(xlabel="measured diameter over wire diameter", ylabel="error in the released diameter [%]")


if __name__ == "__main__":
    for draw, count in (
        (stepped_bar, 2),
        (extension, 3),
        (compression, 3),
        (transfer, 3),
        (springback, 1),
        (machined, 2),
    ):
        figure, panels = plt.subplots(1, count, figsize=(max(3.8 * count, 6), 3.4), layout="constrained")
        draw(*np.atleast_1d(panels))
        for axes in figure.axes:
            axes.legend(frameon=False, fontsize=8)
        figure.savefig(Path(__file__).parent / "figures" / f"validation_{draw.__name__}.png", dpi=100)
