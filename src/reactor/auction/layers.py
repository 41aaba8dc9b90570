"""How priority classes divide one capacity. Class 0 is the highest."""

from collections.abc import Sequence


def class_capacity(
    capacity: float,
    used_above: float,
    priority: int,
    floors: Sequence[float],
    ceilings: Sequence[float],
) -> float:
    """What the higher classes leave, less the floors of the lower ones, up to the ceiling.

    A floor is set aside whether or not its class uses it. Were it lent upwards, each class's
    capacity would depend on the other's claims, and the auctions could chase each other.
    """
    return max(0, min(ceilings[priority], capacity - used_above - sum(floors[priority + 1 :])))
