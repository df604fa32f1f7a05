"""One case, in this process."""

import os
from collections.abc import Iterator, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from springfe._figures import Figures
from springfe._packages import own_packages

if TYPE_CHECKING:
    from results.answer import Curve, Surface
    from results.checks import Check
    from results.report.sheet import Sheet
    from results.units import System
    from studies.toolkit.model import Inputs, Model

EXPORTS = (".html", ".vtu", ".msh", ".inp", ".step", ".stp")


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Mapping[str, Any]):
    """One case. Every input and output is a key and an attribute: `spring["rate"]`, `spring.rate`."""

    status: str  # ok, infeasible, buckled or failed
    message: str
    warnings: tuple[str, ...]
    inputs: Mapping[str, Any]
    outputs: Mapping[str, Any]
    units: Mapping[str, str]
    curves: Mapping[str, Mapping[str, tuple[float, ...]]]  # each as columns, by their headers
    _field: Any = field(default=None)
    checks: tuple["Check", ...] = ()  # each with its name, value, limit, utilisation and source
    _model: tuple[str, str] = ("", "")  # its name and summary
    _stiffness: Any = None
    _as_solved: "tuple[Solution, System] | None" = None  # of one that has been converted

    @property
    def stiffness(self) -> Any:
        """With `stiffness="full"`: 6 by 6 at the upper seat, along and then about X, Y and Z.

        It is a numpy array in N, mm and radians. Without that parameter it is None.
        """
        import numpy as np

        return None if self._stiffness is None else np.array(self._stiffness)

    @cached_property
    def figures(self) -> Figures:
        """Matplotlib figures by name: `stress`, `peak`, `mode-1` and so on, and `curve-NAME`."""
        with own_packages():
            from results.report.notebook import case_figure_makers

            unit, factor = self._as_solved[1]["MPa"] if self._as_solved else ("MPa", 1)
            surface = self._surface()
            surface = surface and replace(surface, mises=factor * surface.mises)
            return Figures(case_figure_makers(self._curves(), surface, unit))

    def export(self, path: str | PathLike[str]) -> Path:
        """Write an `.html` data sheet, `.vtu` with fields, `.msh`, `.inp` for CalculiX, or `.step`."""
        with own_packages():
            from results.errors import InputError

            path = check_export(Path(path))
            try:
                if path.suffix.lower() == ".html" and self.outputs:
                    from results.report.sheet import write_sheet

                    write_sheet(self._sheet(), path)
                elif self._field is not None:
                    from results.fields.export import export

                    export(self._field, path)
                else:
                    raise InputError(f"There is no mesh to export: the case is {self.status}. {self.message}")
            except OSError as error:
                raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
        return path

    def _sheet(self) -> "Sheet":
        from results.report.sheet import Sheet

        if self._as_solved:
            solved, system = self._as_solved
            remarks = tuple(filter(None, (self.message, *self.warnings)))
            return replace(solved._sheet(), conversions=system, remarks=remarks)
        name, summary = self._model
        return Sheet(
            f"Data sheet: {name.replace('_', ' ')}",
            summary,
            self.inputs,
            self.outputs,
            self.units,
            tuple(filter(None, (self.message, *self.warnings))),
            self.checks,
            tuple(self._curves().values()),
            self._surface(),
        )

    def _curves(self) -> dict[str, "Curve"]:
        from results.answer import Curve

        return {name: Curve(x, y, c[x], c[y]) for name, c in self.curves.items() for x, y in [tuple(c)]}

    def _surface(self) -> "Surface | None":
        """In mm and MPa."""
        from results.fields.surface import surface_of, with_peak

        solved = self._as_solved[0] if self._as_solved else self
        return self._field and with_peak(surface_of(self._field), solved.outputs.get("peak_mises"))

    def _repr_html_(self) -> str:
        picture = self.figures.get("stress")
        with own_packages():
            from results.report.notebook import case_html

            return case_html(self._model[0], self._flat(), self.outputs, self.units, self.checks, picture)

    def _flat(self) -> dict[str, Any]:
        remarks = {"status": self.status, "message": self.message, "warnings": list(self.warnings)}
        return {**self.inputs, **self.outputs, **remarks}

    def __getitem__(self, name: str) -> Any:
        flat = self._flat()
        if name not in flat:
            why = f" The case is {self.status}: {self.message}" if self.message else ""
            raise KeyError(f"This case has no '{name}'.{why}")
        return flat[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(error.args[0]) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._flat())

    def __len__(self) -> int:
        return len(self._flat())

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self})

    def __repr__(self) -> str:
        shown = (f"{name}={value:.6g}" for name, value in self.outputs.items() if isinstance(value, float))
        return f"Solution({', '.join([self.status, *shown, *[repr(self.message)] * bool(self.message)])})"


