"""How a run scales: with the number of cases, and with the number of workers.

    python benchmarks/scaling.py [--quick]

Every time is that of a whole `springfe.run` into an empty folder: reading the study, starting the cluster,
solving, storing, and writing the table and the report. It exits 1 if a goal is missed.
"""

import argparse
import contextlib
import os
import sys
import tempfile
import threading
import time
from dataclasses import dataclass

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import psutil

import springfe
from results.answer import Answer
from studies.models import MODELS
from studies.models.model import Model, Output, Parameter

# A model that costs nothing: all the time of its run is overhead.
NOTHING = Model(
    "nothing",
    "",
    (Parameter("x", "", ""),),
    (),
    (Output("y", "", ""),),
    lambda inputs: None,
    lambda inputs: Answer(outputs={"y": 2 * inputs["x"]}),
)


@dataclass(frozen=True)
class Measured:
    seconds: float
    solving: float  # the sum over the cases
    solver_megabytes: float  # the largest that any one solver process grew
    main_megabytes: float


def empty(count):
    return {"model": "nothing", "parameters": {"x": {"from": 1, "to": 2, "count": count}}}


def helices(count, **parameters):
    coil = {"material": "spring_steel", "wire_diameter": 1, "pitch": 2}
    index = {"from": 4, "to": 16, "count": count}
    return {"model": "helix", "parameters": coil | {"spring_index": index, **parameters}}


def measure(study, workers):
    me, peaks, done = psutil.Process(), [0, 0], threading.Event()

    def watch():
        while not done.wait(0.25):
            with contextlib.suppress(psutil.Error):
                peaks[0] = max([peaks[0], *(child.memory_info().rss for child in me.children())])
                peaks[1] = max(peaks[1], me.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        table = springfe.run(study, folder, workers=workers, progress=False).table
        seconds = time.perf_counter() - start
    done.set()
    assert set(table.status) == {"ok"}, set(table.message)
    return Measured(seconds, table.seconds.sum(), peaks[0] / 1e6, peaks[1] / 1e6)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a tenth of the cases: start-up then dominates")
    share = 10 if parser.parse_args().quick else 1
    few, many, real = 1_000 // share, 10_000 // share, 400 // share
    MODELS["nothing"] = NOTHING
    measure(empty(2), 1)  # this process's imports

    print(
        f"{'':<22}{'cases':>7}{'workers':>9}{'total s':>9}{'ms a case':>11}{'solving':>9}{'solver MB':>11}{'main MB':>9}"
    )

    def row(name, study, cases, workers):
        m = measure(study, workers)
        print(
            f"{name:<22}{cases:>7}{workers:>9}{m.seconds:>9.1f}{1e3 * m.seconds / cases:>11.2f}"
            f"{1e3 * m.solving / cases:>9.2f}{m.solver_megabytes:>11.0f}{m.main_megabytes:>9.0f}",
            flush=True,
        )
        return m

    nothing = [row("no work", empty(n), n, 2) for n in (few, many)]
    cheap = [row("endless coil", helices(n, ends="endless"), n, 2) for n in (few, many)]
    dear = [row("clamped, 10 coils", helices(real, active_coils=10), real, n) for n in (1, 2)]

    growth = cheap[1].seconds / many / (cheap[0].seconds / few)
    memory = cheap[1].solver_megabytes / cheap[0].solver_megabytes
    overhead = 1e3 * nothing[1].seconds / many
    speedup = dear[0].seconds / dear[1].seconds
    goals = (
        (f"time a case, {many:,} over {few:,} cheap cases", growth, "at most 1.25", growth <= 1.25),
        (f"solver memory, {many:,} over {few:,} cheap cases", memory, "at most 1.1", memory <= 1.1),
        ("overhead a case, ms", overhead, "below 10", overhead < 10),
        ("two workers over one", speedup, "at least 1.7", speedup >= 1.7),
    )
    print()
    for name, value, goal, met in goals:
        print(f"{name:<48}{value:>6.2f}  {goal:<14}{'met' if met else 'MISSED'}")
    return 0 if all(met for *_, met in goals) else 1


if __name__ == "__main__":
    sys.exit(main())
