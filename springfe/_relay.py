"""The way in for a worker: it hands each case to a solver process, and watches that process.

dask has no time limit for a task, and a crash in a task takes the worker's other tasks with it. So cases
are solved in child processes, which can be ended without harm to anything else.

Nothing else of this project is imported here, so that a worker's own `geometry.py` is never touched.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

_POLL = 0.2
_HOLD = 0.5  # seconds, after which no further case of a bundle is begun
_START_LIMIT = 600  # seconds for the imports, on the slowest of shared file systems
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")}
_START = """
import gc, sys
gc.disable()
sys.path.insert(0, sys.argv[1])
from springfe._imports import defer_numpy_tools
from springfe._packages import own_packages
del sys.path[0]
defer_numpy_tools()
with own_packages():
    from studies.run.workers.solver import serve
    serve(timed=sys.argv[2] == "True")
"""

Outcome = dict[str, Any]  # a solver's `record` and `picture`, or else a mishap's `status` and `message`

_solvers: list["Solver"] = []
_lock = threading.Lock()


def solve(
    jobs: list[bytes], run: str, release: str, timeout: float | None, memory: int | None
) -> list[Outcome]:
    """Outcomes of the first jobs. It stops early rather than keep results from being stored."""
    outcomes, start = [], time.monotonic()
    for job in jobs:
        # A crash may be the doing of an earlier case or of someone's `kill`. Only a second is this case's.
        for _ in range(2):
            with _free_solver(run, release, timeout) as solver:
                outcome = _watch(solver, job, timeout, memory)
            if "traceback" not in outcome:
                break
        if outcome:
            outcomes.append(outcome)
        if "record" not in outcome or time.monotonic() - start > _HOLD:
            break
    return outcomes


def prepare(run: str, release: str, timeout: float | None) -> None:
    """Have a solver ready for the run, or raise the reason why this worker cannot."""
    with _free_solver(run, release, timeout):
        pass


def stop(run: str) -> None:
    for solver in [solver for solver in _solvers if solver.run == run]:
        solver.end()


def _free_solver(run: str, release: str, timeout: float | None) -> "Solver":
    with _lock:
        _solvers[:] = [solver for solver in _solvers if solver.process.poll() is None]
        if free := next((solver for solver in _solvers if solver.run == run and not solver.busy), None):
            free.busy = True
            return free
        _solvers.append(solver := Solver(run, timed=bool(timeout)))
    # A solver names its release when its imports are done, so those count against no case.
    try:
        found = solver.replies.get(timeout=_START_LIMIT)
    except queue.Empty:
        raise solver.unfit("its solver process did not start in time") from None
    if found is None:
        cause = solver.last_words().strip().rpartition("\n")[2]
        raise solver.unfit(f"its solver process cannot start: {cause}")
    if found != release:
        raise solver.unfit(f"it has {found}, not {release}")
    return solver


def _watch(solver: "Solver", job: bytes, timeout: float | None, memory: int | None) -> Outcome:
    """Nothing, if the case is no longer wanted here. Any mishap ends the solver."""
    worker, task = _dask_task()
    solver.worker = worker
    solver.send(job)
    seconds, mishap = 0.0, None
    while mishap is None:
        before = time.monotonic()
        try:
            if reply := solver.replies.get(timeout=min(_POLL, timeout or _POLL)):
                return reply
            mishap = {} if solver.ended else _crash(solver)
        except queue.Empty:
            seconds += min(time.monotonic() - before, 1.0)  # a longer wait means that we were suspended
            if (task and task.state == "cancelled") or (
                worker and worker.status.name in ("closing", "closed")
            ):
                mishap = {}
            elif timeout and seconds >= timeout:
                mishap = {"status": "timeout", "message": f"Not solved within the timeout of {timeout:g} s."}
            elif limit := memory or (worker and worker.memory_manager.memory_limit):
                mishap = _greed(solver, limit)
    solver.end()
    return mishap and mishap | {"seconds": seconds}


def _dask_task() -> tuple[Any, Any]:
    """The dask worker and the task that this thread serves. A small study's threads serve none."""
    dask: Any = sys.modules.get("distributed.worker")
    if key := dask and getattr(dask.thread_state, "key", None):
        worker = dask.get_worker()
        return worker, worker.state.tasks.get(key)
    return None, None


def _greed(solver: "Solver", limit: int) -> Outcome | None:
    """A mishap, if the worker's solvers have passed the limit and this one is the largest at work."""
    used = {other: other.memory() for other in list(_solvers) if other.worker is solver.worker}
    if sum(used.values()) <= limit or solver is not max(used, key=lambda other: other.busy * used[other]):
        return None
    message = (
        f"The case ran out of memory: it held {used[solver] / 2**30:.2g} GB, and all cases on its worker "
        f"may have {limit / 2**30:.2g} GB. Use fewer workers or a coarser mesh."
    )
    return {"status": "failed", "message": message}


def _crash(solver: "Solver") -> Outcome:
    try:
        code = solver.process.wait(timeout=5)
        cause = f"exit status {code}" if code >= 0 else signal.Signals(-code).name
    except subprocess.TimeoutExpired:
        cause = "it stopped answering"
    if cause == "SIGKILL":
        cause += ": most likely the system ran out of memory"
    message = f"The case crashed its process ({cause})."
    return {"status": "failed", "message": message, "traceback": solver.last_words()}


class Solver:
    """A child process, with messages pickled over its standard streams. It is busy until `with` ends."""

    def __init__(self, run: str, timed: bool) -> None:
        self.run, self.worker, self.busy, self.ended = run, None, True, False
        self.log = tempfile.TemporaryFile()  # noqa: SIM115  (lives as long as the process)
        self.process: Any = subprocess.Popen(
            # -P keeps the working folder off the path.
            [sys.executable, "-P", "-c", _START, Path(__file__).parents[1], str(timed)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            env=os.environ | _ONE_THREAD | {"VECLIB_MAXIMUM_THREADS": "1"},
            # Ctrl-C is for the run to handle, not for its solvers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *_: object) -> None:
        self.busy = False

    def _listen(self) -> None:
        with suppress(Exception), self.process.stdout as pipe:
            while True:
                self.replies.put(pickle.load(pipe))
        self.replies.put(None)

    def send(self, job: bytes) -> None:
        with suppress(OSError, ValueError):  # a dead process shows in its replies
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()

    def family(self) -> list[psutil.Process]:
        """The process and its children: on Windows, an environment's python only starts the real one."""
        with suppress(psutil.Error):
            if self.process.poll() is None:
                process = psutil.Process(self.process.pid)
                return [process, *process.children(recursive=True)]
        return []

    def memory(self) -> int:
        with suppress(psutil.Error):
            return sum(process.memory_info().rss for process in self.family())
        return 0

    def last_words(self) -> str:
        with suppress(ValueError):
            self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - 8000))
            return self.log.read().decode(errors="replace")
        return ""

    def unfit(self, reason: str) -> RuntimeError:
        self.end()
        return RuntimeError(reason)

    def end(self) -> None:
        self.ended = True
        for process in self.family():
            with suppress(psutil.Error):
                process.kill()
        self.process.wait()
        self.log.close()  # two threads may end one solver, and only this way of closing bears that
        with suppress(OSError):
            self.process.stdin.close()
