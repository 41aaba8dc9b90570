"""Runs tasks in worker processes on this machine."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from typing import Self

from reactor.study.trial import Job, Outcome, Task, perform

Executor = Callable[[Job, Iterator[Task]], Iterator[tuple[Task, Outcome]]]
"""Yields each task with its outcome, in the order in which they finish."""


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Unlike the standard pools, it outlives the death of a worker, and no worker outlives it."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.stop()

    def run(self, job: Job, tasks: Iterator[Task]) -> Iterator[tuple[Task, Outcome]]:
        first = [task for _, task in zip(range(self._size), tasks, strict=False)]
        while len(self._workers) < len(first):
            self._workers.append(_Worker())
        for worker, task in zip(self._workers, first, strict=False):
            worker.give(job, task)
        while busy := {worker.pipe: worker for worker in self._workers if worker.task}:
            ready = wait(list(busy))
            for worker in [worker for pipe, worker in busy.items() if pipe in ready]:
                if finished := worker.collect(job):
                    if following := next(tasks, None):
                        worker.give(job, following)
                    yield finished


class _Worker:
    def __init__(self) -> None:
        self.task: Task | None = None
        self._died_on: Task | None = None
        self._start()

    def give(self, job: Job, task: Task) -> None:
        self.task = task
        try:
            self.pipe.send((None if job is self._job else job, task))
        except OSError:
            return  # It has died, which `collect` will find.
        self._job: Job | None = job

    def collect(self, job: Job) -> tuple[Task, Outcome] | None:
        """None if the process died for the first time on this task, which is then tried again."""
        task, self.task = self.task, None
        assert task is not None
        try:
            return task, self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
        status = self._process.exitcode
        self._start()
        if task is self._died_on:
            return task, Outcome({}, f"its worker died twice, with exit status {status}")
        self._died_on = task
        self.give(job, task)
        return None

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def _start(self) -> None:
        # A forked worker would inherit the open store and the other workers' pipes.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._job = None
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        # Ctrl-C is for the sweep to act on. A worker inherits this, and so is deaf from its start.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        far_end.close()


def _serve(pipe: Connection) -> None:
    # A run makes many objects and little garbage, which the default would look for far too often.
    gc.set_threshold(100_000, 3, 3)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    job = None
    try:
        while True:
            new_job, task = pipe.recv()
            job = new_job or job
            assert job is not None
            pipe.send(perform(job, task))
    except (EOFError, OSError):
        return


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
