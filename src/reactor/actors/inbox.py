"""The in-memory channel that wakes an actor."""

from collections.abc import Awaitable
from typing import Generic, TypeVar

from outcome import Value
from trio.lowlevel import Abort, Task, current_task, reschedule, wait_task_rescheduled

Item = TypeVar("Item")


class Inbox(Generic[Item]):
    """A channel that holds one item, for one reader.

    trio's memory channel would serve. But it is made for many readers and writers, and waking
    actors is most of the cost of a network that keeps changing.
    """

    __slots__ = ("_items", "_reader")

    def __init__(self) -> None:
        self._items: list[Item] = []
        self._reader: Task | None = None

    def send(self, item: Item) -> None:
        assert not self._items, "the last item has not been read"
        if self._reader is None:
            self._items.append(item)
        else:
            reschedule(self._reader, Value(item))
            self._reader = None

    def receive(self) -> Awaitable[Item]:
        """Await it at once. It is no coroutine itself, which saves one at each wake."""
        if self._items:
            return self._take()
        self._reader = current_task()
        return wait_task_rescheduled(self._give_up)

    async def _take(self) -> Item:
        return self._items.pop()

    def _give_up(self, _: object) -> Abort:
        self._reader = None
        return Abort.SUCCEEDED
