"""Runs a scenario for a command: with a progress bar, and so that Ctrl-C loses nothing."""

import json
from collections.abc import Sequence
from typing import Any

import attrs
import click
import trio

from reactor.cli import FAILED, INTERRUPTED
from reactor.cli.interrupts import deferred_interrupt
from reactor.cli.progress import ProgressBar
from reactor.emulator.emulation import Emulation
from reactor.emulator.observer import Observer
from reactor.emulator.runner import drive
from reactor.measure.results import Result
from reactor.scenario.model import Scenario
from reactor.text import printable


def run_for_user(
    label: str, scenario: Scenario, observers: Sequence[Observer] = (), realtime: bool = False
) -> Result:
    """The first Ctrl-C ends the run at the next step, with `interrupted` set. A second aborts."""
    with deferred_interrupt() as interrupted, ProgressBar(label) as bar:

        def should_stop(emulation: Emulation) -> bool:
            bar.update(emulation.now_us, emulation.end_us)
            return interrupted()

        result = trio.run(drive, scenario, observers, realtime, should_stop)
    return attrs.evolve(result, interrupted=interrupted())


def _as_lines(document: dict[str, Any]) -> str:
    """JSON with a line for each node: easier to read than `indent`, and several times quicker."""

    def encode(value: Any) -> str:
        if value and isinstance(value, list):
            return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f'  "{key}": {encode(v)}' for key, v in document.items()) + "\n}"


def report(name: str, scenario: Scenario, result: Result, as_json: bool = False) -> int:
    """Print the result, and return the exit status that it calls for."""
    if as_json:
        click.echo(_as_lines(result.to_dict()))
        for warning in result.warnings:
            click.echo(f"warning: {printable(warning)}", err=True)
    else:
        from reactor.cli.summary import print_summary

        print_summary(name, scenario, result)
    if result.interrupted:
        return INTERRUPTED
    return 0 if result.passed else FAILED
