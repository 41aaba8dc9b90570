"""DCF as a whole: its nodes on one medium."""

from collections.abc import Sequence

from reactor.mac.dcf.medium import Medium
from reactor.mac.dcf.node import DcfNode
from reactor.mac.dcf.timing import Timing
from reactor.mac.interface import Environment, MacStatus
from reactor.net.station import Station


class Dcf:
    runs_react = False

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._medium = Medium(env, Timing())
        self._nodes: list[DcfNode] = []
        wake_on_new_links(env, self._nodes)

    def add(self, station: Station) -> None:
        self._nodes.append(DcfNode(station, self._env, self._medium))

    def status(self, index: int) -> MacStatus:
        return MacStatus(self._nodes[index].airtime_us)


def wake_on_new_links(env: Environment, nodes: Sequence[DcfNode]) -> None:
    """A node that was alone may hold packets that had nobody to go to."""

    def link_changed(sender: int, listener: int, linked: bool) -> None:
        if linked and sender < len(nodes):
            # As a timer, so that the topology has finished changing.
            env.clock.at(env.clock.now, nodes[sender].wake)

    env.topology.watchers.append(link_changed)
