"""The rows of a review that were chosen, and lists of users' words, fit to stand in a sentence."""

from collections.abc import Iterable, Sequence

from stochdom_core.estimate.review.rows import Review
from stochdom_core.inputs.request import MAX_NAME_LENGTH, Labels, one_line
from stochdom_core.present.words.direction_marks import isolated


def joined(parts: Iterable[str], word: str = "and") -> str:
    *others, last = parts
    return f"{', '.join(others)} {word} {last}" if others else last


def shortened(text: str, length: int = MAX_NAME_LENGTH) -> str:
    text = one_line(text)
    return text if len(text) <= length else text[: length - 1] + "…"


def value_title(text: str) -> str:
    return shortened(text) or "(blank)"


def quoted(text: str) -> str:
    return f"“{isolated(shortened(text))}”" if text else "blank"


def some_of(texts: Sequence[str], most: int = 3, word: str = "and") -> str:
    more = [f"{len(texts) - most:,} more"] if len(texts) > most else []
    return joined([*map(quoted, texts[:most]), *more], word)


def conditions(review: Review) -> str:
    kept = review.kept.items()
    return joined(f"{quoted(name)} is {some_of(values, 8, 'or')}" for name, values in kept)


def compared(labels: Labels) -> str:
    """For a report's subtitle."""
    groups = f"{isolated(labels.treatment_name)} against {isolated(labels.control_name)}"
    return "; ".join(filter(None, (groups, isolated(labels.outcome))))
