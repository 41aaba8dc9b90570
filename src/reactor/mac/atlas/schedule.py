"""The paper's random (k, v) schedule."""

from reactor.streams import Stream, sample
from reactor.units import FRAME_SLOTS

# A node that sent in every slot could never learn of a newcomer.
MOST_SLOTS = FRAME_SLOTS - 1


class RandomSchedule:
    """Says how many of a frame's slots a node takes, and which."""

    def __init__(self, draw: Stream) -> None:
        self._draw = draw

    def count(self, persistence: float) -> int:
        """`persistence` of a frame, rounded up or down at random so that the mean is exact."""
        return min(int(persistence * FRAME_SLOTS + self._draw()), MOST_SLOTS)

    def choose(self, count: int) -> list[int]:
        """`count` positions in the frame, in random order."""
        return sample(self._draw, FRAME_SLOTS, count)
