"""Draws docs/figures/machined.png from the model's own outline and mesh: python docs/draw_machined.py"""

from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from geometry.machined import machined_divisions, machined_mesh
from geometry.machined_outline import MachinedSpring
from geometry.mesh import Mesh

COLOURS = {"ring": "#d9dee4", "rounding": "#f2b279", "lead_in": "#f4e3b5", "coil": "#9fc5e3"}
RIM = [0, 1, 2, 5, 8, 7, 6, 3]
KEYHOLE = MachinedSpring(7.5, 1.5, 1, 1.6, 2.5, 0.7, 1)
WIDE_SLOT = replace(KEYHOLE, pitch=3.6, rounding_radius=0.6)


def mesh_of(spring: MachinedSpring) -> Mesh:
    return machined_mesh(spring, machined_divisions(spring.radial_width / spring.axial_height, "normal"))


def dimension(
    axes: Axes, start: tuple[float, float], stop: tuple[float, float], name: str, **text: str
) -> None:
    axes.annotate(
        "", start, stop, arrowprops={"arrowstyle": "<|-|>", "shrinkA": 0, "shrinkB": 0, "color": "k"}
    )
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.85}
    offset = {"left": (6, 0), "right": (-6, 0), "center": (0, 9)}[text.setdefault("ha", "left")]
    middle = np.add(start, stop) / 2
    axes.annotate(name, middle, offset, textcoords="offset points", va="center", bbox=box, **text)


def draw_solid(axes: Axes, spring: MachinedSpring) -> None:
    mesh, tilt = mesh_of(spring), np.radians(14)
    view = np.array([[0, 1, 0], [-np.sin(tilt), 0, np.cos(tilt)], [np.cos(tilt), 0, np.sin(tilt)]])
    x = np.linspace(-1, 1, 9)
    shape = np.array([x * (x - 1) / 2, 1 - x**2, x * (x + 1) / 2]).T
    shared = np.bincount(mesh.cells.ravel()) > 1
    tiles, colours = [], []
    for name, numbers in mesh.regions.items():
        cells = mesh.cells[numbers].reshape(-1, 3, 3, 3)
        faces = np.vstack([cells.take(side, axis) for axis in (1, 2, 3) for side in (0, 2)])
        grid = np.einsum(
            "ui,vj,fijx->fuvx", shape, shape, mesh.points[faces[~shared[faces[:, 1, 1]]]] @ view.T
        )
        quads = np.stack([grid[:, 1:, 1:], grid[:, 1:, :-1], grid[:, :-1, :-1], grid[:, :-1, 1:]], axis=3)
        quads = quads.reshape(-1, 4, 3)
        normal = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
        light = np.abs(normal @ [-0.3, 0.6, 0.74]) / np.linalg.norm(normal, axis=1)
        tiles.append(quads)
        colours.append(np.outer(0.55 + 0.45 * light, plt.matplotlib.colors.to_rgb(COLOURS[name])))
    quads, colour = np.vstack(tiles), np.vstack(colours)
    order = np.argsort(quads[:, :, 2].mean(axis=1))
    axes.add_collection(PolyCollection(quads[order, :, :2], color=colour[order], linewidths=0.4))
    top, side = spring.free_length * np.cos(tilt), spring.outer_radius
    dimension(
        axes, (-spring.mean_radius, top + 1.6), (spring.mean_radius, top + 1.6), "mean_diameter", ha="center"
    )
    dimension(axes, (spring.inner_radius, top), (side, top), "radial_width", ha="center")
    dimension(axes, (-side - 0.5, 0), (-side - 0.5, top), "free_length", ha="right", rotation="vertical")
    axes.set(xlim=(-side - 1.5, side + 1), ylim=(-1.5, top + 2.5))


def draw_wall(axes: Axes, spring: MachinedSpring, title: str) -> None:
    mesh, radius = mesh_of(spring), spring.inner_radius
    for name, numbers in mesh.regions.items():
        x, y, z = mesh.points.T
        cells = mesh.cells[numbers].reshape(-1, 3, 3, 3)
        faces = np.vstack([cells.take(0, axis) for axis in (1, 2, 3)]).reshape(-1, 9)
        faces = faces[np.isclose(np.hypot(x, y), spring.inner_radius)[faces].all(axis=1)][:, RIM]
        along = radius * np.unwrap(np.arctan2(y, x)[faces])
        for turn in (-1, 0, 1):
            outline = np.stack([along + 2 * np.pi * radius * turn, z[faces]], axis=2)
            axes.add_collection(
                PolyCollection(outline, facecolor=COLOURS[name], edgecolor="0.45", linewidths=0.3)
            )
    axes.set(xlim=(-5, 13), ylim=(-0.1, 6.2))
    axes.set_title(title, loc="left")

    def face(along: float) -> float:
        return spring.lead * along / radius - spring.seat

    centre = float(spring.hole_bottom(np.array(spring.inner_radius))) - spring.seat + spring.rounding_radius
    dimension(axes, (0.1, 0), (0.1, spring.ring_height), "ring_height")
    dimension(axes, (5, face(5)), (5, face(5) + spring.axial_height), "axial_height")
    dimension(axes, (-4, face(-4) + 1), (-4, face(-4) + 1 + spring.pitch), "pitch")
    pointer = {"arrowprops": {"arrowstyle": "-|>", "color": "k"}, "va": "center"}
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.85}
    axes.annotate("rounding_radius", (-0.75, centre), (-4.9, centre - 0.7), bbox=box, **pointer)
    axes.plot(0, face(0), "o", color="#b3261e", markersize=4)
    axes.annotate("active_coils start here", (0, face(0)), (-1.5, face(0) + 2.1), bbox=box, **pointer)


def main() -> None:
    figure, panels = plt.subplot_mosaic("AB\nAC", figsize=(12, 6), width_ratios=(2, 3), layout="constrained")
    draw_solid(panels["A"], KEYHOLE)
    draw_wall(panels["B"], KEYHOLE, "Keyhole: the slot is narrower than the hole (the bore, unrolled)")
    draw_wall(panels["C"], WIDE_SLOT, "Wide slot: the ring is flat, level with the bottom of the hole")
    for axes in panels.values():
        axes.set_aspect("equal")
        axes.set_axis_off()
    handles = [plt.Rectangle((0, 0), 1, 1, color=colour) for colour in COLOURS.values()]
    figure.legend(handles, list(COLOURS), loc="lower left", ncols=4, frameon=False)
    figure.savefig(Path(__file__).parent / "figures" / "machined.png", dpi=110)


if __name__ == "__main__":
    main()
