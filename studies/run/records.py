"""What is kept of one case, and the key that it is kept under."""

import hashlib
import json
import platform
import time
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING, Any, get_args

from results.answer import Answer, Curve, Field, Status
from results.checks import Check
from results.errors import InputError
from studies.models import NUMERICS_VERSION, answer
from studies.search import Trial, solve_for
from studies.toolkit.model import Inputs, Model

if TYPE_CHECKING:
    from studies.definition.cases import Case

# A case with one of these has its answer, and is not solved again.
ANSWERED = ("ok", "infeasible", "buckled")


@dataclass(frozen=True)
class Record:
    status: Status
    inputs: Inputs  # after a search, those at the value found
    outputs: Mapping[str, float | str] = field(default_factory=dict)
    message: str = ""
    warnings: tuple[str, ...] = ()
    curves: Mapping[str, Curve] = field(default_factory=dict)
    trials: tuple[Trial, ...] = ()
    seconds: float = 0.0
    traceback: str = ""
    finished: str = ""
    versions: Mapping[str, str] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    stiffness: Sequence[Sequence[float]] | None = None

    def to_json(self) -> str:
        """A new record is stamped here, with the time and with the versions of the process that made it."""
        stamp = {"finished": datetime.now(UTC).isoformat(timespec="seconds"), "versions": versions()}
        return json.dumps(asdict(self) | ({} if self.finished else stamp), default=float)

    @classmethod
    def from_json(cls, text: str) -> "Record":
        """Raises ValueError for anything but a whole record. Keys that it does not know are passed over."""
        try:
            data = _known(cls, json.loads(text))
            if data["status"] not in get_args(Status):
                raise ValueError(f"unknown status {data['status']!r}")
            data["inputs"], data["outputs"] = dict(data["inputs"]), dict(data["outputs"])
            data["warnings"] = tuple(data["warnings"])
            data["trials"] = tuple(Trial(**_known(Trial, trial)) for trial in data["trials"])
            data["checks"] = tuple(Check(**_known(Check, check)) for check in data.get("checks", ()))
            data["curves"] = {
                name: Curve(c["x_label"], c["y_label"], tuple(c["x"]), tuple(c["y"]))
                for name, c in data["curves"].items()
            }
            return cls(**data)
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError(f"not a record: {error}") from error


def case_key(model: Model, case: "Case") -> str:
    """The same for any two cases that must give the same answer."""
    search = case.search.description if case.search else None
    text = json.dumps(
        _rounded([NUMERICS_VERSION, model.name + model.identity, case.inputs, search]), sort_keys=True
    )
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def solve_case(model: Model, case: "Case") -> tuple[Record, Field | None]:
    """Solve here and now. Whatever is raised becomes a `failed` record."""
    start = time.perf_counter()
    inputs, trace = case.inputs, ""
    trials: tuple[Trial, ...] = ()
    try:
        if case.search:
            result = solve_for(model, replace(case.search, model=model))
            found, inputs, trials = result.answer, result.inputs or inputs, result.trials
        else:
            found = answer(model, inputs)
    except MemoryError:
        found, trace = Answer("failed", message="The case ran out of memory."), traceback.format_exc()
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        found, trace = Answer("failed", message=cause), traceback.format_exc()
    return record_of(found, inputs, time.perf_counter() - start, trace, trials), found.field


def record_of(
    found: Answer, inputs: Inputs, seconds: float, trace: str = "", trials: tuple[Trial, ...] = ()
) -> Record:
    outputs = {
        name: value if isinstance(value, str) else float(value) for name, value in found.outputs.items()
    }
    return Record(
        found.status,
        inputs,
        outputs,
        found.message,
        found.warnings,
        found.curves,
        trials,
        round(seconds, 4),
        trace,
        checks=found.checks,
        stiffness=found.stiffness,
    )


@cache
def versions() -> Mapping[str, str]:
    found = {"numerics": str(NUMERICS_VERSION), "python": platform.python_version()}
    return found | {name: _version(name) for name in ("springfe", "numpy", "scipy", "scikit-fem", "gmsh")}


def _version(distribution: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "unknown"


def _known(kind: Any, data: Mapping[str, Any]) -> dict[str, Any]:
    return {f.name: data[f.name] for f in fields(kind) if f.name in data}


def _rounded(value: Any) -> Any:
    """Numbers to 12 figures: a range that is widened must not miss its old cases by a rounding error."""
    if isinstance(value, Mapping):
        return {str(name): _rounded(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return f"{value + 0.0:.12g}" if isinstance(value, int | float) else value
