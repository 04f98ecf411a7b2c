"""Long jobs take turns, so that the server stays quick for everyone else."""

import time
from collections.abc import Callable

from pages.parts.hosting import bounds
from pages.parts.hosting.line import Line, place_in_line

_LINE = Line(bounds.JOBS)
_SHORT_SECONDS = 0.5
_TURN_SECONDS = 5


class Job:
    """Work that is soon done never waits. The rest pauses where it is, and goes on from there."""

    def __init__(self, say: Callable[[str], object]) -> None:
        self._say = say
        self._has_turn = False
        self._free_until = time.monotonic() + _SHORT_SECONDS

    def go_on(self) -> None:
        """Call between two steps. It returns when the next may start."""
        if time.monotonic() < self._free_until or (self._has_turn and not _LINE.is_wanted):
            return
        _LINE.leave(self)
        _LINE.enter(self, 1, self._waiting)
        self._has_turn, self._free_until = True, time.monotonic() + _TURN_SECONDS

    def end(self) -> None:
        _LINE.leave(self)

    def _waiting(self, ahead: int) -> None:
        self._say(f"The server is busy, and this goes on by itself. {place_in_line(ahead)}")
