"""How a broken property is reported."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reactor.scenario.model import Scenario

if TYPE_CHECKING:
    from reactor.fuzz.cases import Case

_MOST_LINES = 120


class Violation(Exception):
    """Raised by a check, which knows what is wrong but not the case or its history."""

    def __init__(self, rule: str, detail: str) -> None:
        super().__init__(rule, detail)
        self.rule = rule
        self.detail = detail


class Failure(AssertionError):
    """A case broke a property. `replay(failure.case)` breaks it again.

    `rule` names the property, `detail` says how it broke, and `timeline` what led there.
    """

    def __init__(
        self, rule: str, detail: str, case: "Case | Scenario", timeline: Sequence[str]
    ) -> None:
        super().__init__(rule, detail, case, timeline)
        self.rule = rule
        self.detail = detail
        self.case = case
        self.timeline = tuple(timeline)

    def excerpt(self) -> Sequence[str]:
        """The timeline, less its middle if it is long."""
        lines, half = self.timeline, _MOST_LINES // 2
        if len(lines) <= _MOST_LINES:
            return lines
        return (*lines[:half], f"... {len(lines) - 2 * half:,} more lines ...", *lines[-half:])

    def __str__(self) -> str:
        return "\n".join([f"{self.rule}: {self.detail}", "", *self.excerpt()])


def as_violation(error: Exception) -> Violation:
    """An exception from the code under test is a failure like any other, and shrinks like one."""
    if isinstance(error, Violation):
        return error
    if isinstance(error, ExceptionGroup):
        # Tasks that fail in one round do so in a random order.
        return min(map(as_violation, error.exceptions), key=str)
    place, entry = "", error.__traceback__
    while entry:
        place = f", in {entry.tb_frame.f_code.co_qualname} at line {entry.tb_lineno}"
        entry = entry.tb_next
    return Violation("exception", f"{type(error).__name__}: {error}{place}")
