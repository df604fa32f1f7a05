"""The command line. Most of a short command's time is imports, so each makes its own, and late."""

import atexit
import gc
import os
import signal
import sys
from typing import Any

from springfe._imports import defer_numpy_tools
from springfe._packages import own_packages
from springfe.cli.terminal import complain


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(name)
    from springfe.cli.commands import app

    return app


def _carry_out(words: list[str]) -> None:
    gc.set_threshold(100_000)  # imports leave nothing to collect
    atexit.register(gc.freeze)  # nor does the end of the process need to
    if words[:1] in (["solve"], ["run"]):
        defer_numpy_tools()
    if words[:1] == ["solve"] and words[1:] and not any(word.startswith("-") for word in words):
        from springfe.cli.solution import solve_and_show  # without options, nothing needs the parser

        try:
            sys.exit(solve_and_show(words[1], words[2:]))
        except KeyboardInterrupt:
            sys.exit(130)
    from springfe.cli.commands import app

    app(prog_name="springfe")


def main() -> None:
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"
    # A batch system's polite stop is a Ctrl-C. A shell turns the latter off for jobs in the background.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    with own_packages():
        from results.errors import InputError

        try:
            _carry_out(sys.argv[1:])
        except InputError as error:
            complain(str(error))
            sys.exit(2)
        except OSError as error:
            complain(f"{error.filename}: {error.strerror}." if error.filename else str(error))
            sys.exit(1)
