"""Imports that a short command can do without."""

from importlib import import_module
from types import ModuleType
from typing import Any


class _Deferred(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def defer_numpy_tools() -> None:
    """scipy fetches every name in numpy, and so loads its Fortran wrapper, its test helpers and more."""
    import numpy

    for name in ("f2py", "testing", "ma", "random", "polynomial"):
        vars(numpy).setdefault(name, _Deferred(f"numpy.{name}"))
