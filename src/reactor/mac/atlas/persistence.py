"""From REACT's offers and claims to the share of slots in which a node may send."""

from reactor.mac.member import Member
from reactor.mac.priority import fit_persistences
from reactor.scenario.mac import Mac


def persistences(member: Member, mac: Mac) -> list[float]:
    """One for each priority class."""
    top = member.scale.top
    most = mac.p_default if not member.neighbours.headers or member.is_discovering() else 1.0
    eager = mac.persistence == "eager"
    wanted = []
    for agent in member.classes:
        wanted.append((agent.smallest_offer if eager else agent.bid.claim) * agent.bid.weight / top)
    if len(wanted) == 1:
        return [min(wanted[0], most)]
    claims = [agent.bid.claim * agent.bid.weight / top for agent in member.classes]
    return fit_persistences(wanted, claims, most)
