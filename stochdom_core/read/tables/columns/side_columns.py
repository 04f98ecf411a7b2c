"""The columns beside the numbers: names of studies and arms, kinds of spread, and directions."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from stochdom_core.read.tables.cells.contents import label_of
from stochdom_core.read.tables.columns.names import Words, names_kinds
from stochdom_core.read.tables.columns.sets import by_side
from stochdom_core.read.tables.questions import Doubt, Option
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.directions import names_directions, says_better
from stochdom_core.read.tables.words.sides import CONTROL, label_leaning
from stochdom_core.read.tables.words.vocabulary import any_means, says_only, terms_of, words_of

_MOST_LABELS = 300


def study_column(table: Table, free: Collection[int], only_named: bool = False) -> int | None:
    ranks = {}
    for index in free:
        terms, wordy = terms_of(table.names[index]), table.contents(index).wordy
        plainly = any_means(terms, "study")
        named = plainly or (any_means(terms, "study?") and not any_means(terms, "arm"))
        alone = says_only(table.names[index], "study", "study?", beside=["year"])
        if named or (wordy and not only_named):
            ranks[index] = (alone and wordy, alone and plainly, named and wordy, plainly, -index)
    return max(ranks, key=ranks.__getitem__, default=None)


def year_column(table: Table, study: int) -> int | None:
    """Beside a column of authors, the year tells one author's trials apart."""
    if not says_only(table.names[study], "author", beside=["study"]):
        return None
    return next((i for i in table.indexes if says_only(table.names[i], "year")), None)


def _is_arm_name(name: str) -> bool:
    return says_only(
        name, "arm", "treatment", "treatment?", "control", beside=["study?", "identifier"]
    )


def _controls_in(table: Table, index: int) -> set[str]:
    """The labels that name a control. Under another header, “no” and “no data” do not."""
    name, labels = table.names[index], table.contents(index).labels[:_MOST_LABELS]
    return {
        label
        for label in labels
        if label_leaning(label, name) >= CONTROL
        and (_is_arm_name(name) or any_means(terms_of(label), "control"))
    }


def _studies_with_both(table: Table, index: int, study: int | None) -> int:
    """How many studies have a control and another arm in this column."""
    controls, cells = _controls_in(table, index), table.contents(index).cells
    names = table.contents(study).cells if study is not None else [""] * len(cells)
    found, current = defaultdict(set), ""
    for name, cell in zip(names, cells, strict=True) if controls else ():
        current = label_of(name) or current
        if label := label_of(cell):
            found[current].add(label in controls)
    return sum(len(sides) == 2 for sides in found.values())


def arm_column(table: Table, free: Collection[int], strictly: bool) -> tuple[int | None, bool]:
    """With one row an arm, the column of their names; and whether its cells bear that out.

    They do where studies repeat; `strictly`, only if a control is among a study's arms.
    """
    study = study_column(table, free, only_named=True)
    ranks = {
        index: (
            _studies_with_both(table, index, study),
            _is_arm_name(table.names[index]),
            table.contents(index).wordy,
        )
        for index in free
        if index != study and len(table.contents(index).labels) > 1
    }
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is None or not any(ranks[best][:2]):
        return None, False
    if study is None:
        study = study_column(table, [index for index in free if index != best])
    names = table.contents(study).labels if study is not None else []
    repeats = len(names) < len(table.contents(best).cells)
    return best, repeats and (
        ranks[best][0] > 0 or (ranks[best][1] and bool(names) and not strictly)
    )


def arm_name_columns(
    table: Table, names: Sequence[str], free: Collection[int], marks: Sequence[Words]
) -> dict[str, int]:
    """For arms that go by numbers or letters, the two columns that name them in each row."""
    texts = [{word.text for word in words} for words in marks]
    by_rest: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for index in free:
        words = words_of(names[index])
        for role, mark in zip(("arm_t", "arm_c"), texts, strict=True):
            contents = table.contents(index)
            filled = 2 * len(contents.present) > len(contents.cells)
            if mark and mark <= set(words) and filled and contents.wordy:
                by_rest[tuple(word for word in words if word not in mark)][role] = index
    named = [
        pair for rest, pair in by_rest.items() if len(pair) == 2 and _is_arm_name(" ".join(rest))
    ]
    pairs = named or [pair for pair in by_rest.values() if len(pair) == 2]

    def controls(pair: dict[str, int]) -> int:
        found = [(_controls_in(table, i), table.contents(i).present) for i in pair.values()]
        return sum(label_of(cell) in labels for labels, cells in found for cell in cells)

    best = max(pairs, key=controls, default={})
    return best if named or controls(best) else {}


def kind_columns(table: Table, free: Collection[int], words: dict[str, Words]) -> dict[str, int]:
    """For each suffix, the column that says what its spreads are; under "kind" if all share it."""
    kinds = {i: frozenset(terms_of(table.names[i])) for i in free if names_kinds(table, i)}
    found = {}
    for suffix, own in words.items():
        others = by_side(frozenset().union(*words.values())) - by_side(own)
        ranks = {
            index: (
                len(by_side(terms) & by_side(own)),
                any(any_means(terms_of(x), "sd", "se") for x in table.contents(index).labels[:50]),
            )
            for index, terms in kinds.items()
            if not by_side(terms) & others and not any_means(terms - own, "baseline", "background")
        }
        if ranks:
            found[f"kind{suffix}"] = max(ranks, key=ranks.__getitem__)
    shared = len(found) == len(words) and len(set(found.values())) == 1
    return {"kind": found.popitem()[1]} if shared else found


def direction_column(table: Table, free: Collection[int]) -> int | None:
    found = [i for i in free if names_directions(table.names[i], table.contents(i))]
    return found[0] if len(found) == 1 else None


def doubts_about(table: Table, columns: Mapping[str, int]) -> Iterator[Doubt]:
    """Where a header does not plainly say what its column is used for."""
    texts = {}
    if (study := columns.get("study")) is not None:
        name, contents = table.names[study], table.contents(study)
        plain = says_only(name, "study", "study?", beside=["year", "identifier"])
        if not plain and len(contents.labels) < len(contents.present):
            texts["study"] = "name the studies, so rows that share it count as one study"
    better = columns.get("better")
    if better is not None and not says_better(table.names[better], table.contents(better)):
        texts["better"] = "say which values are better"
    for role, text in texts.items():
        name = table.name(columns[role])
        option = Option(f"Do not use {name}", {role: None})
        yield Doubt(f"{name} is taken to {text}.", [option], {role: columns[role]})
