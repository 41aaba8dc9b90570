"""What a sender knows of the segments in flight: the scoreboard of RFC 6675."""

from reactor.net.tcp.segments import Ack

DUP_THRESH = 3


class Scoreboard:
    """A hole is a segment that was sent and is not yet acknowledged in either way."""

    def __init__(self) -> None:
        self.acked = 0
        """The first segment that is not cumulatively acknowledged."""
        self.sent = 0
        """The first segment that was never sent."""
        self.resent = 0
        """The holes before this have been sent again in this recovery (HighRxt + 1)."""
        self.lost = 0
        """The holes before this count as lost (IsLost)."""
        self._sacked = 0  # Bit n stands for segment `acked + n`.

    @property
    def sacked_until(self) -> int:
        return self.acked + self._sacked.bit_length()

    def update(self, ack: Ack) -> None:
        if ack.expected > self.acked:
            self._sacked >>= ack.expected - self.acked
            self.acked = ack.expected
        for block in ack.blocks:
            # A block that does not lie beyond `acked` comes from an ACK that was overtaken.
            if block.start > self.acked:
                self._sacked |= ((1 << len(block)) - 1) << (block.start - self.acked)
        if self._sacked.bit_count() >= DUP_THRESH:
            rest = self._sacked
            for _ in range(DUP_THRESH - 1):
                rest ^= 1 << (rest.bit_length() - 1)
            self.lost = max(self.lost, self.acked + rest.bit_length() - 1)

    def give_up(self) -> None:
        """After a timeout, all that is in flight counts as lost, SACKed or not (RFC 2018, 5)."""
        self._sacked = 0
        self.lost, self.resent = self.sent, self.acked

    def pipe(self) -> int:
        """The copies thought to be in the network: holes that are not lost, and those resent."""
        return self._holes(self.sent) - self._holes(self.lost) + self._holes(self.resent)

    def next_hole(self, before: int) -> int | None:
        """The first hole that has not been resent, if it comes before `before`."""
        start = max(self.resent, self.acked)
        ahead = self._sacked >> (start - self.acked)
        hole = start + (~ahead & (ahead + 1)).bit_length() - 1
        return hole if hole < before else None

    def last_hole(self) -> int:
        holes = ~self._sacked & ((1 << (self.sent - self.acked)) - 1)
        return self.acked + holes.bit_length() - 1

    def _holes(self, before: int) -> int:
        span = before - self.acked
        return span - (self._sacked & ((1 << span) - 1)).bit_count() if span > 0 else 0
