"""BonnMotion's own format: a line for each node, of `t x y` waypoints."""

import re
from array import array
from collections.abc import Sequence
from functools import partial
from itertools import islice, pairwise

from reactor import limits
from reactor.errors import InputError
from reactor.mobility.lines import Trace, content_lines, read_number, read_time
from reactor.mobility.path import Leg, Path, between

_THREE_DIMENSIONS = re.compile(r"(?:\s++|#(?!3d\s).*+)*+#", re.IGNORECASE)


def parse_bonnmotion(text: str) -> Trace:
    """After a `#3D` line, waypoints are `t x y z`. Heights are dropped: the world is flat."""
    width = 4 if _THREE_DIMENSIONS.match(text) else 3
    lines = list(islice(content_lines(text), limits.NODES.most + 1))
    limits.NODES.check(len(lines))
    return {
        str(node): partial(_path, _read_waypoints(line, number, width), width)
        for node, (number, line) in enumerate(lines)
    }


def _read_waypoints(line: str, number: int, width: int) -> Sequence[float]:
    words = line.partition("#")[0].split()
    if len(words) % width:
        read_number(words[0], number)  # for a line of CSV, say, this has the better message
        form = "t x y z" if width == 4 else "t x y"
        fix = "Complete the line" + ("." if width == 4 else ", or begin the file with #3D.")
        problem = f"has {len(words)} values, which are not whole `{form}` waypoints. {fix}"
        raise InputError(problem, line=number)
    values = array("d", (read_number(word, number) for word in words))
    read_time(words[0], number)
    for earlier, later in pairwise(values[::width]):
        if later < earlier:
            raise InputError(
                f"time goes back from {earlier:g} to {later:g}. Put the waypoints in order, "
                "and begin a file of `t x y z` waypoints with #3D.",
                line=number,
            )
    return values


def _path(values: Sequence[float], width: int) -> Path:
    at, here = 0.0, (values[1], values[2])
    for first in range(0, len(values), width):
        until, x, y = values[first : first + 3]
        yield between(at, here, until, (x, y))
        at, here = until, (x, y)
    yield Leg(at, *here)
