"""Run a study."""

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, TypeAlias

from leslie.errors import InputError, StudyError
from leslie.files.writing import require_writable
from leslie.study.dataset import describe, labelled_outputs, parameter_draws
from leslie.study.outcomes import measure
from leslie.study.results import STORE, Results, attributes, with_store
from leslie.study.running.checkpoint import Checkpoint
from leslie.study.running.collector import Collector, require_memory
from leslie.study.running.schedule import Schedule
from leslie.study.running.tasks import Task
from leslie.study.running.workers import completed, worker_count
from leslie.study.study import Source, Study, document_of, load_changed, plan_of

Progress: TypeAlias = Callable[[int, int], None]
WORTH_RESUMING = 20_000_000  # population-years: a second or two


def with_run(source: Source, replicates: int | None, years: int | None, seed: int | None) -> Study:
    given = {"run.replicates": replicates, "run.years": years, "run.seed": seed}
    changes = {path: value for path, value in given.items() if value is not None}
    return load_changed(source, changes)


def run(
    study: Source,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    keep: Literal["all", "measures", "zarr"] = "all",
    out: str | os.PathLike[str] | None = None,
    restart: bool = False,
    reports: bool = True,
    progress: Progress | None = None,
) -> Results:
    """Simulate every portfolio of a study, and measure the consequences.

    replicates, years, seed: replace those of the study.
    jobs: worker processes; −1 is every core. By default, as many as will save time.
    scheduler: the address of a Dask scheduler, to work there instead.
    keep: "all" trajectories in memory, only the "measures", or trajectories in a "zarr" store.
    out: a folder to save the results in. A long run also saves its finished blocks there, and the
        same call carries on from them, unless `restart` is true.
    reports: whether `out` gets the page, workbook, briefing and figures too.
    progress: called with the populations done so far, and their total.
    """
    if keep not in ("all", "measures", "zarr"):
        raise InputError(f'keep is "{keep}", and must be all, measures or zarr.')
    if keep == "zarr" and out is None:
        raise InputError('keep="zarr" needs out, the folder that will hold the store.')
    study = with_run(study, replicates, years, seed)
    plan = plan_of(study)
    schedule = Schedule(plan, keep_outputs=keep != "measures")
    require_memory(schedule, in_memory=keep == "all")
    workers = worker_count(
        jobs, schedule.work, schedule.values_kept() * schedule.populations / schedule.work
    )
    notes = attributes(study)

    checkpoint = store = None
    if out is not None:
        require_writable(Path(out), spare=Path(document_of(study).origin))
        checkpoint = Checkpoint(Path(out), f"{keep}\n{notes['study']}", restart)
        store = checkpoint.folder / STORE if keep == "zarr" else None
    saving = checkpoint if store or schedule.work >= WORTH_RESUMING else None
    with resumable(saving):
        collector = Collector(schedule, store)
        tasks = ((str(index), collector, task) for index, task in enumerate(schedule.tasks()))
        for _ in collect(tasks, workers, scheduler, saving):
            if progress:
                progress(schedule.populations - collector.remaining, schedule.populations)

        outcomes = measure(
            plan, {term: collector.arrays[key] for key, term in schedule.terms.items()}
        )
        dataset = describe(plan).assign_attrs(notes)
        if store:
            from leslie.study.running.zarr_store import label_store

            label_store(store, dataset)
            dataset = with_store(dataset.assign_attrs(store=STORE), store)
        dataset = dataset.assign(labelled_outputs(plan, collector.arrays) | parameter_draws(plan))
        results = Results(study, dataset, outcomes, store)
        if out is not None and checkpoint:
            results._save(Path(out), reports, move_store=True)
            checkpoint.discard()
            if store:
                store = Path(out, STORE)
                results = Results(study, with_store(dataset, store), outcomes, store)
    return results


def collect(
    tasks: Iterable[tuple[str, Collector, Task]],
    workers: int,
    scheduler: str | None,
    checkpoint: Checkpoint | None,
) -> Iterator[Collector]:
    """Hand each task's blocks to its collector, from the checkpoint or from a worker.

    Yields the collector after each task.
    """
    restored: list[Collector] = []

    def to_do() -> Iterator[tuple[tuple[str, Collector], Task]]:
        for key, collector, task in tasks:
            if checkpoint and (saved := checkpoint.load(key)) is not None:
                collector.add(task, saved)
                restored.append(collector)
            else:
                yield (key, collector), task

    for (key, collector), task, blocks in completed(to_do(), workers, scheduler):
        while restored:
            yield restored.pop()
        blocks = list(blocks) if checkpoint else blocks
        collector.add(task, blocks)
        if checkpoint:  # after the store has them, and without what it has
            checkpoint.save(
                key, [{n: x for n, x in b.items() if n in collector.arrays} for b in blocks]
            )
        yield collector
    yield from restored


@contextmanager
def resumable(checkpoint: Checkpoint | None) -> Iterator[None]:
    """Start the checkpoint, and say how to carry on if the disk fills."""
    try:
        if checkpoint:
            checkpoint.begin()
        yield
    except OSError as error:
        if checkpoint is None or error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise StudyError(
            f"The disk that holds {checkpoint.folder.parent} is full. Finished blocks are kept: "
            "make room, and run the same command to carry on."
        ) from None
