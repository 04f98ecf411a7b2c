"""Sets of columns that describe one group: a mean or median, with its spread and size."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from stochdom_core.read.tables.columns.names import Reading, Words, stated_kinds
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.vocabulary import any_means, term

_MOST_SETS = 60
_FIELDS = {"variance": "sd", "ci": "sd", "spread": "sd", "either": "sd", "size": "n"}
_SPREAD_RANKS = ("either", "ci", "spread", "variance", "sd")  # the last is liked best
_SIDES = frozenset({term("control"), term("treatment")})
_ABOUT_SIZES = ("analysed", "enrolled", "each_group")


@dataclass(frozen=True)
class ColumnSet:
    """For each field, the readings that fit it best. Those of `unsure` need the user's word."""

    words: Words
    fields: dict[str, list[Reading]]
    unsure: frozenset[str]

    @property
    def centre(self) -> int:
        return (self.fields.get("mean") or self.fields["median"])[0].column

    @property
    def has_spread(self) -> bool:
        spreads = self.fields.keys() - {"mean", "median", "n"} - self.unsure
        return bool(spreads if "median" in self.fields else spreads - {"q1", "q3"})

    @property
    def whole(self) -> bool:
        return self.has_spread and "n" in self.fields.keys() - self.unsure

    @property
    def has_own_size(self) -> bool:
        return self.whole and self.fields["n"][0].words == self.words


def by_side(words: Words) -> Words:
    """With “ctrl” and “control” as one word. A name is of one side: that said most plainly."""
    marks = ("control", "treatment", "control?", "treatment?")
    mark = next((mark for mark in marks if any_means(words, mark)), None)
    if mark is None:
        return words
    rest = (each for each in words if not each.means(mark, "treatment", f"{mark}?"))
    return frozenset({*rest, term(mark.rstrip("?"))})


def _numbers(words: Words) -> set[str]:
    return {each.text for each in words if each.text.isdigit()}


def _best(ranked: Sequence[tuple[tuple[int, ...], Reading]]) -> list[Reading]:
    top = max((rank for rank, _ in ranked), default=None)
    return list({each.column: each for rank, each in ranked if rank == top}.values())


def _centres(table: Table, readings: Sequence[Reading]) -> dict[Words, dict[str, list[Reading]]]:
    """“pain_t” is a mean too, where there is a “pain_sd_t” and no other."""
    with_spread = {r.words for r in readings if r.sure and r.quantity in ("sd", "se", "variance")}
    ranked: dict[Words, dict[str, list[tuple[tuple[int, ...], Reading]]]] = defaultdict(dict)
    for each in readings:
        field = each.quantity
        if field == "pair":
            stated = stated_kinds(table, each.column)
            field = "median" if "median" in stated and "mean" not in stated else "mean"
        elif (
            field == "unnamed" and each.words in with_spread and table.contents(each.column).numeric
        ):
            field = "mean"
        if field in ("mean", "median"):
            rank = (each.quantity != "unnamed", each.sure, each.quantity != "pair")
            ranked[each.words].setdefault(field, []).append((rank, each))
    return {words: {f: _best(found) for f, found in own.items()} for words, own in ranked.items()}


def _unnamed_centres(
    table: Table, readings: Sequence[Reading], known: Collection[Words]
) -> dict[Words, dict[str, list[Reading]]]:
    """Where a spread has no mean, the column before it may be one, under a word that is unknown."""
    unnamed = {each.column: each for each in readings if each.quantity == "unnamed"}
    found = {}
    for each in readings:
        before = unnamed.get(each.column - 1)
        lone = (
            each.sure and each.quantity in ("sd", "se") and not any(each.words <= w for w in known)
        )
        if lone and before and each.words < before.words and table.contents(before.column).numeric:
            found[each.words] = {"mean": [replace(before, words=each.words)]}
    return found


def _spreads(
    table: Table, centre: Reading, readings: Sequence[Reading], taken: set[Words]
) -> dict[str, list[Reading]]:
    """A spread has the centre's words. It may leave some out, if it fits no other centre."""
    ranked, own = defaultdict(list), by_side(centre.words)
    for each in readings:
        if each.quantity in ("mean", "median", "pair", "unnamed", "size"):
            continue
        exact, words = each.words == centre.words, by_side(each.words)
        loose = words == own or (words < own and centre.sure and each.sure)
        loose = loose and words & _SIDES == own & _SIDES and _numbers(words) == _numbers(own)
        if each.column != centre.column and (exact or (loose and each.words not in taken)):
            liked = _SPREAD_RANKS.index(each.quantity) if each.quantity in _SPREAD_RANKS else 0
            filled = bool(table.contents(each.column).present)
            rank = (exact, len(words), each.sure, filled, liked)
            ranked[_FIELDS.get(each.quantity, each.quantity)].append((rank, each))
    return {field: _best(found) for field, found in ranked.items()}


