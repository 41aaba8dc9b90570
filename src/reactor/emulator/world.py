"""The physical side of a scenario: where nodes are, and the channel between them."""

from collections.abc import Mapping

from reactor.actors.clock import Clock
from reactor.radio.channel import Channel
from reactor.radio.topology import Topology
from reactor.scenario.model import Scenario
from reactor.scenario.nodes import NodeSettings
from reactor.scenario.script import Event


class World:
    def __init__(self, scenario: Scenario, clock: Clock) -> None:
        self.topology = Topology(scenario.radio)
        self.channel = Channel(self.topology, scenario.radio.loss, scenario.seed)

    def add(self, node_id: str, settings: NodeSettings) -> None:
        assert settings.position is not None
        self.topology.add(settings.position, settings.power != "off")

    def apply(self, event: Event, indexes: Mapping[str, int]) -> None:
        """Carry out the physical part of `event`."""
        if event.loss is not None:
            self.channel.loss = event.loss
        for link, cut in ((event.cut, True), (event.restore, False)):
            if link:
                self.topology.set_cut(indexes[link[0]], indexes[link[1]], cut)
        if event.node is None or event.add:
            return
        if event.position is not None:
            self.topology.move(indexes[event.node], event.position)
        if event.power is not None:
            self.topology.set_power(indexes[event.node], event.power == "on")
