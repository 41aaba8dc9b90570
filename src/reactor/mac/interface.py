"""What a MAC protocol is given, and what it must provide."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from reactor.actors.clock import Clock
from reactor.actors.exchange import Exchange
from reactor.auction.header import Header
from reactor.mac.member import Member
from reactor.net.station import Station
from reactor.radio.channel import Channel
from reactor.radio.frames import Frame
from reactor.radio.topology import Topology
from reactor.scenario.model import Scenario


class Environment(NamedTuple):
    """The topology and the channel are for the protocol's radio. Its nodes must not look."""

    scenario: Scenario
    clock: Clock
    exchange: Exchange
    topology: Topology
    channel: Channel
    on_frame: Callable[[Frame], None] | None
    """Takes every frame, in order of start time, if anyone is watching."""
    on_state: Callable[[int, Header, float], None]
    """Takes a node's index, header and persistence when either changes, if it runs REACT."""
    watched: bool
    """If not, a change of nothing but an offer need not be passed to `on_state`."""


class MacStatus(NamedTuple):
    airtime_us: int
    """How long the node has held the channel for its own frames."""
    persistence: float | None = None
    member: Member | None = None
    """The node's side of REACT, if the protocol runs it."""


class MacProtocol(Protocol):
    """One protocol for the whole network. It acts by setting timers on the clock."""

    runs_react: bool

    def add(self, station: Station) -> None:
        """Serve `station`, which the topology already holds. Indexes come in order from 0."""

    def status(self, index: int) -> MacStatus:
        """The node's state now. Asking must change nothing."""
