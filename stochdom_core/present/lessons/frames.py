"""A lesson's picture at every position that one move of one control can reach.

The browser swaps between these frames while a slider is dragged. It works out no number and no
word of its own, so it cannot disagree with the core, or with a downloaded figure.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import TypedDict

from stochdom_core.present.lessons.markup import to_markup
from stochdom_core.present.lessons.model import ControlValues, Lesson

Position = tuple[str, ...]  # an option of each control


class Frame(TypedDict):
    sentence: str
    pieces: list[int]


class Frames(TypedDict):
    frames: dict[str, Frame]  # by position, its options joined with “|”
    pieces: list[str]  # of markup. Most frames share most of theirs, so each is sent once.


def _within_one_move(lesson: Lesson, now: Position) -> Iterator[Position]:
    for place, control in enumerate(lesson.controls):
        for option in control.options:
            yield (*now[:place], option, *now[place + 1 :])


@lru_cache(maxsize=1024)
def _drawn(lesson: Lesson, position: Position, seed: int) -> tuple[str, list[str]]:
    keys = (control.key for control in lesson.controls)
    chart = lesson.draw(dict(zip(keys, position, strict=True)), seed)
    return chart.description, to_markup(chart)


def frames_around(lesson: Lesson, chosen: ControlValues, seed: int) -> Frames:
    now = tuple(chosen[control.key] for control in lesson.controls)
    numbers: dict[str, int] = {}
    frames = {}
    for position in [now] if lesson.is_slow else _within_one_move(lesson, now):
        sentence, markup = _drawn(lesson, position, seed)
        pieces = [numbers.setdefault(piece, len(numbers)) for piece in markup]
        frames["|".join(position)] = Frame(sentence=sentence, pieces=pieces)
    return Frames(frames=frames, pieces=list(numbers))
