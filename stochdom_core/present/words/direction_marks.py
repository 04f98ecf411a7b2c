"""Keep a right-to-left name from reordering the words and numbers around it (Unicode's UAX #9)."""

import unicodedata

ISOLATE, END_ISOLATE, LEFT_TO_RIGHT = "\u2068", "\u2069", "\u200e"

_RIGHT_TO_LEFT = frozenset({"R", "AL", "AN", "RLE", "RLO", "RLI"})
_NO_ISOLATES = dict.fromkeys(range(0x2066, 0x206A))


def has_right_to_left(text: str) -> bool:
    classes = map(unicodedata.bidirectional, text)
    return not text.isascii() and not _RIGHT_TO_LEFT.isdisjoint(classes)


def isolated(text: str) -> str:
    """A user's text, fit to stand in a sentence or a label. Any other script's is unchanged.

    The last mark does the work where isolates are unknown, or where a line break has split one.
    """
    if not has_right_to_left(text):
        return text
    return f"{ISOLATE}{text.translate(_NO_ISOLATES)}{END_ISOLATE}{LEFT_TO_RIGHT}"
