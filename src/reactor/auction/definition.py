"""Definition 1 of the paper, checked directly. It shares no code with the auction or solver."""

from collections.abc import Mapping

from reactor.auction.problem import Instance, Name


def violations(
    instance: Instance[Name], shares: Mapping[Name, float], slack: float = 0
) -> list[str]:
    """Why `shares` is not lexicographically max-min; empty if it is.

    `slack` is the error allowed per unit of weight: one step for an auction in whole steps.
    """
    needs = instance.needs
    found = []
    largest_where_saturated = {}
    for resource, capacity in instance.capacities.items():
        users = [name for name, need in needs.items() if resource in need.uses]
        used = sum(shares[name] for name in users)
        margin = slack * sum(needs[name].weight for name in users)
        if used > capacity + margin:
            found.append(f"resource {resource} gives {used}, above its capacity of {capacity}")
        if users and used >= capacity - margin:
            largest_where_saturated[resource] = max(shares[u] / needs[u].weight for u in users)
    for name, (uses, magnitude, weight) in needs.items():
        share = shares[name]
        if not 0 <= share <= magnitude + slack * weight:
            found.append(f"demand {name} gets {share}, outside 0 to {magnitude}")
        elif share < magnitude - slack * weight and not any(
            share / weight >= largest_where_saturated[resource] - slack
            for resource in uses
            if resource in largest_where_saturated
        ):
            found.append(f"demand {name} is neither satisfied nor largest at a saturated resource")
    return found
