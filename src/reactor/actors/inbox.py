"""The in-memory channel that wakes an actor."""

from typing import Generic, TypeVar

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
        self._items.append(item)
        if self._reader is not None:
            reschedule(self._reader)
            self._reader = None

    async def receive(self) -> Item:
        if not self._items:
            self._reader = current_task()
            await wait_task_rescheduled(self._give_up)
        return self._items.pop()

    def _give_up(self, _: object) -> Abort:
        self._reader = None
        return Abort.SUCCEEDED
