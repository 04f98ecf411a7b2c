"""Raw values that are not plain numbers: “1 - Never”, “Strongly agree” and “<0.5”."""

import re
from collections.abc import Iterable

from stochdom_core.read.files.cell_grid import Cell
from stochdom_core.read.tables.cells.cell_values import is_missing, is_number
from stochdom_core.read.tables.words.vocabulary import listed_in, says_only, words_of

_SCORED = re.compile(r"(-?\d{1,3})\s*[-–=:.)(]\s*([^\W\d].*)|([^\W\d].*?)\s*\((-?\d{1,3})\)")
_BEYOND = re.compile(r"(?i)([<≤>≥])=?\s*(.+)|bdl|blq|bql|bloq|below (?:detection|lod|loq).*")
_SCALES = [
    {
        word: float(score)
        for score, own in enumerate(scale.split(", "), 1)
        for word in own.split("|")
    }
    for scales in listed_in("scales.toml").values()
    for scale in scales
]
_MOST_ANSWERS = 30


def scores_of(cells: Iterable[Cell]) -> dict[Cell, Cell]:
    """The score of each answer in words, and "" for “Don't know”. Nothing unless all have one."""
    wordy = dict.fromkeys(c for c in cells if isinstance(c, str) and not c[-1:].isdigit())
    texts = [each for each in wordy if not is_number(each)]
    found: dict[Cell, Cell] = {}
    words = {}
    for text in [each for each in texts if not is_missing(each)][: _MOST_ANSWERS + 1]:
        scored = _SCORED.fullmatch(text)
        if says_only((scored[2] or scored[3]) if scored else text, "missing"):
            found[text] = ""
        elif scored:
            found[text] = float(scored[1] or scored[4])
        else:
            words[text] = " ".join(words_of(text))
    if len(found) + len(words) > _MOST_ANSWERS:
        return {}
    answers = set(words.values())
    for scale in sorted(_SCALES, key=lambda each: max(each.values())):
        if (
            len({scale.get(each) for each in answers}) == len(answers) > 1
            and answers <= scale.keys()
        ):
            return found | {text: scale[answer] for text, answer in words.items()}
    return found if len(words) <= 1 else {}


def beyond_limit(cell: Cell) -> tuple[int, str] | None:
    """−1 and “0.5” for “<0.5”, or 1 and “90” for “>90”. The limit is "" in “<LOD”."""
    found = _BEYOND.fullmatch(cell) if isinstance(cell, str) else None
    if not found or (found[2] and not is_number(found[2]) and not found[2].isupper()):
        return None
    return 1 if found[1] in (">", "≥") else -1, found[2] if is_number(found[2] or "") else ""
