"""One model per spring family."""

import math
from collections import UserDict
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

from geometry.errors import Infeasible
from results.answer import Answer
from results.errors import InputError, suggestion
from results.formulas import Formula
from studies.toolkit.materials import material_warnings
from studies.toolkit.model import Inputs, Model

# Part of every stored case's key. Raise it with any change that moves a result.
NUMERICS_VERSION = 2


class _Models(UserDict[str, Any]):
    """Each is imported on first use, from the module of its name, which has it in capitals."""

    def __getitem__(self, name: str) -> Model:
        model: Model = self.data[name] or getattr(import_module(f"{__name__}.{name}"), name.upper())
        return model


_NAMES = ("helix", "compression", "extension", "torsion", "machined", "stepped_bar", "springback", "part")
MODELS: Mapping[str, Model] = _Models(dict.fromkeys(_NAMES))


def model_named(name: str) -> Model:
    if name not in MODELS:
        raise InputError(
            f"There is no model '{name}'.{suggestion(name, MODELS)} Models: {', '.join(MODELS)}."
        )
    return MODELS[name]


def models_with(formula: Formula) -> list[str]:
    return [name for name, model in MODELS.items() if formula in model.formulas]


def answer(model: Model, inputs: Inputs) -> Answer:
    """Solve one case from its resolved inputs. An impossible part is an answer too."""
    try:
        model.check(inputs)
        found = model.solve(inputs)
    except Infeasible as reason:
        found = Answer("infeasible", message=str(reason))
    if unsound := [
        name for name, x in found.outputs.items() if not isinstance(x, str) and not math.isfinite(x)
    ]:
        found = Answer("failed", message=f"The solve gave no finite value for {', '.join(unsound)}.")
    return replace(found, warnings=material_warnings(inputs) + found.warnings)
