"""What dask's settings, versions and connections do to a run. Every cluster here is on loopback."""

import socket
import time

import dask
import pytest
from distributed import Client, LocalCluster

import springfe
from studies.run.workers.clients import default_workers

SIZES = range(1, 9)
STUDY = {"model": "toy", "parameters": {"size": SIZES, "pause": 0.05}}
AREAS = [size**2 for size in SIZES]


@pytest.fixture(autouse=True)
def no_study_is_small(monkeypatch):
    monkeypatch.setattr("studies.run.running._repays_dask", lambda *_: True)


@pytest.fixture
def client():
    loopback = dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    loopback |= {"protocol": "tcp", "host": "127.0.0.1"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **loopback) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def after_first_case(monkeypatch):
    def arrange(event):
        events = [event]
        monkeypatch.setattr("springfe._progress.Progress.solved", lambda *_: events and events.pop()())

    return arrange


def test_the_private_cluster_does_not_depend_on_the_users_settings(toy):
    theirs = {
        "distributed.comm.require-encryption": True,
        "distributed.comm.tls.ca-file": "ca.pem",
        "distributed.worker.preload": ["only_on_their_cluster"],
        "distributed.scheduler.idle-timeout": "1ms",
    }
    with dask.config.set(theirs):
        assert list(springfe.run(STUDY, workers=1).table.area) == AREAS
        assert {key: dask.config.get(key) for key in theirs} == theirs


def test_a_suspended_run_goes_on(toy, after_first_case, monkeypatch):
    # The scheduler looks often for silent workers, and then finds that hours pass between heartbeats.
    often = {"distributed": {"scheduler": {"worker-ttl": "50ms"}}}
    monkeypatch.setattr("dask.config.defaults", [*dask.config.defaults, often])
    after_first_case(lambda: monkeypatch.setattr("distributed.scheduler.time", lambda: 1e5 * time.time()))
    with dask.config.set({"distributed.scheduler.worker-ttl": "50ms"}):
        assert list(springfe.run(STUDY, workers=1).table.area) == AREAS


def test_a_run_that_loses_its_own_worker_ends_and_says_so(toy, after_first_case):
    def stop_it():
        (cluster,) = (found for found in LocalCluster._instances if found.status.name == "running")
        cluster.scale(0)

    after_first_case(stop_it)
    with pytest.raises(ConnectionError, match="own dask worker has stopped"):
        springfe.run(STUDY, "out", workers=1)
    assert set(springfe.load("out").table.status) == {"ok", "pending"}


def test_a_run_that_loses_all_workers_says_so_and_goes_on_with_new(
    toy, client, after_first_case, monkeypatch
):
    notes = []
    after_first_case(lambda: client.cluster.scale(0))
    monkeypatch.setattr(
        "springfe._progress.Progress.note", lambda _, text: (notes.append(text), client.cluster.scale(1))
    )
    assert list(springfe.run(STUDY, client=client).table.area) == AREAS
    assert notes == ["The cluster has lost all its workers. The run goes on when one joins."]


def test_a_dropped_connection_is_made_again_and_a_lost_scheduler_ends_the_run(
    toy, client, after_first_case, monkeypatch
):
    after_first_case(lambda: client.loop.add_callback(client.scheduler_comm.comm.abort))
    assert list(springfe.run(STUDY, client=client).table.area) == AREAS

    monkeypatch.setattr("studies.run.workers.cluster._RECONNECT_SECONDS", 0.5)
    after_first_case(client.cluster.close)
    with pytest.raises(ConnectionError, match="scheduler was lost"):
        springfe.run(STUDY, client=client, fresh=True)


@pytest.mark.parametrize(("package", "told"), [("python", "Python 2.7,"), ("dask", "dask 2.7.0,")])
def test_another_python_or_dask_is_named_before_any_code_is_sent(toy, client, monkeypatch, package, told):
    versions = client.get_versions()
    ((address, theirs),) = versions["workers"].items()
    theirs["packages"][package] = "2.7.0"
    monkeypatch.setattr(client, "get_versions", lambda: versions)
    monkeypatch.setattr("springfe._relay.prepare", pytest.fail)
    with pytest.raises(springfe.InputError, match=f"{address}: it has {told} not"):
        springfe.run(STUDY, client=client)


def test_workers_of_another_release_or_none_are_named_before_any_work(toy, client, monkeypatch, here):
    def absent(**_):
        raise ModuleNotFoundError(name="springfe")

    (address,) = client.nthreads()
    monkeypatch.setattr("studies.run.workers.cluster.release", lambda: "springfe 99")
    with pytest.raises(springfe.InputError, match=f"{address}: it has springfe .*, not springfe 99"):
        springfe.run(STUDY, client=client)
    monkeypatch.setattr("springfe._relay.prepare", absent)
    with pytest.raises(springfe.InputError, match=f"{address}: springfe is not installed"):
        springfe.run(STUDY, client=client)
    assert client.status == "running"
    assert not list(here.glob("**/cases/*"))


def test_an_unfit_worker_that_joins_later_is_left_out(toy, client, after_first_case, monkeypatch, capsys):
    from distributed import get_worker

    from springfe import _relay

    (first,), solve = client.nthreads(), _relay.solve

    def unfit(**_):
        raise RuntimeError("it is unfit")

    def join():
        monkeypatch.setattr(_relay, "prepare", unfit)
        monkeypatch.setattr(
            _relay, "solve", lambda *a, **k: solve(*a, **k) if get_worker().address == first else unfit()
        )
        client.cluster.scale(2)

    after_first_case(join)
    longer = {"model": "toy", "parameters": {"size": range(1, 21), "pause": 0.05}}
    assert set(springfe.run(longer, client=client).table.status) == {"ok"}
    assert capsys.readouterr().err.count("is left out: it is unfit") == 1


@pytest.mark.parametrize(("protocol", "cause"), [("tcp", "Timed out"), ("tls", "no certificates")])
def test_a_scheduler_out_of_reach_is_bad_input(toy, command, monkeypatch, here, protocol, cause):
    monkeypatch.setattr("studies.run.workers.clients._CONNECT_SECONDS", 0.3)
    (here / "toy.yaml").write_text("model: toy\nparameters: {size: 1}")
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"{protocol}://127.0.0.1:{reserved.getsockname()[1]}"
        status, _, error = command("run", "toy.yaml", "--scheduler", address)
    assert (status, address in error, cause in error) == (2, True, True)


@pytest.mark.parametrize(
    ("cores", "gigabytes", "heavy", "workers"),
    [(8, 64, True, 8), (64, 16, False, 16), (64, 16, True, 5), (4, 1, True, 1)],
)
def test_default_workers_respect_the_memory(cores, gigabytes, heavy, workers):
    assert default_workers(cores, gigabytes * 2**30, heavy) == workers
