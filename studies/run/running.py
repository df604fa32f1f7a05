"""From a study to a run folder with every case in it."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

from geometry.errors import Infeasible
from results.errors import InputError
from studies.definition import Study
from studies.definition.cases import Case
from studies.run.folder import Folder
from studies.run.gmsh_libraries import require_gmsh
from studies.run.parts import store_part
from studies.run.plan import PICTURES, plan_of
from studies.run.records import ANSWERED, Record
from studies.run.workers import Job, solve_on
from studies.run.workers.clients import default_workers, free_memory, local_client, remote_client
from studies.run.workers.cluster import Cluster
from studies.run.workers.pool import Pool
from studies.toolkit.model import Model


@dataclass(frozen=True)
class Where:
    """A user's client, a scheduler's address, or else so many workers on this machine."""

    client: Any = None
    scheduler: str | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and (not isinstance(self.workers, int) or self.workers < 1):
            raise InputError(f"workers must be a whole number, at least 1, not {self.workers!r}.")
        if self.workers and (self.client or self.scheduler):
            raise InputError("A cluster of your own has its own number of workers: give one or the other.")


class Watcher:
    """Is told how a run goes. This one shows nothing."""

    def begin(self, stored: int, to_solve: int) -> None: ...

    def solved(self, record: Record) -> None: ...

    def optimising(self, searches: int) -> None: ...

    def tried(self, ended: int) -> None:
        """A design has been solved, and so many searches have ended with it."""

    def note(self, text: str) -> None: ...

    def end(self) -> None: ...

    def reporting(self, cases: int) -> None: ...


def solve_study(
    study: Study, cases: Sequence[Case], folder: Folder, where: Where, fresh: bool, watcher: Watcher
) -> int:
    """Solve what the folder, which must be claimed, does not hold yet. Returns how many cases that took."""
    if study.optimise:
        return _optimise(study, cases, folder, where, fresh, watcher)
    plan = plan_of(study, cases)
    by_key = {row["key"]: case for row, case in zip(plan["rows"], cases, strict=True) if row["key"]}
    jobs = [Job(key, case) for key, case in by_key.items() if fresh or not _answered(folder, key)]
    # Nothing in the folder changes until the cluster is known to be fit.
    with _cluster(where, study, jobs, watcher) if jobs else nullcontext() as cluster:
        _begin(folder, study, plan, fresh, watcher)
        if cluster is None or study.model is None:
            return 0
        pictures = len(folder.pictured() & set(by_key))
        jobs = _with_pictures(study.model, jobs, PICTURES - pictures)
        watcher.begin(len(by_key) - len(jobs), len(jobs))
        try:
            with closing(solve_on(cluster, study.model, deque(jobs))) as finished:
                for job, record, picture in finished:
                    if picture and (job.picture or not pictures):
                        folder.store_picture(job.key, picture)
                        pictures += 1
                    folder.store(job.key, record)
                    watcher.solved(record)
        finally:
            watcher.end()
    return len(jobs)


def _optimise(
    study: Study, cases: Sequence[Case], folder: Folder, where: Where, fresh: bool, watcher: Watcher
) -> int:
    from studies.run.optimising import Designing

    designing, model, solved = Designing(study, cases, None if fresh else folder), study.grid.model, 0
    with (
        _cluster(where, study, designing.waiting, watcher) if designing.waiting else nullcontext() as cluster
    ):
        _begin(folder, study, designing.plan(), fresh, watcher)
        if cluster is None:
            return 0
        watcher.optimising(designing.open)
        try:
            with closing(solve_on(cluster, model, designing.waiting)) as finished:
                for job, record, _ in finished:
                    folder.store(job.key, record)
                    watcher.tried(designing.solved(job.key, record))
                    solved += 1
        finally:
            watcher.end()
            folder.store_plan(designing.plan())
        # Which designs deserve a picture was not known when they were solved.
        pictured = folder.pictured()
        winners = deque(job for job in designing.winners()[:PICTURES] if job.key not in pictured)
        with closing(solve_on(cluster, model, winners)) as finished:
            for job, _, picture in finished:
                if picture:
                    folder.store_picture(job.key, picture)
    return solved


def _begin(folder: Folder, study: Study, plan: dict[str, Any], fresh: bool, watcher: Watcher) -> None:
    if fresh:
        folder.forget_cases()
    folder.forget_report()
    store_part(folder, study.model)
    if kept := folder.store_plan(plan):
        watcher.note(f"{folder.study} had been edited. That version is kept as {kept.name}.")


def forecast(study: Study, cases: Sequence[Case], folder: Folder | None) -> Iterator[tuple[str, str]]:
    """For each case: `solved`, `infeasible` or `to solve`, and any reason. Nothing is solved or written."""
    if study.model is None or not study.solve:
        yield from (("given", "") for _ in cases)
        return
    if study.optimise:
        from studies.run.optimising import Designing

        yield from Designing(study, cases, folder).forecast()
        return
    for row, case in zip(plan_of(study, cases)["rows"], cases, strict=True):
        record = folder.record(row["key"]) if folder else None
        if record and record.status in ANSWERED:
            yield ("infeasible" if record.status == "infeasible" else "solved"), record.message
        elif reason := _objection(study.model, case):
            yield "infeasible", reason
        else:
            yield "to solve", f"Last time: {record.message}" if record else ""


def _answered(folder: Folder, key: str) -> bool:
    record = folder.record(key)
    return record is not None and record.status in ANSWERED


def _objection(model: Model, case: Case) -> str:
    try:
        if not case.search:
            model.check(case.inputs)
    except Infeasible as reason:
        return str(reason)
    except Exception:  # a fault in a model is for the case's own row to tell
        return ""
    return ""


def _with_pictures(model: Model, jobs: list[Job], wanted: int) -> list[Job]:
    """Ask for pictures of the first, the last and the middle case, or of feasible ones just beside them."""
    jobs = list(jobs)
    last = len(jobs) - 1
    for start, way in ((0, 1), (last, -1), (last // 2, 1))[: max(wanted, 0)]:
        near = (i for i in range(start, start + 20 * way, way) if 0 <= i <= last)
        if (i := next((i for i in near if not _objection(model, jobs[i].case)), None)) is not None:
            jobs[i] = replace(jobs[i], picture=True)
    return jobs


def _repays_dask(cases: int, workers: int) -> bool:
    """Of a study on this machine."""
    return cases > 100 and workers > 1


@contextmanager
def _cluster(where: Where, study: Study, jobs: Sequence[Job], watcher: Watcher) -> Iterator[Cluster | Pool]:
    if where.client or where.scheduler:
        with (
            remote_client(where.scheduler) if where.scheduler else nullcontext(where.client) as client,
            closing(Cluster(client, watcher.note, study.timeout)) as cluster,
        ):
            cluster.refuse_unfit()
            yield cluster
        return
    memory, workers = free_memory(), where.workers
    if workers is None:
        from dask.system import CPU_COUNT

        heavy = any(study.model and study.model.heavy(job.case.inputs) for job in jobs)
        workers = default_workers(CPU_COUNT, memory, heavy)
    if not _repays_dask(len(jobs), workers):
        # An optimisation's jobs are only its first.
        with closing(
            Pool(workers if study.optimise else min(workers, len(jobs)), study.timeout, memory)
        ) as pool:
            pool.refuse_unfit()
            yield pool
        return
    require_gmsh()
    with (
        local_client(workers) as client,
        closing(Cluster(client, watcher.note, study.timeout, memory)) as cluster,
    ):
        yield cluster
