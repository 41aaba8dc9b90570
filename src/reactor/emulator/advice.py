"""Warnings about a result: what a user would want to know, and what to do about it."""

from collections.abc import Iterator, Sequence

from reactor.auction.header import Scale
from reactor.emulator.network import Network
from reactor.measure.referee import Referee
from reactor.measure.results import NodeResult, Result
from reactor.scenario.model import Scenario
from reactor.scenario.script import Event

_OVERRUN = 2.0
_NOTICEABLE_SHARE = 0.05
_NOTICEABLE_DROPS = 0.01


def warnings_for(network: Network, events: Sequence[Event], result: Result) -> Iterator[str]:
    scenario, mac = network.scenario, network.scenario.mac
    if network.referee is None:
        yield from unchecked(scenario)
        return
    if starved := [n for n in result.nodes if n.target == 0 and (n.exact or 0) > 1e-12]:
        remedy = "Set mac.header_bits = 16." if mac.header_bits == 8 else "Raise the capacity."
        yield f"The share of {_name(starved)} rounds to zero in the header. {remedy}"
    if not mac.weighted and any((s.weight or 1) > 1 for s in (*scenario.nodes, *events)):
        yield "Weights are set but have no effect. Set mac.weighted = true."
    if mac.protocol == "atlas" and mac.persistence == "eager" and not scenario.estimates_demand:
        yield from _overrun(network.referee, Scale(mac.header_bits), result)


def unchecked(scenario: Scenario) -> Iterator[str]:
    """The only warning that a MAC with no auction can have."""
    if any(e.claims or e.converged is not None for e in scenario.expectations):
        yield f"{scenario.mac.protocol} has no auction, so claims and convergence were not checked."


def _overrun(referee: Referee, scale: Scale, result: Result) -> Iterator[str]:
    """Using spare room is what eagerness is for. It is a fault only if packets are being lost."""
    if result.losses["retries"] <= _NOTICEABLE_DROPS * result.throughput * result.duration:
        return
    ratios = {
        node.id: node.occupancy / scale.share(referee.mean_claim(index))
        for index, node in enumerate(result.nodes)
        if node.occupancy > _NOTICEABLE_SHARE and referee.mean_claim(index) > 0
    }
    if over := [node for node in result.nodes if ratios.get(node.id, 0) > _OVERRUN]:
        yield (
            f"Overrun: {_name(over)} sent in up to {max(ratios.values()):.1f} times the slots "
            "allocated, because a declared demand leaves out retransmissions. "
            'Set mac.demand = "queue" or mac.persistence = "lazy".'
        )


def _name(nodes: Sequence[NodeResult]) -> str:
    shown = ", ".join(node.id for node in nodes[:5])
    rest = f" and {len(nodes) - 5} more" if len(nodes) > 5 else ""
    return f"node{'s' if len(nodes) > 1 else ''} {shown}{rest}"
