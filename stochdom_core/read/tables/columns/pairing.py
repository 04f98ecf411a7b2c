"""Which sets of columns are two groups, and which outcome is meant where there are several."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import combinations

from stochdom_core.read.tables.columns.names import Words
from stochdom_core.read.tables.columns.sets import ColumnSet
from stochdom_core.read.tables.words.sides import TIMES, Order, leaning, negates, ordered
from stochdom_core.read.tables.words.vocabulary import any_means


class Evidence(IntEnum):
    """What shows that two sets are two groups."""

    SAME_PEOPLE = 0
    NONE = 1
    NUMBERED = 2
    ONE_NAMED = 3  # beside a set with no name of its own
    NAMED = 4


@dataclass(frozen=True)
class Candidate:
    """A treatment's and a control's set. With one row an arm, a single set."""

    sets: tuple[ColumnSet, ...]
    evidence: Evidence = Evidence.NONE
    order: Order = field(default=Order(True))

    @property
    def outcome(self) -> Words:
        return frozenset.intersection(*(each.words for each in self.sets))

    @property
    def difference(self) -> Words:
        return self.sets[0].words ^ self.sets[-1].words

    @property
    def is_background(self) -> bool:
        return any_means(self.outcome, "baseline", "background")


def _leaning(own: Words, other: Words) -> int:
    """The “No” of “No Music” stands alone here, since the rest is shared."""
    return 3 if any_means(own, "without") or negates(own, other) else leaning(own)


def _paired(first: ColumnSet, second: ColumnSet) -> Candidate | None:
    own, other = first.words - second.words, second.words - first.words
    if any_means(own | other, "background", "summary"):
        return None
    numbers = [each.text for words in (own, other) for each in words if each.text.isdigit()]
    leanings = _leaning(own, other), _leaning(other, own)
    if leanings == (0, 0) and not (own and other):  # “Yoga + usual care” against “Usual care”
        leanings = leaning(first.words), leaning(second.words)
    order = ordered(*leanings, numbers)
    only_numbers = len(numbers) == len(own | other) == 2
    if any_means(own | other, *TIMES) or (only_numbers and max(map(int, numbers)) > 3):
        evidence = Evidence.SAME_PEOPLE
    elif max(leanings) > 0 and leanings[0] != leanings[1]:
        evidence = Evidence.NAMED if first.words and second.words else Evidence.ONE_NAMED
        evidence = Evidence.NONE if order.guess and not (own and other) else evidence
    elif own and other:
        evidence = Evidence.NUMBERED if only_numbers else Evidence.NONE
    elif min(leanings) < -1:
        evidence = Evidence.NONE
    else:
        return None
    return Candidate((first, second)[:: 1 if order.first_is_treatment else -1], evidence, order)


def pairs_of(sets: Sequence[ColumnSet]) -> list[Candidate]:
    """The pairs with the best evidence, that differ in no more of their names than they must."""
    found = [pair for two in combinations(sets, 2) if (pair := _paired(*two))]
    found = [pair for pair in found if not any_means(pair.outcome, "derived")] or found
    outcomes = [pair for pair in found if not pair.is_background and pair.evidence] or found
    best = max((pair.evidence for pair in outcomes), default=Evidence.NONE)
    found = [pair for pair in found if pair.evidence == best]
    differences: dict[Words, list[Words]] = {each.words: [] for each in sets}
    for pair in found:
        for each in pair.sets:
            differences[each.words].append(pair.difference)
    return [
        pair
        for pair in found
        if not any(less < pair.difference for one in pair.sets for less in differences[one.words])
    ]


def likeliest(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Not at baseline, whole, and with the plainest name: “pain” before “change in pain”."""
    left = [each for each in candidates if not each.is_background] or list(candidates)
    left = [each for each in left if all(one.has_spread for one in each.sets)] or left
    left = [each for each in left if all(one.whole for one in each.sets)] or left
    names = [frozenset(word for word in each.outcome if not word.means("final")) for each in left]
    for each, name in zip(left, names, strict=True):
        if sum(not name < other for other in names) == 1:
            return [each]
    return left
