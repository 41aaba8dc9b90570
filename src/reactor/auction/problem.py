"""An allocation problem, as the solver and the checker take it."""

from collections.abc import Collection, Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

Name = TypeVar("Name", bound=Hashable)


class Need(NamedTuple, Generic[Name]):
    """One demand: the resources that it uses at once, and how much it wants in all."""

    uses: Collection[Name]
    magnitude: float
    weight: int = 1


class Instance(NamedTuple, Generic[Name]):
    capacities: Mapping[Name, float]
    needs: Mapping[Name, Need[Name]]
