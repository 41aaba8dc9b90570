"""The paper's estimate of a node's demand from its queue."""

from collections import deque

from reactor.actors.clock import Clock
from reactor.net.station import Station

DRAIN_SLOTS = 25
"""The backlog is to go within this many slots, and the estimate is renewed as often."""
_PERIODS = 4  # The arrival rate is taken over one frame.


class DemandEstimator:
    """Demand is the share that keeps up with arrivals, plus the share that drains the backlog."""

    def __init__(self, station: Station, clock: Clock, slot_us: int) -> None:
        self._station = station
        self._clock = clock
        self._period_us = DRAIN_SLOTS * slot_us
        self._arrivals = [deque([0], maxlen=_PERIODS) for _ in station.queues]
        for queue in station.queues:
            queue.on_push.append(self._wake)
        self._renew()

    def _renew(self) -> None:
        # On a common beat, so that all bidders read their new demands in one round.
        beat_us = (self._clock.now // self._period_us + 1) * self._period_us
        self._clock.at(beat_us, self._renew)
        self._station.set_demands(self._estimate())
        for queue, arrivals in zip(self._station.queues, self._arrivals, strict=True):
            arrivals.append(queue.tally.generated)

    def _wake(self) -> None:
        """A node with no demand has no slots, so its first packet cannot wait for the beat."""
        if not all(self._station.demands):
            self._station.set_demands(self._estimate())

    def _estimate(self) -> list[float]:
        demands = []
        for queue, arrivals in zip(self._station.queues, self._arrivals, strict=True):
            backlog = queue.backlog()
            per_slot = (queue.tally.generated - arrivals[0]) / (_PERIODS * DRAIN_SLOTS)
            demands.append(min(1.0, per_slot + backlog / DRAIN_SLOTS))
        return demands
