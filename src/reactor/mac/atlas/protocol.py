"""ATLAS as a whole: its nodes on a slotted radio."""

from reactor.mac.atlas.node import AtlasNode
from reactor.mac.interface import Environment, MacStatus
from reactor.net.station import Station
from reactor.radio.slots import SlotRadio


class Atlas:
    runs_react = True

    def __init__(self, env: Environment) -> None:
        self._env = env
        slot_us = env.scenario.radio.slot_us
        self._radio = SlotRadio(env.clock, env.topology, env.channel, slot_us, env.on_frame)
        self._nodes: list[AtlasNode] = []

    def add(self, station: Station) -> None:
        node = AtlasNode(station, self._env, self._radio)
        self._nodes.append(node)
        self._radio.attach(node)
        node.start()

    def status(self, index: int) -> MacStatus:
        node = self._nodes[index]
        return MacStatus(node.slots_used * self._radio.slot_us, node.persistence, node.member)
