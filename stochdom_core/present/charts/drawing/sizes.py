"""The sizes at which charts are printed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Size:
    """In inches, without the legend; the font in points."""

    width: float
    height: float
    font: float

    @property
    def characters(self) -> int:
        """About how many fit across."""
        return int(self.width * 122 / self.font)


COLUMN = Size(3.5, 2.7, 7)  # one column of a journal
PAGE = Size(6.7, 2.7, 8)
SLIDE = Size(10, 5, 15)
