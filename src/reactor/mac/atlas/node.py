"""One ATLAS node: persistence from REACT, slots from the persistence, frames in the slots."""

import math

from reactor.auction.header import Header
from reactor.mac.atlas.schedule import RandomSchedule
from reactor.mac.interface import Environment
from reactor.mac.member import Member
from reactor.net.station import Station
from reactor.radio.slots import SlotRadio
from reactor.streams import stream
from reactor.units import FRAME_SLOTS, to_us

# What a slot is booked for. With both, a packet goes if there is one, and otherwise a dummy.
DATA, DUMMY = 1, 2

# A neighbour at a saturated auction decodes about a third of the frames that reach it, so it
# misses this many in a row less than once in a thousand times.
_FRAMES_PER_TIMEOUT = 18
# A short timeout must not fill the channel with dummy frames.
_MOST_KEEPALIVES = 3


class AtlasNode:
    def __init__(self, station: Station, env: Environment, radio: SlotRadio) -> None:
        scenario = env.scenario
        self.index = station.index
        self.to: int | None = None
        self.persistence = 0.0
        self.slots_used = 0
        self.member = Member(station, scenario, env.clock, env.exchange, self._retune, radio)
        self.header: Header = self.member.header
        self.hear = self.member.neighbours.hear
        self._station = station
        self._queue = station.queues[0]
        self._settings = scenario.mac
        self._clock = env.clock
        self._on_state = env.on_state
        self._radio = radio
        self._schedule = RandomSchedule(stream(scenario.seed, "schedule", station.id))
        self._frame_us = scenario.radio.frame_us
        self._timeout_us = to_us(scenario.mac.neighbour_timeout)
        discovery = scenario.mac.discovery
        self._discovery_us = self._frame_us if discovery is None else to_us(discovery)
        self._cautious_until_us = 0
        self._overloaded = False
        self._first_slot = 0
        self._booked: list[int] = []
        self._spoken = 0
        self._keepalives = 0
        self._matters_until_us = 0

    def start(self) -> None:
        self._station.watchers.append(lambda _: self._follow_station())
        self._first_slot = self._next_slot() // FRAME_SLOTS * FRAME_SLOTS - FRAME_SLOTS
        self._start_frame()
        self._follow_station()

    @property
    def payload_bytes(self) -> int:
        return 0 if self.to is None else self._queue.packets[0][1]

    def transmit(self, use: int, start_us: int) -> bool:
        queue = self._queue
        if use & DATA and queue.ready(start_us):
            self.to = queue.to
        elif use & DUMMY or (queue.packets and queue.packets[0][0] <= start_us):
            # A packet with nobody to go to still takes its slot, so that the node is found.
            self.to = None
        else:
            return False
        self.slots_used += 1
        self._spoken += 1
        return True

    def accept(self) -> None:
        self._spoken += 1
        self.member.addressed()

    def conclude(self, lost: str | None, acknowledged: bool) -> None:
        queue = self._queue
        if lost:
            queue.tally.losses[lost] += 1
        else:
            queue.deliver()
        queue.attempts += 1
        if acknowledged or queue.attempts > self._settings.retries:
            queue.finish()

    def _follow_station(self) -> None:
        self.member.follow_station()
        if not self._station.powered:
            self._keepalives = self._matters_until_us = 0
            self._cancel(0)
        self._retune()

    def _retune(self) -> None:
        """Take the persistence that REACT now allows, and draw a schedule for it."""
        member = self.member
        persistence, overloaded = 0.0, False
        for agent in member.classes:
            _, claim, weight = agent.bid
            eager = self._settings.persistence == "eager"
            persistence += (agent.smallest_offer if eager else claim) * weight / member.scale.top
            overloaded = overloaded or agent.overloaded
        persistence = min(persistence, self._settings.p_default if self._is_cautious() else 1.0)
        if overloaded:
            persistence = max(persistence, self._settings.p_min)
        if not self._station.powered:
            persistence, overloaded = 0.0, False
        changed = persistence != self.persistence
        if changed or member.header is not self.header:
            self.header, self.persistence = member.header, persistence
            self._on_state(self.index, self.header, persistence)
        self._overloaded = overloaded
        if changed:
            self._book()

    def _is_cautious(self) -> bool:
        """Whether `p_default` applies: with no neighbours, or just after finding one."""
        member = self.member
        if not member.neighbours.headers or member.discovered_us is None:
            return True
        until_us = member.discovered_us + self._discovery_us
        if until_us > self._clock.now and until_us != self._cautious_until_us:
            self._cautious_until_us = until_us
            self._clock.at(until_us, self._retune)
        return until_us > self._clock.now

    def _start_frame(self) -> None:
        self._first_slot += FRAME_SLOTS
        radio = self._radio
        end_us = (self._first_slot + FRAME_SLOTS) * radio.slot_us + radio.offset_us(self.index)
        self._clock.at(end_us, self._start_frame)
        self._plan_keepalives()
        self._booked = []
        self._book()

    def _plan_keepalives(self) -> None:
        """A node that matters to its neighbours makes up with dummy frames for being quiet.

        It goes on for one timeout after it has ceased to matter, so that they learn that too.
        """
        wanted = math.ceil(_FRAMES_PER_TIMEOUT * self._frame_us / self._timeout_us)
        wanted = min(wanted, _MOST_KEEPALIVES)
        if self.member.matters():
            self._matters_until_us = self._clock.now + self._timeout_us
        spoken_anyway = self._spoken - self._keepalives
        needed = self._clock.now < self._matters_until_us
        self._keepalives = min(max(wanted - spoken_anyway, 0), wanted) if needed else 0
        self._spoken = 0

    def _book(self) -> None:
        """Draw a whole frame's schedule, and book those of its slots that have yet to begin."""
        next_slot = self._next_slot()
        self._cancel(next_slot)
        data = self._schedule.count(self.persistence) if self.persistence else 0
        dummies = self._keepalives
        if self._overloaded:
            dummies = max(dummies, self._schedule.count(self._settings.p_min))
        if not data and not dummies:
            return
        calendar = self._radio.calendar
        for order, position in enumerate(self._schedule.choose(max(data, dummies))):
            slot = self._first_slot + position
            if slot >= next_slot:
                calendar[slot][self] = DATA * (order < data) | DUMMY * (order < dummies)
                self._booked.append(slot)

    def _cancel(self, first_slot: int) -> None:
        calendar = self._radio.calendar
        for slot in self._booked:
            if slot >= first_slot and slot in calendar:
                calendar[slot].pop(self, None)
        self._booked = [slot for slot in self._booked if slot == first_slot - 1]

    def _next_slot(self) -> int:
        radio = self._radio
        return -((radio.offset_us(self.index) - self._clock.now) // radio.slot_us)
