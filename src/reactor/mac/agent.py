"""One REACT instance at one node: the way in and out for its bidder and auctioneer tasks."""

from collections.abc import Callable

from reactor.actors.exchange import Exchange
from reactor.actors.messages import (
    AuctioneerReport,
    BidderReport,
    Capacity,
    Claim,
    Demand,
    Join,
    Leave,
    Offer,
)
from reactor.auction.auctioneer import Auctioneer
from reactor.auction.bidder import Bidder
from reactor.auction.header import Bid


class Agent:
    """Turns neighbours' bids into mail, and the actors' reports into this node's own bid.

    Amounts are in header steps. A node bids at its own auction as a neighbour would.
    """

    def __init__(
        self, index: int, name: str, exchange: Exchange, top: int, on_change: Callable[[], None]
    ) -> None:
        self.bid = Bid(top, 0, 0)
        self.smallest_offer = top
        """Per unit of weight. It is kept current only while the node has demand."""
        self.capacity = 0
        self.claimed = 0
        """The sum of the claims at this node's auction."""
        self.receiving = False
        self._index = index
        self._top = top
        self._on_change = on_change
        self._demand = Demand(0, 1)
        self._offer = 0
        self._bidder = exchange.start_bidder(name, Bidder(), self._bidder_reported)
        self._auctioneer = exchange.start_auctioneer(name, Auctioneer(), self._auctioneer_reported)
        self.hear(index, None, self.bid)

    @property
    def overloaded(self) -> bool:
        return self.receiving and self.claimed > self.capacity

    def set_demand(self, steps: int, weight: int) -> None:
        demand = Demand(-(-steps // weight), weight)
        if demand != self._demand:
            self._demand = demand
            self._bidder.post(demand)

    def set_capacity(self, steps: int) -> None:
        if steps != self.capacity:
            self.capacity = steps
            self._auctioneer.post(Capacity(steps))

    def set_receiving(self, receiving: bool) -> None:
        """A node that is no receiver has nothing to protect, so it offers the maximum."""
        if receiving != self.receiving:
            self.receiving = receiving
            self._publish(self.bid.claim, self.bid.weight)

    def hear(self, peer: int, old: Bid | None, new: Bid | None) -> None:
        """`peer` has changed its bid. None stands for no neighbour: before, or from now on."""
        if old is None or new is None or old.offer != new.offer:
            self._tell_bidder(peer, old, new)
        if new is not None and new.weight:
            if old is None or not old.weight:
                self._auctioneer.post(Join(peer))
            elif old.claim == new.claim and old.weight == new.weight:
                return
            self._auctioneer.post(Claim(peer, new.claim, new.weight))
        elif old is not None and old.weight:
            self._auctioneer.post(Leave(peer))

    def _tell_bidder(self, peer: int, old: Bid | None, new: Bid | None) -> None:
        # Most offers are far above the smallest one, and are not worth waking the bidder for.
        urgent = self._demand.demand > 0 and (
            (new is not None and new.offer < self.smallest_offer)
            or (old is not None and old.offer <= self.smallest_offer)
        )
        if old is None:
            self._bidder.post(Join(peer), False)
        self._bidder.post(Leave(peer) if new is None else Offer(peer, new.offer), urgent)

    def _bidder_reported(self, report: BidderReport) -> None:
        if self._bidder.batch:
            # This mail was judged against the smallest offer from before the report.
            self._bidder.wake()
        assert report.smallest_offer is not None
        self.smallest_offer = report.smallest_offer
        self._publish(report.claim, report.weight if self._demand.demand else 0)

    def _auctioneer_reported(self, report: AuctioneerReport) -> None:
        self._offer, self.claimed = report
        self._publish(self.bid.claim, self.bid.weight)

    def _publish(self, claim: int, weight: int) -> None:
        offer = self._offer if self.receiving and self._offer < self._top else self._top
        old = self.bid
        if old != (offer, claim, weight):
            self.bid = Bid(offer, claim, weight)
            self.hear(self._index, old, self.bid)
        self._on_change()
