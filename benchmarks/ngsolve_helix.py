"""The clamped round-wire helix in NGSolve (pip install ngsolve): python benchmarks/ngsolve_helix.py [--all]

It shares no code with springfe. Run as a script, it prints every rung of `LADDER` for 10 coils of index 8
at 8 degrees; `--all` adds the kinds of mesh that were tried and are slower.
"""

import math
import sys
import time
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing, occ

SUPPORT_ZONE = 1.5  # wire diameters beside each clamp that the peak stress leaves out
_CORE = 0.55  # of the radius: the corners of the square inside a ring of hexahedra


@dataclass(frozen=True)
class Setting:
    cells: str  # "prisms" or "hexahedra", swept along the wire, or Netgen's own "tetrahedra"
    order: int
    per_turn: float  # slices; for tetrahedra, Netgen's cells per radius of curvature
    around: int = 4  # prisms that meet on the centre line
    reduced: bool = True  # one Gauss station fewer along the wire: quicker, and long cells do not lock
    # Static condensation, or else a matrix of 3 by 3 blocks: NGSolve does not offer both at once. Blocks are
    # a third quicker, but their Cholesky factors lose every digit on some meshes of so slender a part.
    condensed: bool = False


@dataclass(frozen=True)
class NgsolveResult:
    rate: float
    peak_mises: float  # at the given deflection
    seconds: float  # mesh, solve and stresses
    unknowns: int


@dataclass(frozen=True)
class _Helix:
    radius: float  # of the wire
    coil_radius: float
    pitch: float
    turns: float

    @property
    def turn_length(self) -> float:
        return math.hypot(2 * math.pi * self.coil_radius, self.pitch)

    @property
    def length(self) -> float:
        return self.turns * self.turn_length

    @property
    def zone(self) -> float:
        return SUPPORT_ZONE * 2 * self.radius


# Cheapest first. Too few prisms round the wire are too stiff and too few slices too soft, so the cheapest
# rungs owe some of their accuracy to errors that cancel.
LADDER = (
    Setting("prisms", 2, 5, around=5),
    Setting("prisms", 2, 5, around=6),
    Setting("prisms", 2, 5, around=7),
    Setting("prisms", 2, 6, around=7),
    Setting("prisms", 2, 5, around=7, condensed=True),
    Setting("prisms", 2, 8, around=10),
    Setting("prisms", 3, 4, around=5, condensed=True),
    Setting("prisms", 3, 6, around=6, condensed=True),
    Setting("prisms", 4, 8, around=6, condensed=True),
)
ALSO_TRIED = (
    Setting("prisms", 3, 6, reduced=False, condensed=True),
    Setting("prisms", 4, 4, reduced=False, condensed=True),
    Setting("hexahedra", 2, 12, condensed=True),
    Setting("hexahedra", 3, 4, condensed=True),
    Setting("tetrahedra", 2, 1, condensed=True),
    Setting("tetrahedra", 3, 0.5, condensed=True),
)


def solve_helix(
    setting: Setting,
    wire_diameter: float,
    mean_diameter: float,
    pitch: float,
    active_coils: float,
    youngs_modulus: float = 206000.0,
    poisson_ratio: float = 0.3,
    deflection: float = 1.0,
) -> NgsolveResult:
    """The lower end section is fixed, and the upper one moves down the axis. Linear, on one thread."""
    ng.SetNumThreads(1)
    ng.SetHeapSize(100_000_000)
    start = time.perf_counter()
    helix = _Helix(wire_diameter / 2, mean_diameter / 2, pitch, active_coils)
    mesh, samples = (_tetrahedra if setting.cells == "tetrahedra" else _swept)(helix, setting)

    mu = youngs_modulus / (2 + 2 * poisson_ratio)
    lam = 2 * mu * poisson_ratio / (1 - 2 * poisson_ratio)
    options = {"order": setting.order, "dirichlet": "lower|upper"}
    space = ng.VectorH1(mesh, **options) if setting.condensed else ng.H1(mesh, dim=3, **options)
    u, v = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=setting.condensed)
    strain_u, strain_v = ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))
    energy = 2 * mu * ng.InnerProduct(strain_u, strain_v) + lam * ng.Trace(strain_u) * ng.Trace(strain_v)
    form += energy.Compile() * ng.dx(intrules=_rules(setting))
    form.Assemble()

    solution = ng.GridFunction(space)
    solution.Set((0, 0, -deflection), definedon=mesh.Boundaries("upper"))
    inverse = form.mat.Inverse(space.FreeDofs(coupling=setting.condensed), inverse="sparsecholesky")
    solution.vec.data -= inverse * (form.mat * solution.vec).Evaluate()
    rate = ng.InnerProduct((form.mat * solution.vec).Evaluate(), solution.vec) / deflection**2
    if setting.condensed:
        solution.vec.data += (form.harmonic_extension * solution.vec).Evaluate()

    gradient = ng.Grad(solution)(samples).reshape(-1, 3, 3)
    deviator = gradient + gradient.swapaxes(1, 2)
    deviator -= np.trace(deviator, axis1=1, axis2=2)[:, None, None] * np.eye(3) / 3
    peak = mu * math.sqrt(1.5 * (deviator**2).sum(axis=(1, 2)).max())
    return NgsolveResult(rate, peak, time.perf_counter() - start, space.dim * space.ndof)


