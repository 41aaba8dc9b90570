"""The `[[flow]]`, `[tcp]` and `[routing]` tables."""

import attrs

from reactor.errors import InputError
from reactor.files.schema import choice, integer, name, number, setting
from reactor.scenario import values


@attrs.frozen(kw_only=True)
class Flow:
    """Traffic from one node to another, over as many hops as it takes."""

    source: str = setting(name, key="from")
    to: str = setting(name)
    kind: str = setting(choice("tcp", "udp"), "tcp")
    rate: float | None = setting(values.rate, None)
    start: float = setting(values.seconds, 0.0)
    stop: float | None = setting(values.seconds, None)
    priority: int = setting(values.priority, 0)

    def __attrs_post_init__(self) -> None:
        if self.source == self.to:
            raise InputError("is the flow's own source. Name another node.", ("to",))
        if self.kind == "udp" and self.rate is None:
            raise InputError('a UDP flow needs a "rate" in packets per second. Add it.')
        if self.kind == "tcp" and self.rate is not None:
            raise InputError('TCP finds its own rate. Remove it, or set kind = "udp".', ("rate",))
        if self.stop is not None and self.stop <= self.start:
            raise InputError('must be later than "start".', ("stop",))


@attrs.frozen(kw_only=True)
class Tcp:
    """Settings for every TCP flow."""

    window: int = setting(integer(1, 10_000), 32)
    min_rto: float = setting(number(0.001, 60), 0.2)


@attrs.frozen(kw_only=True)
class Routing:
    """What a route minimises."""

    metric: str = setting(choice("hops", "congestion"), "hops")
