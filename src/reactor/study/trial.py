"""One run of a sweep, as a worker does it. All that it needs travels with it."""

import copy
import tempfile
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import trio

import reactor
from reactor.emulator.emulation import Emulation
from reactor.emulator.runner import drive
from reactor.files.toml import Table
from reactor.measure.results import Result
from reactor.scenario.model import Scenario
from reactor.scenario.overrides import override
from reactor.scenario.storage import build
from reactor.study.columns import Column
from reactor.study.metrics import read_metrics

Values = dict[str, Any]
"""What a run measured, by name: numbers, None, or lists of detail that stay out of the tables."""


@attrs.frozen
class Trial:
    """What a method is given."""

    scenario: Scenario
    parameters: Table
    """Settings of the method, which are not keys of the scenario."""
    columns: tuple[Column, ...] = ()
    added: Table = attrs.Factory(dict)
    """Overrides for what the method itself has changed, so that a failure can be repeated."""

    def read(self, result: Result) -> Values:
        return read_metrics(result) | {column.name: column.read(result) for column in self.columns}


Method = Callable[[Trial], Awaitable[Values]]


async def to_the_end(trial: Trial) -> Values:
    return trial.read(await drive(trial.scenario))


async def until_converged(trial: Trial) -> Values:
    def is_over(emulation: Emulation) -> bool:
        return len(emulation.applied) == len(trial.scenario.events) and emulation.converged

    return trial.read(await drive(trial.scenario, should_stop=is_over))


@attrs.frozen
class Job:
    """What all the runs of a sweep share. A worker is sent it once."""

    document: Table
    """The scenario file, parsed."""
    method: Method
    columns: tuple[Column, ...] = ()
    traces: dict[str, bytes] = attrs.Factory(dict)
    """The contents of the mobility files, by the names that the scenario gives them."""
    version: str = reactor.__version__


class Task(NamedTuple):
    cell: str
    seed: int
    overrides: Table
    parameters: Table


class Outcome(NamedTuple):
    values: Values
    failure: str | None = None
    added: Table | None = None
    cpu_seconds: float = 0.0


def perform(job: Job, task: Task) -> Outcome:
    """Whatever goes wrong in the run is its outcome, and is not raised."""
    if job.version != reactor.__version__:
        return Outcome({}, f"its worker has Reactor {reactor.__version__}, not {job.version}")
    started = time.thread_time()
    added: Table = {}
    try:
        with _scenario_of(job, task) as scenario:
            values = trio.run(job.method, Trial(scenario, task.parameters, job.columns, added))
    except Exception as error:
        return Outcome({}, _describe(error), added, time.thread_time() - started)
    return Outcome(values, cpu_seconds=time.thread_time() - started)


def trace_name(document: Table, overrides: Table) -> str | None:
    """The mobility file of a valid scenario, as it is written there."""
    mobility = {"mobility": copy.deepcopy(document.get("mobility", {}))}
    for key, value in overrides.items():
        if key.partition(".")[0] == "mobility":
            override(mobility, key, value)
    name: str | None = mobility["mobility"].get("trace")
    return name


@contextmanager
def _scenario_of(job: Job, task: Task) -> Iterator[Scenario]:
    overrides = {**task.overrides, "seed": task.seed}
    name = trace_name(job.document, overrides)
    if name is None:
        yield build(job.document, overrides, Path())
        return
    with tempfile.TemporaryDirectory(prefix="reactor-") as folder:
        file = Path(folder, Path(name).name)
        file.write_bytes(job.traces[name])
        yield build(job.document, {**overrides, "mobility.trace": file.name}, file.parent)


def _describe(error: BaseException) -> str:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    return f"{type(error).__name__}: {error}"
