"""A line for something scarce: first come, first served, as many at once as there is room for."""

import threading
import time
from collections.abc import Callable
from weakref import WeakKeyDictionary

_SECONDS_BETWEEN_CALLS = 0.25


class Line:
    """Members are held weakly, so one that the server has dropped gives its share back."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._shares: WeakKeyDictionary[object, int] = WeakKeyDictionary()
        self._waiting: list[tuple[float, object]] = []
        self._changed = threading.Condition()

    @property
    def served(self) -> list[object]:
        """Those who have a share, the earliest first."""
        with self._changed:
            return list(self._shares)

    @property
    def is_wanted(self) -> bool:
        return bool(self._waiting)

    def enter(
        self, member: object, share: int, meanwhile: Callable[[int], object], since: float = 0
    ) -> None:
        """Wait for a share, or for all the room if that is less.

        `meanwhile` is called again and again with the number ahead, and may raise to end the wait.
        `since` is when the member first joined, if it is coming back to its place.
        """
        place, share = (since or time.monotonic(), member), min(share, self._room)
        with self._changed:
            self._waiting.append(place)
            self._waiting.sort(key=lambda each: each[0])
        try:
            while True:
                with self._changed:
                    ahead = self._waiting.index(place)
                    if not ahead and sum(self._shares.values()) + share <= self._room:
                        self._shares[member] = share
                        return
                meanwhile(ahead)
                with self._changed:
                    self._changed.wait(_SECONDS_BETWEEN_CALLS)
        finally:
            with self._changed:
                self._waiting.remove(place)
                self._changed.notify_all()

    def leave(self, member: object) -> None:
        with self._changed:
            self._shares.pop(member, None)
            self._changed.notify_all()


def place_in_line(ahead: int) -> str:
    return f"You are number {ahead + 1} in line." if ahead else "You are next."
