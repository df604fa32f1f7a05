"""Runs in real processes, which hang, crash, and are killed."""

import json
import os
import signal
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest

import springfe

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these tests send POSIX signals")


def write_study(cases, **keys):
    Path("toy.yaml").write_text(json.dumps({"model": "toy", "cases": cases, **keys}))


def stored():
    return list(Path("runs/toy/cases").glob("*.json"))


def results(folder="runs/toy"):
    return pd.read_csv(Path(folder, "results.csv")).drop(columns="seconds [s]", errors="ignore")


def gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_one_hang_and_one_crash_among_fifty_cost_two_rows(start_toy, here):
    tricks = {7: "hang", 23: "crash", 30: "chatter"}
    # Far less than the solvers' imports take on a busy machine, which must not count.
    write_study([{"size": n, "trick": tricks.get(n, "none")} for n in range(1, 51)], timeout=1.5)
    run = start_toy("run", "toy.yaml", "--workers", 2, env=os.environ | {"TOY_HUNG_PID": str(here / "pid")})
    output = run.communicate()[0]

    table = results().set_index("size [mm]")
    assert run.returncode == 1, output
    assert table.status.value_counts().to_dict() == {"ok": 48, "timeout": 1, "failed": 1}
    assert (table.status[7], table.status[23]) == ("timeout", "failed")
    assert "SIGSEGV" in table.message[23]
    assert "Traceback" not in output
    assert not psutil.pid_exists(int((here / "pid").read_text()))
    good = table[table.status == "ok"]
    assert list(good["area [mm^2]"]) == list(good.index**2)
    assert set(good.threads) == {1}
    assert (here / "runs/toy/report.html").exists()


def test_a_killed_run_resumes_to_the_table_of_an_unbroken_one(start_toy, wait_for, toy, command, no_cluster):
    write_study([{"size": n, "pause": 0.05} for n in range(1, 21)])
    run = start_toy("run", "toy.yaml", "--workers", 1)
    wait_for(lambda: len(stored()) >= 5)
    run.suspend()
    status, _, error = command("run", "toy.yaml")
    assert (status, "in use by another run" in error) == (2, True)
    solvers = run.children(recursive=True)
    run.kill()
    run.wait()
    wait_for(lambda: all(map(gone, solvers)), 10)

    kept = stored()
    assert solvers
    assert len(kept) < 20
    kept[0].write_text(kept[0].read_text()[:50])  # half written
    assert springfe.run("toy.yaml", progress=False).solved == 20 - len(kept) + 1
    springfe.run("toy.yaml", "unbroken", progress=False)
    pd.testing.assert_frame_equal(results(), results("unbroken"))


@pytest.mark.parametrize(("cases", "addresses"), [(8, set()), (101, {"127.0.0.1"})], ids=["pool", "dask"])
def test_ctrl_c_stops_a_hung_run_and_leaves_the_table_so_far(start_toy, wait_for, here, cases, addresses):
    write_study([{"size": n + 1, "trick": "hang" if n > 2 else "none"} for n in range(cases)])
    environment = os.environ | {"TOY_HUNG_PID": str(here / "pid")}
    run = start_toy("run", "toy.yaml", "--workers", 2, env=environment, start_new_session=True)
    wait_for(lambda: (here / "pid").exists() and len(stored()) == 3)
    family = [run, *run.children(recursive=True)]
    listening = [c.laddr.ip for p in family for c in p.net_connections() if c.status == psutil.CONN_LISTEN]
    assert set(listening) == addresses

    os.killpg(run.pid, signal.SIGINT)
    output = run.communicate(timeout=15)[0]
    assert run.returncode == 130, output
    assert "Traceback" not in output
    assert list(results().status) == ["ok"] * 3 + ["pending"] * (cases - 3)
    assert all(map(gone, family))


def test_a_cluster_in_other_folders_loses_a_worker_and_no_result(
    start, toy, command, wait_for, here, monkeypatch
):
    def dask(name, *arguments):
        (here / name).mkdir()
        (here / name / "geometry.py").write_text("raise SystemExit('not this one')")
        loopback = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
        with (here / f"{name}.log").open("w") as log:
            return start("-m", "dask", *arguments, *loopback, cwd=here / name, stdout=log)

    announcement = here / "scheduler.json"
    dask("scheduler", "scheduler", "--port", 0, "--scheduler-file", announcement)
    wait_for(lambda: announcement.exists() and announcement.read_text().strip().endswith("}"))
    address = json.loads(announcement.read_text())["address"]
    workers = [dask(name, "worker", address, "--nthreads", 1, "--no-nanny") for name in ("first", "second")]
    wait_for(lambda: all("Registered to" in (here / f"{n}.log").read_text() for n in ("first", "second")))

    write_study([{"size": n, "pause": 0.05} for n in range(1, 21)])
    solvers = []

    def kill_one(*_):
        if len(stored()) == 4:
            solvers.extend(workers[0].children())
            workers[0].kill()

    monkeypatch.setattr("springfe._progress.Progress.solved", kill_one)
    status, _, error = command("run", "toy.yaml", "--scheduler", address)

    assert (status, len(solvers)) == (0, 1), error
    assert list(results()["area [mm^2]"]) == [n**2 for n in range(1, 21)]
    assert all(map(gone, [*solvers, *workers[1].children()]))
    assert not list(here.glob("second/**/*.json"))


def test_quick_cases_share_tasks_and_a_crash_among_them_costs_one_row(toy, monkeypatch):
    from studies.run import workers as cluster

    made, bundles = [], cluster._bundles
    monkeypatch.setattr(cluster, "_bundles", lambda *given: made.append(bundles(*given)) or made[-1])
    monkeypatch.setattr(cluster, "_BUNDLE_SECONDS", 100)  # however busy this machine is
    write_study([{"size": n, "trick": "crash" if n == 110 else "none"} for n in range(1, 161)])
    table = springfe.run("toy.yaml", workers=1, progress=False).table.set_index("size")
    assert 110 in [job.case.inputs["size"] for batch in made for bundle in batch for job in bundle[1:-1]]
    assert table.status[110] == "failed"
    assert table.area.dropna().to_dict() == {n: n**2 for n in range(1, 161) if n != 110}


def test_exceptions_and_greed_for_memory_each_cost_one_row(toy, monkeypatch):
    monkeypatch.setattr("studies.run.running.free_memory", lambda: 500_000_000)
    write_study([{"size": n, "trick": t} for n, t in enumerate(["raise", "exit", "memory", "none"], 1)])
    table = springfe.run("toy.yaml", workers=1, progress=False).table
    assert list(table.status) == ["failed", "failed", "failed", "ok"]
    assert table.message[0] == "RuntimeError: the toy broke"
    assert "ran out of memory" in table.message[2]
    assert any("in solve\nRuntimeError" in json.loads(p.read_text())["traceback"] for p in stored())
