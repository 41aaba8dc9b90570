"""What an actor can be told, and what it reports back."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from reactor.auction.auctioneer import Auctioneer
from reactor.auction.bidder import Bidder

Record = TypeVar("Record", bound=tuple[Any, ...])


def maker(kind: type[Record]) -> Callable[[tuple[Any, ...]], Record]:
    """Makes a named tuple from a plain one, in half the time that its constructor takes."""
    return partial(tuple.__new__, kind)


class Join(NamedTuple):
    peer: Hashable

    def deliver(self, actor: Bidder | Auctioneer) -> None:
        actor.join(self.peer)


class Leave(NamedTuple):
    peer: Hashable

    def deliver(self, actor: Bidder | Auctioneer) -> None:
        actor.leave(self.peer)


class Offer(NamedTuple):
    auction: Hashable
    offer: int

    def deliver(self, bidder: Bidder) -> None:
        bidder.receive_offer(self.auction, self.offer)


class Demand(NamedTuple):
    demand: int
    weight: int

    def deliver(self, bidder: Bidder) -> None:
        bidder.set_demand(self.demand, self.weight)


class Claim(NamedTuple):
    bidder: Hashable
    claim: int
    weight: int

    def deliver(self, auctioneer: Auctioneer) -> None:
        auctioneer.receive_claim(self.bidder, self.claim, self.weight)


class Capacity(NamedTuple):
    capacity: int

    def deliver(self, auctioneer: Auctioneer) -> None:
        auctioneer.set_capacity(self.capacity)


BidderMail = Join | Leave | Offer | Demand
AuctioneerMail = Join | Leave | Claim | Capacity


class BidderReport(NamedTuple):
    claim: int
    weight: int
    smallest_offer: int | None


class AuctioneerReport(NamedTuple):
    offer: int
    claimed: int
    largest_claim: int
