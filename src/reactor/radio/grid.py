"""Finds the nodes near a point without looking at all of them."""

from collections import defaultdict
from collections.abc import Iterator

from reactor.scenario.values import Point


class Grid:
    def __init__(self, cell_size: float) -> None:
        self._size = cell_size
        self._cells: defaultdict[tuple[int, int], list[int]] = defaultdict(list)

    def _cell(self, point: Point) -> tuple[int, int]:
        return int(point[0] // self._size), int(point[1] // self._size)

    def add(self, node: int, point: Point) -> None:
        self._cells[self._cell(point)].append(node)

    def remove(self, node: int, point: Point) -> None:
        self._cells[self._cell(point)].remove(node)

    def around(self, point: Point) -> Iterator[int]:
        """Every node within one cell's size of `point`, and some that are further."""
        column, row = self._cell(point)
        for x in (column - 1, column, column + 1):
            for y in (row - 1, row, row + 1):
                yield from self._cells.get((x, y), ())
