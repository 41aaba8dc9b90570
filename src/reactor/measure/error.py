"""The paper's relative persistence error."""

import math
from collections.abc import Iterable

import attrs

SMALLEST_RATIO = 0.01
"""A node that was allowed nothing counts as this, or it alone would make the mean zero."""


@attrs.define(on_setattr=attrs.setters.NO_OP)
class ErrorSum:
    """Geometric means of ratios, kept as sums of logarithms."""

    above: float = 0.0
    below: float = 0.0
    count: int = 0

    def add(self, ratios: Iterable[float]) -> None:
        for ratio in ratios:
            if ratio > 1:
                self.above += math.log(ratio)
            elif ratio < 1:
                self.below += math.log(max(ratio, SMALLEST_RATIO))
            self.count += 1

    def merge(self, other: "ErrorSum") -> None:
        self.above += other.above
        self.below += other.below
        self.count += other.count

    @property
    def excess(self) -> float:
        return math.expm1(self.above / self.count) if self.count else 0.0

    @property
    def deficit(self) -> float:
        return 1 - math.exp(self.below / self.count) if self.count else 0.0


class RatioMeter:
    """Averages over an interval each active node's ratio of what it may use to what it should."""

    def __init__(self) -> None:
        self._current: dict[int, tuple[float, int]] = {}
        self._parts: dict[int, tuple[float, int]] = {}

    def set(self, index: int, ratio: float | None, now_us: int) -> None:
        """The node's ratio from now on; None while it has no allocation."""
        old = self._current.get(index)
        if old is not None:
            if old[0] == ratio:
                return
            area, span_us = self._parts.get(index, (0.0, 0))
            self._parts[index] = (area + old[0] * (now_us - old[1]), span_us + now_us - old[1])
        if ratio is None:
            self._current.pop(index, None)
        else:
            self._current[index] = (ratio, now_us)

    def close_interval(self, now_us: int) -> dict[int, float]:
        """Each node's mean ratio since the last call, over the time that it was active."""
        parts, self._parts = self._parts, {}
        for index, (ratio, since_us) in self._current.items():
            area, span_us = parts.get(index, (0.0, 0))
            parts[index] = (area + ratio * (now_us - since_us), span_us + now_us - since_us)
            self._current[index] = (ratio, now_us)
        return {index: area / span_us for index, (area, span_us) in parts.items() if span_us}