def _rules(setting: Setting) -> dict[Any, Any]:
    if setting.cells == "tetrahedra" or not setting.reduced:
        return {}
    prisms, order = setting.cells == "prisms", setting.order
    across = ng.IntegrationRule(ng.TRIG if prisms else ng.QUAD, 2 * order)
    along = ng.IntegrationRule(ng.SEGM, 2 * order - 1)
    points = [(x, y, z) for x, y in across.points for (z,) in along.points]
    weights = np.outer(across.weights, along.weights).ravel().tolist()
    return {ng.PRISM if prisms else ng.HEX: ng.IntegrationRule(points, weights)}


def _swept(helix: _Helix, setting: Setting) -> tuple[Any, Any]:
    """A straight bar of polygonal section, curved into the wire by a deformation of the elements' order.

    Returns the mesh, and the points where stress is read.
    """
    prisms = setting.cells == "prisms"
    count = setting.around if prisms else 4
    angles = 2 * np.pi * np.arange(count) / count
    rim = helix.radius * np.column_stack([np.cos(angles), np.sin(angles)])
    sides = [(k, (k + 1) % count) for k in range(count)]
    section: list[tuple[int, ...]]
    if prisms:
        flat, section = np.vstack([rim, [0, 0]]), [(a, b, count) for a, b in sides]
    else:
        flat = np.vstack([rim, _CORE * rim])
        section = [*((a, b, b + 4, a + 4) for a, b in sides), (4, 5, 6, 7)]
    slices = math.ceil(setting.per_turn * (helix.length - 2 * helix.zone) / helix.turn_length)
    along = np.array([0, *np.linspace(helix.zone, helix.length - helix.zone, slices + 1), helix.length])

    bar = meshing.Mesh(dim=3)
    bar.AddPoints(np.column_stack([np.tile(flat, (len(along), 1)), np.repeat(along, len(flat))]))
    planes = np.array(section) + len(flat) * np.arange(len(along))[:, None, None]
    cells = np.concatenate([planes[1:], planes[:-1]] if prisms else [planes[:-1], planes[1:]], axis=2)
    wire = bar.AddRegion("wire", dim=3)
    for cell in (cells.reshape(-1, cells.shape[2]) + 1).tolist():
        bar.Add(meshing.Element3D(wire, cell))
    for name, faces in (("lower", planes[0, :, ::-1]), ("upper", planes[-1])):
        end = bar.AddRegion(name, dim=2)
        for face in (faces + 1).tolist():
            bar.Add(meshing.Element2D(end, face))
    mesh = ng.Mesh(bar)

    # On the surface, at the Gauss stations along each slice: stress is most accurate there.
    stations = (np.polynomial.legendre.leggauss(setting.order)[0] + 1) / 2
    points = [(t, 1 - t if prisms else 0, z) for t in np.linspace(0, 1, 7) for z in stations]
    samples = mesh.MapToAllElements(ng.IntegrationRule(points, [0] * len(points)), ng.VOL)
    samples = samples.reshape(slices + 2, len(section), -1)[1:-1, :count].ravel()

    shape = ng.GridFunction(ng.H1(mesh, order=setting.order, dim=3))
    shape.Set((_onto_helix(helix, *_onto_circle(helix.radius, count, prisms)) - _position()).Compile())
    mesh.SetDeformation(shape)
    return mesh, samples


