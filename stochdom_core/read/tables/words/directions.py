"""A column that says, row by row, whether higher or lower values are better."""

from stochdom_core.read.tables.cells.contents import Contents
from stochdom_core.read.tables.words.vocabulary import any_means, says_only, terms_of
from stochdom_core.request import Better

_WAYS = ("higher", "lower", "higher?", "lower?")
_BESIDE = ("better", "worse", "outcome")


def direction_in(text: str, header: str) -> Better | None:
    """Of “higher”, of “lower is worse”, or of “yes” under “Higher is better”."""
    terms, turned = terms_of(text), False
    if text in ("0", "1") or says_only(text, "yes", "no"):
        turned = text == "0" or any_means(terms, "no")
        text, terms = header, terms_of(header)
    elif not any_means(terms, "better", "worse"):
        turned = any_means(terms_of(header), "worse")
    higher, lower = (any_means(terms, way, f"{way}?") for way in ("higher", "lower"))
    if higher == lower or not says_only(text, *_WAYS, beside=_BESIDE):
        return None
    return "higher" if higher ^ turned ^ any_means(terms, "worse") else "lower"


def says_better(header: str, contents: Contents) -> bool:
    """Whether the column is plainly about what is better. A “Direction” may be the effect's."""
    texts = [header, *contents.labels[:20]]
    return any(any_means(terms_of(text), "better", "worse") for text in texts)


def names_directions(header: str, contents: Contents) -> bool:
    if says_only(header, "better", beside=["direction", "outcome"]):
        return contents.wordy
    if not contents.present or not any_means(terms_of(header), "better", "worse", "direction"):
        return False
    labels = contents.labels[:20]
    plain = says_better(header, contents) or (
        says_only(header, "direction") and all(says_only(x, "higher", "lower") for x in labels)
    )
    return plain and 2 * sum(bool(direction_in(x, header)) for x in labels) > len(labels)
