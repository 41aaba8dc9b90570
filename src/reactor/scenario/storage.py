"""Scenario files: reading and writing."""

import copy
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from reactor.errors import InputError, KeyPath
from reactor.files.schema import table, to_table
from reactor.files.toml import Table, open_toml
from reactor.scenario.bundled import FOLDER, locate
from reactor.scenario.checks import check_scenario
from reactor.scenario.model import Scenario
from reactor.scenario.overrides import override


def load(source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read the scenario at a path, or the bundled one of that name.

    `overrides` sets keys by their dotted names, as in `{"mac.persistence": "lazy"}`.
    Raises `InputError` if the scenario cannot run.
    """
    path = locate(source)
    with open_toml(path) as document:
        return build(document, overrides or {}, path.parent)


def build(document: Table, overrides: Mapping[str, Any], folder: Path) -> Scenario:
    """The checked scenario for a parsed file in `folder`. `document` is left as it was."""
    document = copy.deepcopy(document) if overrides else document
    changed: dict[str, KeyPath] = {}
    for key, value in overrides.items():
        try:
            changed[key] = override(document, key, value)
        except InputError as error:
            raise InputError(error.problem, (key,), "override") from None
    try:
        scenario = _anchor(table(Scenario)(document), folder)
        check_scenario(scenario)
    except InputError as error:
        for key, path in changed.items():
            shared = min(len(path), len(error.path))
            if error.source is None and shared and path[:shared] == error.path[:shared]:
                raise InputError(error.problem, (key, *error.path[shared:]), "override") from None
        raise
    return scenario


def _anchor(scenario: Scenario, folder: Path) -> Scenario:
    """Paths are relative to the scenario file, so fix them before its place is forgotten."""
    if scenario.mobility.trace is None:
        return scenario
    trace = _find_trace(scenario.mobility.trace, folder)
    return attrs.evolve(scenario, mobility=attrs.evolve(scenario.mobility, trace=trace))


def _find_trace(name: str, folder: Path) -> str:
    """A bundled trace is found from anywhere, so that a copy of its scenario still runs."""
    for path in (folder / name, folder / name.replace("\\", "/")):
        if os.path.isfile(path):
            return os.path.abspath(path)
    if name in (path.name for path in (FOLDER / "traces").glob("*")):
        return str(FOLDER / "traces" / name)
    return os.path.abspath(folder / name)


def dumps(scenario: Scenario) -> str:
    """The scenario as the text of a file that `load` reads back equal."""
    import tomli_w

    return tomli_w.dumps(to_table(scenario))
