"""Does the runs that sweeps' folders still lack, for a command."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from reactor.cli.progress import ProgressBar
from reactor.errors import InputError
from reactor.study.plan import Cell
from reactor.study.pool import Executor, Pool, core_count
from reactor.study.store import Store
from reactor.study.summary import Failure
from reactor.text import printable

NO_PLOTS = "To get the plots, pip install 'reactor-atlas[plot]' and run the same command again."
_FAILURES_SHOWN = 5


def note(message: str) -> None:
    click.echo(printable(message), err=True)


def complete(
    stores: Sequence[Store], jobs: int | None, scheduler: str | None, earlier: Sequence[Store] = ()
) -> None:
    """A run that another of `stores`, or one of `earlier`, already has is copied from there."""
    if jobs is not None and scheduler is not None:
        raise InputError(
            "is for this machine, but --scheduler is given. Keep one.", source="--jobs"
        )
    missing = [store.missing() for store in stores]
    total = sum(store.plan.run_count for store in stores)
    done = total - sum(map(len, missing))
    if done:
        note(f"{done:,} of {total:,} runs are already stored.")
    if done == total:
        return
    try:
        with _open_executor(jobs, scheduler) as execute:
            for store, todo in zip(stores, missing, strict=True):
                others = [*stores, *earlier]
                todo = [(c, seed) for c, seed in todo if not store.borrow(c.task(seed), others)]
                _run(store, todo, execute)
                if todo and len(stores) > 1:
                    note(f"{store.plan.name}: {len(todo):,} runs done.")
    except KeyboardInterrupt:
        note("The finished runs are stored. The same command resumes.")
        raise


def _run(store: Store, todo: Sequence[tuple[Cell, int]], execute: Executor) -> None:
    tasks = (cell.task(seed) for cell, seed in todo)
    with ProgressBar(f"{store.plan.name}: {len(todo):,} runs") as bar:
        for count, (task, outcome) in enumerate(execute(store.plan.job, tasks), 1):
            store.add(task, outcome)
            bar.update(count, len(todo))


def note_failures(store: Store, failures: Sequence[Failure]) -> None:
    if not failures:
        return
    listed = store.folder / "failures.txt"
    note(f"{len(failures):,} of {store.plan.run_count:,} runs failed. All are in {listed}.")
    for reason, command in failures[:_FAILURES_SHOWN]:
        note(f"  {reason}")
        note(f"    {command}")


@contextmanager
def _open_executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        with Pool(jobs or core_count()) as pool:
            yield pool.run
    else:
        from reactor.study.cluster import open_cluster

        with open_cluster(scheduler, note) as execute:
            yield execute
