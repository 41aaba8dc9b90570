"""What the two trace formats share: lines, numbers, and a node's place in a trace."""

import re
from collections.abc import Callable, Iterator

from reactor.errors import InputError
from reactor.mobility.path import Path

Trace = dict[str, Callable[[], Path]]
"""For each node's id, a function that gives its path from time 0."""

_LARGEST = 1e9
_CONTENT = re.compile(r"(?:\s++|#.*+)*+(.+)?")


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, each with its number."""
    number, counted = 1, 0
    for found in _CONTENT.finditer(text):
        if found[1]:
            number += text.count("\n", counted, found.start(1))
            counted = found.start(1)
            yield number, found[1].rstrip()


def read_number(word: str, line: int) -> float:
    try:
        value = float(word) if "_" not in word else None
    except ValueError:
        value = None
    if value is None:
        fix = "Use a decimal point, and spaces between numbers." if "," in word else "Correct it."
        raise InputError(f'"{shorten(word)}" is not a number. {fix}', line=line)
    if not abs(value) <= _LARGEST:
        problem = f'"{shorten(word)}" is not within {_LARGEST:,.0f} of zero. Use metres and seconds'
        raise InputError(f"{problem}, counted from the start of the run.", line=line)
    return value


def read_time(word: str, line: int) -> float:
    if (at := read_number(word, line)) < 0:
        raise InputError(f"the time {at:g} is negative. Count from 0.", line=line)
    return at


def shorten(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57]}..."
