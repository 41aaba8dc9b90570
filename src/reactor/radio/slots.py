"""The slot clock. A slot is a data phase and then an ACK phase, resolved when the slot ends."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable

from reactor.actors.clock import Clock
from reactor.auction.header import Header
from reactor.radio.channel import Airing, Channel
from reactor.radio.frames import Frame
from reactor.radio.sensing import Sensing
from reactor.radio.topology import Topology
from reactor.radio.transceiver import Plan, Transceiver

RECALL_US = 500_000
"""How far back `last_heard` is sure to remember."""
# Where the ACK begins in a slot, for the record only: 900 bytes and headers, of a slot's 1,100.
_DATA_PART = 0.9


class SlotRadio:
    """Carries the frames of nodes whose slots all begin together."""

    def __init__(
        self,
        clock: Clock,
        topology: Topology,
        channel: Channel,
        slot_us: int,
        on_frame: Callable[[Frame], None] | None,
        sensing: Sensing | None,
    ) -> None:
        self._slot_us = slot_us
        self._calendar: defaultdict[int, dict[Transceiver, int]] = defaultdict(dict)
        self._plans: list[Plan] = []
        self._sensing = sensing
        self._clock = clock
        self._topology = topology
        self._channel = channel
        self._on_frame = on_frame
        self._nodes: list[Transceiver] = []
        self._aired: list[Header | None] = []
        self._unaware: list[set[int]] = []
        self._logs: list[list[Airing]] = []
        topology.watchers.append(self._link_changed)
        clock.first_at(slot_us, self._end_slot, 0)
        clock.at(RECALL_US, self._trim_logs)

    def attach(self, node: Transceiver) -> int:
        self._nodes.append(node)
        self._plans.append({})
        self._aired.append(None)
        self._unaware.append(set())
        self._logs.append([])
        return 0

    def book(self, node: Transceiver, first_slot: int, plan: Plan) -> None:
        calendar = self._calendar
        for slot in self._plans[node.index]:
            if slot >= first_slot:
                del calendar[slot][node]
        for slot, use in plan.items():
            calendar[slot][node] = use
        self._plans[node.index] = plan

    def last_heard(self, sender: int, listener: int, since_us: int) -> int:
        """When `listener` last decoded a frame of `sender`; `since_us` if it has not since."""
        for airing in reversed(self._logs[sender]):
            if airing.end_us <= since_us:
                break
            if airing.fate(sender, listener) is None:
                return airing.end_us
        return since_us

    def forgot(self, sender: int, listener: int) -> None:
        """`listener` has dropped `sender` from its table, so the next header is news again."""
        self._aired[sender] = None

    def _link_changed(self, sender: int, listener: int, linked: bool) -> None:
        if sender < len(self._nodes):
            (self._unaware[sender].add if linked else self._unaware[sender].discard)(listener)

    def _end_slot(self, slot: int) -> None:
        clock = self._clock
        clock.first_at(clock.now + self._slot_us, self._end_slot, slot + 1)
        booked = self._calendar.pop(slot, None)
        if not booked:
            return
        start_us = clock.now - self._slot_us
        sending = []
        for node, use in booked.items():
            if node.transmit(use, start_us):
                sending.append(node)
        if sending:
            self._resolve(slot, sending)

    def _resolve(self, slot: int, sending: list[Transceiver]) -> None:
        data = self._air(sending)
        if self._on_frame:
            self._record_data(data, sending)
        if self._sensing:
            self._sensing.note_data(slot, data)
        served, acking = [], []
        for node in sending:
            if node.to is None:
                continue
            if lost := data.fate(node.index, node.to):
                node.conclude(lost, False)
            else:
                served.append(node)
                acking.append(self._nodes[node.to])
        if not served:
            return
        acks = self._air(acking)
        if self._sensing:
            self._sensing.note_acks(slot, acks)
        for node, receiver in zip(served, acking, strict=True):
            if self._on_frame:
                self._record(acks, receiver, "ack", node.index, 0)
            receiver.accept()
            node.conclude(None, acks.fate(receiver.index, node.index) is None)

    def _air(self, sending: list[Transceiver]) -> Airing:
        airing = self._channel.air([node.index for node in sending], self._clock.now)
        for node in sending:
            index = node.index
            self._logs[index].append(airing)
            if node.header is not self._aired[index]:
                self._aired[index] = node.header
                self._unaware[index] = set(self._topology.reach[index])
            if self._unaware[index]:
                self._spread(airing, index, node.header)
        return airing

    def _spread(self, airing: Airing, sender: int, header: Header) -> None:
        unaware = self._unaware[sender]
        for listener in sorted(unaware):
            if airing.fate(sender, listener) is None:
                unaware.remove(listener)
                self._nodes[listener].hear(sender, header)

    def _trim_logs(self) -> None:
        self._clock.at(self._clock.now + RECALL_US // 4, self._trim_logs)
        oldest_us = self._clock.now - RECALL_US
        for log in self._logs:
            del log[: bisect_left(log, oldest_us, key=lambda airing: airing.end_us)]

    def _record_data(self, airing: Airing, sending: list[Transceiver]) -> None:
        for node in sending:
            kind = "dummy" if node.to is None else "data"
            self._record(airing, node, kind, node.to, node.payload_bytes)

    def _record(
        self, airing: Airing, node: Transceiver, kind: str, to: int | None, size: int
    ) -> None:
        assert self._on_frame is not None
        sender = node.index
        start_us, end_us = _phase_times(kind, airing.end_us, self._slot_us)
        heard = tuple(n for n in self._topology.reach[sender] if airing.fate(sender, n) is None)
        lost = None if to is None else airing.fate(sender, to)
        self._on_frame(Frame(start_us, end_us, kind, sender, to, node.header, size, heard, lost))


def _phase_times(kind: str, slot_end_us: int, slot_us: int) -> tuple[int, int]:
    """When a frame of `kind` begins and ends, within the slot that ends at `slot_end_us`."""
    ack_us = slot_end_us - slot_us + int(slot_us * _DATA_PART)
    return (ack_us, slot_end_us) if kind == "ack" else (slot_end_us - slot_us, ack_us)
