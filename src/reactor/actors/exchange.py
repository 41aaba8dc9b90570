"""One trio task per bidder and per auctioneer, and the rounds in which they get their mail.

trio runs woken tasks in a random order, and no result may depend on it. So mail goes out in
rounds. Every actor with mail gets one batch and sends back one report. Only when all have
reported are the reports handled, in the order in which the actors were first woken.
"""

import math
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager
from typing import Any, Generic, TypeVar

import trio

from reactor.actors.messages import AuctioneerMail, AuctioneerReport, BidderMail, BidderReport
from reactor.auction.auctioneer import Auctioneer
from reactor.auction.bidder import Bidder

_MOST_HELD = 64
Mail = TypeVar("Mail")
Reports = trio.MemorySendChannel[tuple[int, Any]]


async def run_bidder(
    bidder: Bidder, inbox: trio.MemoryReceiveChannel[tuple[int, Iterable[BidderMail]]], out: Reports
) -> None:
    async for ticket, batch in inbox:
        for message in batch:
            message.deliver(bidder)
        report = BidderReport(bidder.claim(), bidder.weight, bidder.smallest_offer())
        out.send_nowait((ticket, report))


async def run_auctioneer(
    auctioneer: Auctioneer,
    inbox: trio.MemoryReceiveChannel[tuple[int, Iterable[AuctioneerMail]]],
    out: Reports,
) -> None:
    async for ticket, batch in inbox:
        for message in batch:
            message.deliver(auctioneer)
        out.send_nowait((ticket, AuctioneerReport(auctioneer.offer(), *auctioneer.totals())))


class Address(Generic[Mail]):
    """The way to one actor."""

    __slots__ = ("_due", "batch", "channel", "on_report", "woken")

    def __init__(
        self,
        channel: trio.MemorySendChannel[tuple[int, Iterable[Mail]]],
        on_report: Callable[[Any], None],
        due: "list[Address[Any]]",
    ) -> None:
        self.channel = channel
        self.on_report = on_report
        self.batch: list[Mail] = []
        self.woken = False
        self._due = due

    def post(self, message: Mail, urgent: bool = True) -> None:
        """Queue `message`. One that cannot change the actor's report may wait for one that can."""
        self.batch.append(message)
        if not self.woken and (urgent or len(self.batch) > _MOST_HELD):
            self.wake()

    def wake(self) -> None:
        """Have the actor read its mail in the next round."""
        if not self.woken:
            self.woken = True
            self._due.append(self)

    def close(self) -> None:
        """End the actor's task, between rounds. Its state and its unread mail are lost."""
        if self.woken:
            self._due.remove(self)
        self.channel.close()


class Exchange:
    """Starts actors in `nursery` and carries their mail."""

    def __init__(self, nursery: trio.Nursery) -> None:
        self.nursery = nursery
        self._out, self._reports = trio.open_memory_channel[tuple[int, Any]](math.inf)
        self.due: list[Address[Any]] = []
        """The actors that have mail waiting."""

    def start_bidder(
        self, name: str, bidder: Bidder, on_report: Callable[[BidderReport], None]
    ) -> Address[BidderMail]:
        send, inbox = trio.open_memory_channel[tuple[int, Iterable[BidderMail]]](1)
        self.nursery.start_soon(run_bidder, bidder, inbox, self._out, name=f"bidder {name}")
        return Address(send, on_report, self.due)

    def start_auctioneer(
        self, name: str, auctioneer: Auctioneer, on_report: Callable[[AuctioneerReport], None]
    ) -> Address[AuctioneerMail]:
        send, inbox = trio.open_memory_channel[tuple[int, Iterable[AuctioneerMail]]](1)
        self.nursery.start_soon(
            run_auctioneer, auctioneer, inbox, self._out, name=f"auctioneer {name}"
        )
        return Address(send, on_report, self.due)

    async def deliver(self) -> None:
        """Run one round. Handling its reports may queue mail for another."""
        woken = self.due.copy()
        self.due.clear()
        for ticket, address in enumerate(woken):
            address.channel.send_nowait((ticket, address.batch))
            address.batch, address.woken = [], False
        reports: dict[int, Any] = {}
        while len(reports) < len(woken):
            # The first wait lets every woken actor run, so the rest seldom need one.
            try:
                ticket, report = (
                    self._reports.receive_nowait() if reports else await self._reports.receive()
                )
            except trio.WouldBlock:
                ticket, report = await self._reports.receive()
            reports[ticket] = report
        for ticket, address in enumerate(woken):
            address.on_report(reports[ticket])


@asynccontextmanager
async def open_exchange() -> AsyncIterator[Exchange]:
    """An exchange whose tasks end with the block. A lone error comes out as itself, ungrouped."""
    failure: BaseException | None = None
    try:
        async with trio.open_nursery() as nursery:
            yield Exchange(nursery)
            nursery.cancel_scope.cancel()
    except BaseExceptionGroup as group:
        if len(group.exceptions) > 1:
            raise
        failure = group.exceptions[0]
    if failure is not None:
        raise failure
