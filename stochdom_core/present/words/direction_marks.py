"""Keep a right-to-left name from reordering the words and numbers around it (Unicode's UAX #9)."""

import re
import unicodedata

ISOLATE, END_ISOLATE, LEFT_TO_RIGHT = "\u2068", "\u2069", "\u200e"

_RIGHT_TO_LEFT = frozenset({"R", "AL", "AN", "RLE", "RLO", "RLI"})
_NO_ISOLATES = dict.fromkeys(range(0x2066, 0x206A))


def has_right_to_left(text: str) -> bool:
    classes = map(unicodedata.bidirectional, text)
    return not text.isascii() and not _RIGHT_TO_LEFT.isdisjoint(classes)


def isolated(text: str) -> str:
    """A user's text, fit to stand in a sentence or a label. Any other script's is unchanged.

    The last mark does the work where isolates are unknown.
    """
    if not has_right_to_left(text):
        return text
    return f"{ISOLATE}{text.translate(_NO_ISOLATES)}{END_ISOLATE}{LEFT_TO_RIGHT}"


def isolated_by_line(text: str) -> str:
    """A chart sets each line apart, so an isolate that spans a break must be opened again."""
    line_break = f"{END_ISOLATE}{LEFT_TO_RIGHT}\n{ISOLATE}"
    isolates = f"{ISOLATE}[^{END_ISOLATE}]*"
    return re.sub(isolates, lambda found: found[0].replace("\n", line_break), text)
