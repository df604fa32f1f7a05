"""The solver process: cases in on standard input, records out on standard output."""

import contextlib
import ctypes
import faulthandler
import gc
import importlib
import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
from functools import lru_cache
from importlib import metadata
from pathlib import Path
from typing import IO, Any

from studies.run.folder import picture_bytes
from studies.run.records import solve_case, versions

_IDLE = 300  # seconds without a case, after which the run that started this process must be gone
_PR_SET_PDEATHSIG = 1

_model = lru_cache(maxsize=1)(pickle.loads)


def release() -> str:
    """What a worker must have in common with the run that it solves for."""
    ours, python = versions(), "{}.{}".format(*sys.version_info)
    beneath = f"numerics {ours['numerics']}, Python {python}, dask {metadata.version('dask')}"
    return f"springfe {ours['springfe']} ({beneath})"


def serve(timed: bool) -> None:
    jobs, replies = _private_pipes()
    _die_first()
    importlib.import_module("gmsh")  # a worker without its system libraries is unfit
    if timed:
        _import_ahead()
    gc.freeze()  # the imports, made with the collector off, leave nothing for it to find
    gc.enable()
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs, inbox), daemon=True).start()
    reply: Any = release()
    pictured = False
    with contextlib.suppress(queue.Empty):
        while True:
            pickle.dump(reply, replies)
            replies.flush()
            reply = _solve(inbox.get(timeout=_IDLE), pictured)
            pictured = pictured or "picture" in reply
    os._exit(0)


def _solve(job: bytes, pictured: bool) -> dict[str, Any]:
    model, case, picture = pickle.loads(job)
    record, field = solve_case(_model(model), case)
    reply: dict[str, Any] = {"record": record.to_json()}
    # The first field is always offered, in case those chosen for a picture all turn out to have none.
    if field and (picture or not pictured):
        with contextlib.suppress(Exception):  # a result is not given up for the sake of its picture
            reply["picture"] = picture_bytes(field)
    return reply


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take the standard streams for messages, so that nothing a library prints can garble one."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()
    return pipes


def _die_first() -> None:
    """On Linux: end with the worker even in the midst of a hang, and before it when memory runs out."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with contextlib.suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


def _import_ahead() -> None:
    """Load what models load late, so that no case's time limit pays for it."""
    for name in ("optimize", "interpolate", "spatial", "sparse.linalg"):
        importlib.import_module(f"scipy.{name}")
    for package in ("geometry", "fea", "studies.models"):
        for module in pkgutil.walk_packages(
            [str(Path(__file__).parents[3].joinpath(*package.split(".")))], f"{package}."
        ):
            importlib.import_module(module.name)


def _listen(jobs: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(pickle.load(jobs))
    os._exit(0)  # the worker is gone