def _tidied(fields: dict[str, list[Reading]]) -> dict[str, list[Reading]]:
    """With a cell's own spread, and without the spreads that are not needed."""
    for field, spread in (("mean", "sd"), ("median", "quartiles")):
        if field in fields and fields[field][0].quantity == "pair":
            fields.setdefault(spread, fields[field])
    if (
        "se" in fields
        and "sd" in fields
        and len(fields["se"][0].words) < len(fields["sd"][0].words)
    ):
        del fields["se"]  # the effect's, or another outcome's
    if "se" in fields and ("sd" not in fields or fields["sd"][0].quantity in ("ci", "either")):
        fields["sd"] = fields.pop("se")
    if "median" not in fields or fields.keys() & {"q1", "quartiles"}:
        fields.pop("range", None)
    elif "range" in fields:  # a minimum and a maximum
        fields["range"] = fields["range"][:1]
    return fields


def _sizes(
    table: Table, words: Words, readings: Sequence[Reading], taken: set[Words]
) -> tuple[list[Reading], bool]:
    """The sizes whose words fit best, and whether they say something that the centre does not."""
    ranked, own = [], by_side(words)
    for each in readings:
        core = frozenset(word for word in each.words - words if word.means(*_ABOUT_SIZES))
        core = each.words - core
        extra = by_side(core) - own
        if core in taken and not core <= words:  # another group's
            continue
        if any_means(extra, "derived", "people") or (extra and not each.sure):
            continue
        about = each.words - core
        which = any_means(about, "analysed") - any_means(about, "enrolled")
        filled = bool(table.contents(each.column).present)
        rank = (filled, not extra, len(by_side(core) & own), len(core & words), which, each.sure)
        ranked.append((rank, each))
    best = {tuple(table.contents(each.column).cells): each for each in reversed(_best(ranked))}
    return list(best.values())[::-1], bool(ranked) and not max(rank for rank, _ in ranked)[1]


def _with_neighbours(
    best: list[Reading], words: Words, used: set[int], sizes: Sequence[Reading]
) -> list[Reading]:
    """A far-off size that shares no word with the set has a rival in one that lies beside it."""
    beside = {min(used) - 1, max(used) + 1}
    if not words or any(each.column in beside or each.words & words for each in best):
        return best
    if by_side(words) & _SIDES or _numbers(words):
        return best
    rivals = {
        each.column: each
        for each in sizes
        if best
        and each.sure
        and each.column in beside
        and not any_means(each.words, "derived", "people")
    }
    return [*rivals.values(), *best]


def column_sets(table: Table, readings: Sequence[Reading]) -> list[ColumnSet]:
    """In the order of the table. A set has a spread, or a size of its very own."""
    centres = _centres(table, readings)
    exact = {each.words for each in readings if each.quantity not in ("mean", "median", "unnamed")}
    centres = {
        words: fields
        for words, fields in centres.items()
        if words in exact or any(each.sure for found in fields.values() for each in found)
    }
    supposed = _unnamed_centres(table, readings, centres)
    centres |= supposed
    taken, sets = set(centres), []
    sizes = [each for each in readings if each.quantity == "size"]
    for words, fields in list(centres.items())[: 5 * _MOST_SETS]:
        centre = (fields.get("mean") or fields["median"])[0]
        fields = _tidied(fields | _spreads(table, centre, readings, taken))
        used = {each.column for found in fields.values() for each in found}
        size, strange = _sizes(table, words, [s for s in sizes if s.column not in used], taken)
        size = _with_neighbours(size, words, used, sizes)
        if not size:  # under “Cases” and “Controls”, say
            bare = (r for r in readings if r.quantity == "unnamed" and r.column not in used)
            size = [
                r
                for r in bare
                if r.words and r.words <= words and table.contents(r.column).could_be_sizes
            ]
            strange = True
        unsure = {"n"} if size and strange else set()
        unsure |= {"mean"} if words in supposed else set()
        unsure |= {"sd"} if fields.get("sd", [centre])[0].quantity == "either" else set()
        found = ColumnSet(words, fields | ({"n": size} if size else {}), frozenset(unsure))
        if "sd" in fields or found.has_spread or (centre.sure and size and not strange):
            sets.append(found)
    filled = [
        each
        for each in sets
        if any(
            table.contents(found[0].column).present
            for field, found in each.fields.items()
            if field in ("mean", "median")
        )
    ]
    return sorted(filled or sets, key=lambda each: each.centre)[:_MOST_SETS]