def _position() -> Any:
    return ng.CF((ng.x, ng.y, ng.z))


def _onto_circle(radius: float, count: int, prisms: bool) -> tuple[Any, Any]:
    """The polygon's sides bent into arcs, by the usual blending functions of the p-version."""
    half = math.pi / count
    x, y = ng.x / radius, ng.y / radius
    polar = ng.atan2(y, x)
    middle = (2 * ng.floor(polar / (2 * half)) + 1) * half
    cos, sin = ng.cos(middle), ng.sin(middle)
    out, across = (x * cos + y * sin) / math.cos(half), (y * cos - x * sin) / math.sin(half)
    if prisms:
        s, weight = across, (out**2 - across**2) / (1 - across**2)
    else:
        s, weight = across / (out + 1e-30), ng.IfPos(out - _CORE, (out - _CORE) / (1 - _CORE), 0)
    bulge, slide = ng.cos(half * s) - math.cos(half), ng.sin(half * s) - s * math.sin(half)
    return (
        radius * (x + weight * (bulge * cos - slide * sin)),
        radius * (y + weight * (bulge * sin + slide * cos)),
    )


def _onto_helix(helix: _Helix, inward: Any, up: Any) -> Any:
    """The section stays normal to the wire."""
    turns, slope = ng.z / helix.turn_length, math.asin(helix.pitch / helix.turn_length)
    cos, sin = ng.cos(2 * math.pi * turns), ng.sin(2 * math.pi * turns)
    radial, back = helix.coil_radius - inward, up * math.sin(slope)
    return ng.CF(
        (radial * cos + back * sin, radial * sin - back * cos, helix.pitch * turns + up * math.cos(slope))
    )


def _tetrahedra(helix: _Helix, setting: Setting) -> tuple[Any, Any]:
    """OpenCASCADE's pipe along the helix, meshed and curved by Netgen.

    A hundred times slower than prisms, and with local peaks of stress that are far too high.
    """
    R, rise = helix.coil_radius, helix.pitch / (2 * math.pi)
    cylinder = occ.Cylinder((0, 0, 0), occ.Z, r=R, h=helix.pitch * helix.turns).faces[0]
    angles = np.linspace(0, 2 * math.pi * helix.turns, math.ceil(2 * helix.turns) + 1)
    pieces = pairwise(angles)
    spine = occ.Wire([occ.Edge(occ.Segment((a, rise * a), (b, rise * b)), cylinder) for a, b in pieces])
    solid = occ.Pipe(spine, occ.Face(occ.Wire([occ.Circle((R, 0, 0), occ.Dir(0, R, rise), helix.radius)])))
    ends = [(R * math.cos(a), R * math.sin(a), rise * a) for a in angles[[0, -1]]]
    for name, end in zip(("lower", "upper"), ends, strict=True):
        min(solid.faces, key=lambda face: math.dist(tuple(face.center), end)).name = name
    mesh = ng.Mesh(occ.OCCGeometry(solid).GenerateMesh(curvaturesafety=setting.per_turn))
    mesh.Curve(setting.order)

    points = [np.array(p[:3]) / 3 for p in np.ndindex(4, 4, 4, 4) if sum(p) == 3]
    samples = mesh.MapToAllElements(ng.IntegrationRule([tuple(p) for p in points], [0] * len(points)), ng.VOL)
    x, y, z = _position()(samples).T
    turns = np.arctan2(y, x) / (2 * np.pi)
    along = (turns + np.rint(z / helix.pitch - turns)) * helix.turn_length
    return mesh, samples[(along > helix.zone) & (along < helix.length - helix.zone)]


def main() -> None:
    helix = (1.0, 8.0, 8 * math.pi * math.tan(math.radians(8)), 10.0)
    finest = solve_helix(LADDER[-1], *helix)
    print(f"Against the last rung: rate {finest.rate:.5f} N/mm, peak {finest.peak_mises:.3f} MPa")
    for setting in LADDER[:-1] + ALSO_TRIED * ("--all" in sys.argv):
        found = solve_helix(setting, *helix)
        print(
            f"{setting}: rate {found.rate / finest.rate - 1:+.2%}, "
            f"stress {found.peak_mises / finest.peak_mises - 1:+.2%}, "
            f"{found.unknowns} unknowns, {found.seconds:.2f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
