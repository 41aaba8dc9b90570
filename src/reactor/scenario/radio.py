"""The `[radio]` and `[mobility]` tables."""

import attrs

from reactor.files.schema import number, setting, text
from reactor.scenario import values
from reactor.units import FRAME_SLOTS, to_us


@attrs.frozen(kw_only=True)
class Radio:
    """The channel that all nodes share."""

    range: float = setting(values.distance, 250.0)
    loss: float = setting(values.share, 0.0)
    slot: float = setting(number(0.0001, 1), 0.0008)

    @property
    def slot_us(self) -> int:
        return to_us(self.slot)

    @property
    def frame_us(self) -> int:
        return self.slot_us * FRAME_SLOTS


@attrs.frozen(kw_only=True)
class Mobility:
    """How nodes move: by steady-state random waypoint, or along a trace."""

    speed: float = setting(values.speed, 0.0)
    trace: str | None = setting(text, None)
