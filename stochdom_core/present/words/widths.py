"""How much room text takes."""

import unicodedata


def text_width(text: str) -> int:
    """The widest line, counting an East Asian character as two."""
    return max(
        sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in line)
        for line in text.split("\n")
    )
