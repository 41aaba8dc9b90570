"""What was watched, as a scenario that `reactor run` replays to the same result."""

import os
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import attrs

from reactor.emulator.advice import warnings_for
from reactor.measure.results import Result
from reactor.scenario.model import Scenario
from reactor.scenario.script import Event, Expect
from reactor.scenario.storage import dumps
from reactor.units import to_seconds, to_us

_HEADING = "# Saved from `reactor watch`. `reactor run` replays it to the same result.\n"


def as_watched(
    original: Scenario, applied: Sequence[Event], now_us: int, first_edit_us: int | None
) -> Scenario:
    """The run up to `now_us`. What had yet to happen is left out.

    So are the expectations after the first edit, which were written for another network.
    """
    duration = to_seconds(now_us)
    trusted_us = now_us if first_edit_us is None else first_edit_us
    flows = [flow for flow in original.flows if to_us(flow.start) <= now_us]
    expectations = [_pinned(expect, original) for expect in original.expectations]
    scenario = attrs.evolve(
        original,
        duration=duration,
        # Times are rounded as the run rounded them, to keep them in order and within the run.
        events=tuple(attrs.evolve(event, at=to_seconds(to_us(event.at))) for event in applied),
        flows=tuple(attrs.evolve(flow, start=min(flow.start, duration)) for flow in flows),
        expectations=tuple(e for e in expectations if to_us(e.at or 0) <= trusted_us),
    )
    if scenario.estimates_demand != original.estimates_demand:
        # It was a TCP flow, now left out, that made the nodes read their queues.
        return attrs.evolve(scenario, mac=attrs.evolve(scenario.mac, demand="queue"))
    return scenario


def _pinned(expect: Expect, original: Scenario) -> Expect:
    at = original.duration if expect.at is None else expect.at
    return attrs.evolve(expect, at=to_seconds(to_us(at)))


def trim(result: Result, original: Scenario, watched: Scenario) -> Result:
    """`result`, less the flows and the checks that `as_watched` left out."""
    now_us = to_us(watched.duration)
    late = {number for number, flow in enumerate(original.flows) if to_us(flow.start) > now_us}
    times = {expect.at for expect in watched.expectations}
    result = attrs.evolve(
        result,
        flows=tuple(flow for number, flow in enumerate(result.flows) if number not in late),
        checks=tuple(check for check in result.checks if check.at in times),
    )
    return attrs.evolve(result, warnings=tuple(warnings_for(watched, result)))


def unused_name(source: str) -> str:
    stem = Path(source).stem.partition("-edited")[0]
    names = (f"{stem}-edited{f'-{number}' if number > 1 else ''}.toml" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def write(scenario: Scenario, path: Path, replace: bool) -> None:
    """Raises `FileExistsError` unless `replace`. A failure leaves the old file as it was."""
    text = _HEADING + dumps(scenario)
    if not replace:
        _create(path, text)
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    _create(draft, text)
    try:
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _create(path: Path, text: str) -> None:
    file = path.open("x", encoding="utf-8")
    try:
        with file:
            file.write(text)
    except OSError:
        path.unlink()
        raise
