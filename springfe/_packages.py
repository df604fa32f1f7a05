"""Our packages have common names. This keeps them apart from a user's own `geometry.py` or `results/`."""

import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

_ROOT = Path(__file__).resolve().parents[1]
_NAMES = ("geometry", "fea", "results", "studies")

# Our modules of each name that the user has too, while it is the user's turn.
_shelved: dict[str, dict[str, ModuleType]] = {}


@contextmanager
def own_packages() -> Iterator[None]:
    """Within, these names import our packages. Before and after, they import whatever they did."""
    theirs = {name: _take(name) for name in _NAMES if not _is_ours(name)}
    try:
        for name in theirs:
            sys.modules.update(_shelved.pop(name) if name in _shelved else {name: _load(name)})
        yield
    finally:
        for name, modules in theirs.items():
            _shelved[name] = _take(name)
            sys.modules.update(modules)


def _is_ours(name: str) -> bool:
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(importlib.util.find_spec(name), "origin", None) if name not in _shelved else None
    return origin is not None and Path(origin).resolve() == (_ROOT / name / "__init__.py").resolve()


def _take(name: str) -> dict[str, ModuleType]:
    return {key: sys.modules.pop(key) for key in list(sys.modules) if key.partition(".")[0] == name}


def _load(name: str) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, _ROOT / name / "__init__.py")
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
