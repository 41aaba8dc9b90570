"""Warnings about a result: what a user would want to know, and what to do about it."""

from collections.abc import Iterator, Sequence

from reactor.measure.results import NodeResult, Result
from reactor.scenario.model import Scenario

_OVERRUN = 2.0
_NOTICEABLE_SHARE = 0.05


def warnings_for(scenario: Scenario, result: Result) -> Iterator[str]:
    mac = scenario.mac
    if result.error is None:
        if any(e.claims or e.converged is not None for e in scenario.expectations):
            yield f"{mac.protocol} has no auction, so claims and convergence were not checked."
        return
    if starved := [n for n in result.nodes if n.target == 0 and (n.exact or 0) > 1e-12]:
        remedy = "Set mac.header_bits = 16." if mac.header_bits == 8 else "Raise the capacity."
        yield f"The share of {_name(starved)} rounds to zero in the header. {remedy}"
    if not mac.weighted and any((s.weight or 1) > 1 for s in (*scenario.nodes, *scenario.events)):
        yield "Weights are set but have no effect. Set mac.weighted = true."
    yield from _overrun(scenario, result)


def _overrun(scenario: Scenario, result: Result) -> Iterator[str]:
    """Occupancy is a mean over the run, so it is held against an allocation that stood still."""
    eager = scenario.mac.protocol == "atlas" and scenario.mac.persistence == "eager"
    moved = scenario.events or result.link_changes or any(f.start or f.stop for f in scenario.flows)
    if not eager or scenario.estimates_demand or moved:
        return
    ratios = {
        node.id: node.occupancy / node.claim
        for node in result.nodes
        if node.claim and node.occupancy > _NOTICEABLE_SHARE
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
