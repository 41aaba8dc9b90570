"""ns-2 movement files, read as data and never run as Tcl."""

import re
from collections import defaultdict
from functools import partial
from typing import NamedTuple

from reactor import limits
from reactor.errors import InputError
from reactor.mobility.lines import Trace, content_lines, read_number, read_time, shorten
from reactor.mobility.path import Leg, Path, Point, travel

_TIMED = re.compile(r'\$ns_?\s++at\s++(\S++)\s++(?:"([^"]*+)"|\{([^}]*+)\})')
_COMMAND = re.compile(r"\\?\$node_\(\s*+0*(\d{1,18})\s*+\)\s++(set\s++[xyz]_|setdest)\s(.*)")
# The GOD object's hop counts help ns-2's routing statistics. They move nothing.
_GOD = re.compile(r"set\s++god_\s++\[god\s++instance\]|\$god_\s++set-dist(?:\s++\d++){3}")
_FORMS = '$node_(N) set X_ V, or $ns_ at T "$node_(N) setdest X Y SPEED"'


class _Order(NamedTuple):
    """With a speed, head for (x, y). Without, jump along the axis that is given."""

    at: float
    line: int
    x: float | None
    y: float | None
    speed: float | None


def parse_ns2(text: str) -> Trace:
    orders: defaultdict[int, list[_Order]] = defaultdict(list)
    for number, line in content_lines(text):
        command = line.partition("#")[0].rstrip("; \t").lower()
        at = -1.0  # a bare command comes before all timed ones, wherever it stands
        if timed := _TIMED.fullmatch(command):
            at, command = read_time(timed[1], number), (timed[2] or timed[3] or "").strip("; \t")
        if found := _COMMAND.fullmatch(command):
            order = _read_order(at, number, found[2], found[3].split(maxsplit=4))
            orders[int(found[1])].append(order)
            limits.NODES.check(len(orders))
        elif not _GOD.fullmatch(command):
            problem = f"cannot understand `{shorten(line)}`. Write {_FORMS}, or remove the line."
            raise InputError(problem, line=number)
    for each in orders.values():
        each.sort(key=lambda order: order.at)
    return {str(n): partial(_path, _origin(n, orders[n]), orders[n]) for n in sorted(orders)}


def _read_order(at: float, line: int, verb: str, words: list[str]) -> _Order:
    if verb != "setdest":
        if len(words) != 1:
            raise InputError("a coordinate is one number. Write one command a line.", line=line)
        value, axis = read_number(words[0], line), verb[-2]
        return _Order(
            at, line, value if axis == "x" else None, value if axis == "y" else None, None
        )
    if len(words) == 4:
        raise InputError(
            "setdest has four numbers. BonnMotion's 3D export means X Y Z SPEED by that, and its "
            "disaster-area export something else, and the file does not say which. "
            "Use BonnMotion's own .movements file, or export in 2D.",
            line=line,
        )
    if len(words) != 3:
        raise InputError("setdest takes three numbers. Write X Y SPEED.", line=line)
    x, y, speed = (read_number(word, line) for word in words)
    if speed < 0:
        raise InputError(f"the speed {speed:g} is negative. Use 0 or more.", line=line)
    return _Order(at, line, x, y, speed)


def _origin(node: int, orders: list[_Order]) -> Point:
    """Where the node is first put. It waits there, if that is after time 0."""
    x = y = None
    moves = next((order.at for order in orders if order.speed), float("inf"))
    for order in orders:
        if order.speed is None and order.at <= moves:
            x = order.x if x is None else x
            y = order.y if y is None else y
    if x is None or y is None:
        missing = f"$node_({node}) set {'X_' if x is None else 'Y_'}"
        problem = f"node {node} has no starting position. Add `{missing} 0`, with its coordinate."
        raise InputError(problem, line=orders[0].line)
    return x, y


def _path(origin: Point, orders: list[_Order]) -> Path:
    leg, rest = Leg(0.0, *origin), None
    yield leg
    for order in orders:
        if order.x is None and order.y is None:
            continue  # a height
        at = max(order.at, 0.0)
        if rest and rest.start <= at:
            yield (leg := rest)
        x, y = leg.position(at)
        goal = (x if order.x is None else order.x, y if order.y is None else order.y)
        if order.speed is None:
            leg, rest = Leg(at, *goal), None
        elif order.speed:
            leg, rest = travel(at, (x, y), goal, order.speed)
        else:
            leg, rest = Leg(at, x, y), None
        yield leg
    if rest:
        yield rest
