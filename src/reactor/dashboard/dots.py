"""Lines and curves on a canvas, in Braille dots: two across and four down in each cell."""

import math

from rich.style import Style

from reactor.dashboard.canvas import Canvas

ACROSS, DOWN = 2, 4
Dot = tuple[float, float]
_BRAILLE = 0x2800
BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
"""The bit of a Braille character for each of its dots, by row and then column."""


def middle_of_cell(dot: Dot) -> Dot:
    """Where a character in the dot's cell appears to be."""
    return dot[0] // ACROSS * ACROSS + 1, dot[1] // DOWN * DOWN + 2


class Dots:
    """One layer in one style. A cell is twice as high as wide, so the dots are square."""

    def __init__(self, canvas: Canvas) -> None:
        self.width = canvas.width * ACROSS
        self.height = canvas.height * DOWN
        self._canvas = canvas
        self._cells: dict[tuple[int, int], int] = {}

    def dot(self, x: float, y: float) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            column, row = int(x), int(y)
            cell = (column // ACROSS, row // DOWN)
            self._cells[cell] = self._cells.get(cell, 0) | BITS[row % DOWN][column % ACROSS]

    def line(self, start: Dot, end: Dot, dashed: bool = False) -> None:
        (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
        steps = max(math.ceil(max(abs(dx), abs(dy))), 1)
        # Only the part on the canvas is walked, since a zoomed line can be very long.
        first, last = 0.0, 1.0
        for origin, change, size in ((x, dx, self.width), (y, dy, self.height)):
            if change:
                enters, leaves = sorted((-origin / change, (size - origin) / change))
                first, last = max(first, enters), min(last, leaves)
        for step in range(math.floor(first * steps), math.ceil(last * steps) + 1):
            if not dashed or step % 6 < 3:
                self.dot(x + dx * step / steps, y + dy * step / steps)

    def circle(self, centre: Dot, radius: float) -> None:
        """Dotted, to tell it from a link."""
        count = min(max(int(radius * math.tau / 3), 8), 2000)
        for step in range(count):
            angle = math.tau * step / count
            self.dot(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))

    def paint(self, style: Style, ascii_mark: str = ".") -> None:
        canvas = self._canvas
        for (x, y), bits in self._cells.items():
            canvas.put(x, y, ascii_mark if canvas.ascii_only else chr(_BRAILLE + bits), style)
