"""How wide a text is, and where its lines may break, in any script."""

import textwrap
import unicodedata

from stochdom_core.present.words.direction_marks import isolated_by_line

# Thai and Lao have no spaces, and some of their vowels count as letters, not as marks.
_VOWELS_BEFORE, _VOWELS_AFTER = "เแโใไເແໂໃໄ", "ะาำະາຳ"


def _character_width(char: str) -> int:
    if unicodedata.category(char) in ("Mn", "Me", "Cf"):
        return 0
    return 1 + (unicodedata.east_asian_width(char) in "WF")


def text_width(text: str) -> int:
    """The widest line, counting an East Asian character as two, and an accent as none."""
    return max(sum(map(_character_width, line)) for line in text.split("\n"))


def _belong_together(before: str, after: str) -> bool:
    is_mark = unicodedata.category(after).startswith("M")
    return is_mark or before in _VOWELS_BEFORE or after in _VOWELS_AFTER


def _filled(line: str, width: int) -> str:
    fitting = max(4, width * len(line) // max(text_width(line), 1))
    chars = list(textwrap.fill(line, fitting, break_on_hyphens=False))
    for i in range(1, len(chars) - 1):
        if chars[i] == "\n" and _belong_together(chars[i - 1], chars[i + 1]):
            chars[i], chars[i + 1] = chars[i + 1], chars[i]
    return "".join(chars).rstrip("\n")


def wrapped(text: str, width: int) -> str:
    return isolated_by_line("\n".join(_filled(line, width) for line in text.split("\n")))
