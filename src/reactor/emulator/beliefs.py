"""Reads what each node itself believes, for a snapshot."""

from reactor.auction.header import Bid
from reactor.emulator.network import Network
from reactor.measure.snapshot import Belief, NodeDetail
from reactor.net.station import Station
from reactor.units import to_seconds


def read_detail(network: Network, station: Station) -> NodeDetail:
    member = network.mac.status(station.index).member
    if member is None:
        return NodeDetail(station.rate)
    share, table = member.scale.share, member.neighbours

    def belief(peer: int, bid: Bid) -> Belief:
        age = to_seconds(network.clock.now - table.last_heard_us(peer))
        claim = share(bid.claim * bid.weight)
        return Belief(network.stations[peer].id, share(bid.offer), claim, bid.weight, age)

    # The node's story is told for the highest class in which it has demand.
    priority = next((n for n, demand in enumerate(station.demands) if demand), 0)
    agent = member.classes[priority]
    heard = {peer: header[priority] for peer, header in sorted(table.headers.items())}
    bids = {station.index: agent.bid} | heard
    tightest = min(bids, key=lambda peer: bids[peer].offer)
    wanted = member.scale.demand_steps(station.demands[priority])
    held = agent.bid.claim * agent.bid.weight < wanted
    return NodeDetail(
        rate=station.rate,
        receiving=agent.receiving,
        saturated=agent.receiving
        and any(bid.weight and bid.claim >= agent.bid.offer for bid in bids.values()),
        held_by=network.stations[tightest].id if held else None,
        neighbours=tuple(belief(peer, bid) for peer, bid in heard.items()),
    )
