"""Reads what each node itself believes, for a snapshot."""

from reactor.emulator.network import Network
from reactor.mac.member import Member
from reactor.measure.snapshot import Belief, NodeDetail, Stake
from reactor.net.station import Station
from reactor.units import to_seconds


def read_detail(network: Network, station: Station, in_focus: bool = True) -> NodeDetail:
    """The neighbour table costs more than all the rest, so it is read only `in_focus`."""
    member = network.mac.status(station.index).member
    if member is None:
        return NodeDetail(station.rate)
    priority = next((n for n, demand in enumerate(station.demands) if demand), station.priority)
    receiving = member.classes[priority].receiving
    stakes = _stakes(network, station, member) if receiving else ()
    holder = _holder(station, member, priority)
    return NodeDetail(
        rate=station.rate,
        priority=priority,
        receiving=receiving,
        saturated=any(held for _, _, _, held in stakes),
        held_by=None if holder is None else network.stations[holder].id,
        stakes=stakes,
        neighbours=_neighbours(network, member, priority) if in_focus else (),
    )


def _holder(station: Station, member: Member, priority: int) -> int | None:
    """The node with the smallest offer, if that keeps the claim below the demand."""
    own = member.classes[priority].bid
    if own.claim * own.weight >= member.scale.demand_steps(station.demands[priority]):
        return None
    offers = [(header[priority].offer, peer) for peer, header in member.neighbours.headers.items()]
    return min([(own.offer, station.index), *offers])[1]


def _stakes(network: Network, station: Station, member: Member) -> tuple[Stake, ...]:
    headers = sorted([(station.index, member.header), *member.neighbours.headers.items()])
    stations, top = network.stations, member.scale.top
    stakes = []
    for priority, agent in enumerate(member.classes):
        offer = agent.bid.offer
        for peer, header in headers:
            _, claim, weight = header[priority]
            if weight:
                stakes.append((stations[peer].id, priority, claim * weight / top, claim >= offer))
    return tuple(stakes)


def _neighbours(network: Network, member: Member, priority: int) -> tuple[Belief, ...]:
    share, table = member.scale.share, member.neighbours
    beliefs = []
    for peer, header in sorted(table.headers.items()):
        offer, claim, weight = header[priority]
        age = to_seconds(network.clock.now - table.last_heard_us(peer))
        peer_id = network.stations[peer].id
        beliefs.append(Belief(peer_id, share(offer), share(claim * weight), weight, age))
    return tuple(beliefs)