def solve(model: str, /, *, units: str = "mm", **parameters: Any) -> Solution:
    """Solve one case. A parameter is a number, a text with a unit, or an expression.

    Bad input raises InputError. An impossible spring or a failed solve comes back with that status.
    With `units="inch"` the solution is in inches and pounds; a bare number given here is still in mm.
    """
    with own_packages():
        from results.units import system_name
        from studies.definition.parameters import one_case
        from studies.files.names import folded
        from studies.models import model_named

        family = model_named(folded(str(model)))
        units = system_name(units)
        return shown_in(solution_of(*one_case(family, parameters)), units)


def solution_of(model: "Model", inputs: "Inputs") -> Solution:
    """From resolved inputs."""
    from geometry.errors import Infeasible
    from studies.definition.cases import Case
    from studies.run.gmsh_libraries import require_gmsh
    from studies.run.records import solve_case

    with suppress(Infeasible):
        model.check(inputs)
    require_gmsh()
    with nullcontext() if os.environ.get("OPENBLAS_NUM_THREADS") == "1" else _thread_pools().limit(limits=1):
        record, solved = solve_case(model, Case(inputs, {}))
    names = {*record.inputs, *record.outputs}
    units = {q.name: q.unit for q in model.parameters + model.outputs if q.unit and q.name in names}
    curves = {name: {c.x_label: c.x, c.y_label: c.y} for name, c in record.curves.items()}
    # The dimensions that were found, and then the model's list, which starts with what matters most.
    found = [name for name in model.left_open(inputs) if name in record.outputs]
    listed = [o.name for o in model.outputs if o.name in record.outputs]
    outputs = {name: record.outputs[name] for name in (*found, *listed)}
    outputs |= record.outputs
    remarks = record.status, record.message, record.warnings
    named = model.name, model.summary
    return Solution(
        *remarks, record.inputs, outputs, units, curves, solved, record.checks, named, record.stiffness
    )


def shown_in(solution: Solution, units: str) -> Solution:
    """`units` is a key of SYSTEMS. A diagram or a profile stays as it is."""
    from results.units import SYSTEMS, check_in, glossed, relabelled

    if not (system := SYSTEMS[units]):
        return solution
    shown = {
        n: system[u] for n, u in solution.units.items() if u in system and isinstance(solution[n], float)
    }

    def scaled(values: Mapping[str, Any]) -> dict[str, Any]:
        return {n: float(f"{x * shown[n][1]:.13g}") if n in shown else x for n, x in values.items()}

    return replace(
        solution,
        message=glossed(solution.message, system),
        warnings=tuple(glossed(text, system) for text in solution.warnings),
        inputs=scaled(solution.inputs),
        outputs=scaled(solution.outputs),
        units={**solution.units, **{name: unit for name, (unit, _) in shown.items()}},
        curves={
            n: dict(relabelled(*column, system) for column in c.items()) for n, c in solution.curves.items()
        },
        checks=tuple(check_in(check, system) for check in solution.checks),
        _as_solved=(solution, system),
    )


def check_export(path: Path) -> Path:
    """Refuses a file that cannot be written, before any time is spent on it."""
    from results.errors import InputError

    if path.suffix.lower() not in EXPORTS:
        raise InputError(f"Cannot export {path}: the name must end in {', '.join(EXPORTS)}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot export {path}: there is no folder {path.parent}.")
    return path


@cache
def _thread_pools() -> Any:
    """The blocks are small, and threads only get in each other's way."""
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
