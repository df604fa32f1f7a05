"""Finite-element studies of helical springs: `solve` one case, `run` a study, `load` a finished run."""

from typing import TYPE_CHECKING, Any

from springfe._packages import own_packages
from springfe._run import Run, load, run
from springfe._solve import Solution, solve

__all__ = ["InputError", "Run", "Solution", "load", "run", "solve"]

if TYPE_CHECKING:
    from results.errors import InputError


def __getattr__(name: str) -> Any:
    # Late, so that importing springfe neither costs time nor takes the name `results`.
    if name == "InputError":
        with own_packages():
            from results.errors import InputError

            return InputError
    if name == "__version__":
        from importlib.metadata import version

        return version("springfe")
    raise AttributeError(f"module 'springfe' has no attribute '{name}'")
