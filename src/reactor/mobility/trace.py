"""Reads a mobility trace, whichever format it is in."""

from functools import lru_cache

from reactor import limits
from reactor.errors import InputError
from reactor.files.decode import read_text
from reactor.mobility.bonnmotion import parse_bonnmotion
from reactor.mobility.lines import Trace, content_lines, shorten
from reactor.mobility.ns2 import parse_ns2


def read_trace(path: str) -> Trace:
    text = read_text(path, limits.DATA_SIZE)
    try:
        return parse_trace(text)
    except InputError as error:
        raise InputError(error.problem, source=path, line=error.line) from None


# A trace is read to check a scenario and again to run it, and a sweep runs it many times.
@lru_cache(maxsize=1)
def parse_trace(text: str) -> Trace:
    """The format is told by the first line that is not a comment."""
    number, line = next(content_lines(text), (0, ""))
    if not line:
        trace: Trace = {}
    elif line[0] in "0123456789.+-":
        trace = parse_bonnmotion(text)
    elif line[:3].lower().startswith(("$", "set")):
        trace = parse_ns2(text)
    else:
        raise InputError(
            f"`{shorten(line)}` begins neither an ns-2 movement file nor a BonnMotion "
            ".movements file. Name one of those, or put # before a comment.",
            line=number,
        )
    if not trace:
        raise InputError("has no nodes. Name an ns-2 or BonnMotion movement file that has.")
    return trace
