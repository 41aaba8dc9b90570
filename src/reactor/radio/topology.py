"""The true links between nodes. Nodes are numbered from 0 in the order in which they are added."""

import math
from bisect import insort
from collections.abc import Callable
from typing import NamedTuple

from reactor import limits
from reactor.radio.grid import Grid
from reactor.scenario.radio import Radio
from reactor.scenario.values import Point


class Earshot(NamedTuple):
    """The links as each listener has them, frozen at one instant."""

    sources: tuple[frozenset[int], ...]
    """The nodes whose frames it can decode."""
    jammers: tuple[frozenset[int], ...]
    """The nodes whose frames disturb it: its sources, and perhaps more."""


class Topology:
    """Links follow from positions. A node that is off has none, and a cut link does not exist."""

    def __init__(self, radio: Radio) -> None:
        self._range = radio.range
        self._grid = Grid(radio.range)
        self._positions: list[Point] = []
        self._powered: list[bool] = []
        self._cut: set[frozenset[int]] = set()
        self._links = 0
        self._sources: list[frozenset[int]] = []
        self._stale: set[int] = set()
        self._earshot: Earshot | None = None
        self.reach: list[list[int]] = []
        """For each sender, the nodes that can decode it, in order. Lists change in place."""
        self.jams = self.reach
        """For each sender, the nodes that it disturbs and that sense it: its reach, or more."""
        self.watchers: list[Callable[[int, int, bool], None]] = []
        """Each is told (sender, listener, linked) when a one-way link comes or goes."""

    def add(self, position: Point, powered: bool) -> None:
        node = len(self._positions)
        self._positions.append(position)
        self._powered.append(powered)
        self.reach.append([])
        self._sources.append(frozenset())
        self._earshot = None
        self._grid.add(node, position)
        self._relink(node)

    def position(self, node: int) -> Point | None:
        return self._positions[node]

    def move(self, node: int, position: Point) -> None:
        self._grid.remove(node, self._positions[node])
        self._positions[node] = position
        self._grid.add(node, position)
        self._relink(node)

    def set_power(self, node: int, powered: bool) -> None:
        self._powered[node] = powered
        self._relink(node)

    def set_cut(self, one: int, other: int, cut: bool) -> None:
        (self._cut.add if cut else self._cut.discard)(frozenset((one, other)))
        self._relink(one)

    def earshot(self) -> Earshot:
        if self._earshot is None:
            for node in self._stale:
                self._sources[node] = frozenset(self.reach[node])
            self._stale.clear()
            sources = tuple(self._sources)
            self._earshot = Earshot(sources, sources)
        return self._earshot

    def _relink(self, node: int) -> None:
        near = self._grid.around(self._positions[node])
        wanted = {other for other in near if self._linked(node, other)}
        for other in sorted(wanted.symmetric_difference(self.reach[node])):
            self._set_link(node, other, other in wanted)
            self._set_link(other, node, other in wanted)
        limits.LINKS.check(self._links)

    def _linked(self, one: int, other: int) -> bool:
        return (
            one != other
            and math.dist(self._positions[one], self._positions[other]) <= self._range
            and self._powered[one]
            and self._powered[other]
            and not (self._cut and frozenset((one, other)) in self._cut)
        )

    def _set_link(self, sender: int, listener: int, linked: bool) -> None:
        if linked:
            insort(self.reach[sender], listener)
        else:
            self.reach[sender].remove(listener)
        self._links += 1 if linked else -1
        self._stale.add(listener)
        self._earshot = None
        for watcher in self.watchers:
            watcher(sender, listener, linked)
