"""ATLAS as a whole: its nodes on a slotted radio, with the options that a scenario turns on."""

from reactor.mac.atlas.adaptive import AdaptiveCapacity
from reactor.mac.atlas.node import AtlasNode
from reactor.mac.atlas.schedule import RandomSchedule
from reactor.mac.atlas.sticky import StickySchedule
from reactor.mac.interface import Environment, MacStatus
from reactor.mac.neighbours import Recall
from reactor.net.station import Station
from reactor.radio.sensing import Sensing
from reactor.radio.slots import SlotRadio
from reactor.radio.transceiver import Slots
from reactor.radio.unaligned import UnalignedRadio
from reactor.streams import stream
from reactor.units import FRAME_SLOTS

_SCHEDULES = {"random": RandomSchedule, "sticky": StickySchedule}


class Atlas:
    runs_react = True

    def __init__(self, env: Environment) -> None:
        scenario, mac = env.scenario, env.scenario.mac
        self._env = env
        self._nodes: list[AtlasNode] = []
        self._schedule = _SCHEDULES[mac.schedule]
        listens = self._schedule.learns or mac.adaptive_capacity
        self._sensing = Sensing(env.topology) if listens else None
        self._frame_offsets = stream(scenario.seed, "frame offsets")
        parts = (env.clock, env.topology, env.channel, scenario.radio.slot_us, env.on_frame)
        self._radio: Slots
        self._recall: Recall | None = None
        if mac.sync == "none":
            offsets = stream(scenario.seed, "slot offsets")
            self._radio = UnalignedRadio(*parts, self._sensing, offsets)
        else:
            self._radio = self._recall = SlotRadio(*parts, self._sensing)

    def add(self, station: Station) -> None:
        scenario = self._env.scenario
        schedule = self._schedule(stream(scenario.seed, "schedule", station.id))
        node = AtlasNode(station, self._env, self._radio, self._recall, schedule)
        self._nodes.append(node)
        if self._sensing:
            self._listen(self._sensing, station, node, schedule)
        aligned = scenario.mac.sync == "frame"
        node.start(0 if aligned else int(self._frame_offsets() * FRAME_SLOTS))

    def status(self, index: int) -> MacStatus:
        node = self._nodes[index]
        airtime_us = node.slots_used * self._env.scenario.radio.slot_us
        return MacStatus(airtime_us, node.persistence, node.member)

    def _listen(
        self, sensing: Sensing, station: Station, node: AtlasNode, schedule: RandomSchedule
    ) -> None:
        """After each frame, pass what the node sensed to the options that learn from it."""
        adapts = self._env.scenario.mac.adaptive_capacity
        adaptive = AdaptiveCapacity(station, node.member) if adapts else None

        def learn(first_slot: int) -> None:
            sensed = sensing.take(node.index)
            if adaptive:
                adaptive.learn(sensed)
            if node.acknowledged is not None:
                schedule.learn(
                    {(slot - first_slot) % FRAME_SLOTS: flags for slot, flags in sensed.items()},
                    {slot - first_slot: came for slot, came in node.acknowledged.items()},
                )
                node.acknowledged.clear()

        node.on_frame_end.append(learn)
