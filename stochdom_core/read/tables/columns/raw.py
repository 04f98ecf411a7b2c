"""Which columns hold raw values: an outcome beside a group column, or one column a group."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from itertools import combinations, islice, product
from typing import Any, NamedTuple

from stochdom_core.inputs.text import listed
from stochdom_core.read.tables.cells.answers import beyond_limit, scores_of
from stochdom_core.read.tables.cells.cell_values import is_missing, is_number
from stochdom_core.read.tables.questions import MOST_OPTIONS, SWAP, Doubt, Option, QuestionError
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.sides import (
    CONTROL,
    PAIRED,
    TIMES,
    are_times,
    label_leaning,
    label_order,
)
from stochdom_core.read.tables.words.vocabulary import any_means, says_only, terms_of, words_of

RAW_ROLES = {
    "value_column": "outcome",
    "group_column": "group",
    "count_column": "count of people",
    "treatment_column": "treatment's values",
    "control_column": "control's values",
}
_NO_COUNTS = Option("Each row is one person", {"no_counts": True})
_COLUMNS = ("treatment_column", "control_column")
_NAMED_PAIR, _CHOSEN = 5, 9  # strengths: of “drug” beside “placebo”, and of the user's word
_MOST_LEVELS = 10  # of a column that may name groups, though its header does not say so


@dataclass(frozen=True)
class RawChoices:
    """What the user may say about a table of raw values. None leaves it to be worked out.

    Beside an outcome's column, a treatment's and a control's column hold counts.
    """

    value_column: int | None = None
    group_column: int | None = None
    count_column: int | None = None
    treatment_group: str | None = None
    control_group: str | None = None
    treatment_column: int | None = None
    control_column: int | None = None
    swap: bool = False
    no_counts: bool = False

    @property
    def columns(self) -> dict[str, int]:
        return {role: index for role in RAW_ROLES if (index := getattr(self, role)) is not None}


@dataclass(frozen=True)
class RawLayout:
    choices: RawChoices
    doubts: Sequence[Doubt] = ()
    question: QuestionError | None = None  # the columns are then at most the likeliest answer

    @property
    def is_readable(self) -> bool:
        """With these columns, whatever the question."""
        roles = self.choices.columns.keys()
        return roles >= {*_COLUMNS} or (
            roles >= {"value_column", "group_column"} and not roles & {*_COLUMNS}
        )


def names_identifier(name: str, beside: Sequence[str] = ()) -> bool:
    return says_only(name, "identifier", beside=beside) or "id" in words_of(name)[-1:]


def _is_identifier(table: Table, index: int) -> bool:
    name = table.full_names[index]
    if names_identifier(name, beside=["study", "size?"]):
        return True
    named = any_means(terms_of(name), "outcome", "treatment", "control")
    named = named or (bool(name) and len(table.names) == 2)  # which leaves no room for one
    return not named and table.contents(index).counts_rows


def holds_weights(table: Table, index: int) -> bool:
    """A bare “weight” may be the body's, unless it averages 1."""
    terms, numbers = terms_of(table.names[index]), table.contents(index).numbers
    is_bare = len(terms) == 1 and terms[0].means("weights?")
    about_one = 0.8 * len(numbers) < sum(numbers) < 1.25 * len(numbers)
    return bool(numbers) and (any_means(terms, "weights") or (is_bare and about_one))


def _holds_values(table: Table, index: int) -> bool:
    contents = table.contents(index)
    if contents.numeric:
        return True
    scores = scores_of(contents.present) if len(contents.labels) > 2 else {}
    return contents.mostly(
        lambda cell: scores.get(cell, "") != "" or is_number(cell) or beyond_limit(cell)
    )


def _compares(table: Table, value: int, group: int) -> bool:
    """Whether two groups have values, which are not the groups over again."""
    cells = zip(table.contents(group).cells, table.contents(value).cells, strict=True)
    pairs = Counter(pair for pair in cells if pair[0] != "" and not is_missing(pair[1]))
    sizes = Counter(label for label, _ in pairs.elements())
    named_once = len(sizes) == sizes.total() > 1 and "" in table.contents(group).cells
    return named_once or 1 < len(sizes) < len(pairs)


def _are_counts(table: Table, counts: Sequence[int], levels: Iterable[int]) -> bool:
    """Whole numbers, in a table with one row for each level."""
    rows = list(zip(*(table.contents(index).cells for index in levels), strict=True))
    whole = all(x >= 0 and x.is_integer() for i in counts for x in table.contents(i).numbers)
    return whole and len(set(rows)) == len(rows) and all(table.contents(i).numeric for i in counts)


def _are_measurements(values: Sequence[float]) -> bool:
    """Counted values recur in both groups, or go up by one. A mean beside its n does neither."""
    if len(set(values)) <= 0.75 * len(values):
        return False
    return not all(map(float.is_integer, values)) or max(values) - min(values) > 2 * len(values)


def _group_strength(table: Table, index: int) -> int | None:
    """0 for a few numbers that recur, up to 8 where the header and the cells both name groups."""
    contents, name = table.contents(index), table.full_names[index]
    levels, terms = len(contents.labels), terms_of(name)
    named = any_means(terms, "arm") or says_only(name, "treatment", "control")
    named = named and not any_means(terms, "background", "outcome", *TIMES)
    rows = len(contents.present if contents.numeric else contents.cells)
    most = 100 if named and not contents.numeric else _MOST_LEVELS
    if not 2 <= levels <= min(most, 0.67 * rows) or says_only(name, "identifier"):
        return None
    if contents.numeric and not (
        all(map(float.is_integer, contents.numbers)) if named else levels == 2
    ):
        return 0 if 3 * levels <= rows else None
    has_control = any(label_leaning(label, name) >= CONTROL for label in contents.labels)
    return 2 * (1 + named + says_only(name, "arm") + has_control)


def _filled_by_different_people(table: Table, first: int, second: int) -> bool:
    own, other = (table.contents(index).has_digits for index in (first, second))
    return min(sum(own), sum(other)) > 2 and not any(map(min, own, other))


def _pair_strength(table: Table, first: int, second: int) -> int:
    """Of two columns as groups, on the scale of `_group_strength`."""
    names = table.full_names[first], table.full_names[second]
    own, other = (set(terms_of(name)) for name in names)
    if any_means(own ^ other, "background", "outcome", "summary") or (
        all(names) and are_times(*names)
    ):
        return 0
    if not label_order(*names).guess or _filled_by_different_people(table, first, second):
        return _NAMED_PAIR
    counted = all(len(each.text) == 1 or each.text.isdigit() for each in own ^ other)
    plain = (counted and not own & other) or all(each.means("people") for each in own ^ other)
    if (plain or any_means(own & other, "arm")) and {"x", "y"} != {n.lower() for n in names}:
        return 1
    columns = table.contents(first), table.contents(second)
    gapless = all(each.has_no_gaps for each in columns)
    ends_early = gapless and len({each.cells.count("") for each in columns}) > 1
    ranges = [each.numbers or [0.0] for each in columns]
    overlap = max(map(min, ranges)) <= min(map(max, ranges))
    return int(overlap and (ends_early or any(says_only(name, "treatment") for name in names)))


class _Candidate(NamedTuple):
    """The stronger is the better, and then the likelier outcome."""

    strength: int
    likelihood: int  # 2 for an outcome, 1 for an age or a baseline, 0 for an identifier or yes/no
    columns: dict[str, int]

    def reply(self, table: Table) -> Option:
        first, second = map(table.name, self.columns.values())
        if "group_column" in self.columns:
            return Option(f"Compare {first} between the groups in {second}", self.columns)
        return Option(f"Compare two groups of people: {first} against {second}", self.columns)


def _likelihood(table: Table, index: int) -> int:
    yes_or_no = set(table.contents(index).labels) <= {"0", "1"}
    if yes_or_no or _is_identifier(table, index) or holds_weights(table, index):
        return 0
    return 2 - any_means(terms_of(table.names[index]), "background", "baseline", "year", "arm")


def _names_outcome(header: str) -> bool:
    return any_means(terms_of(header), "outcome", "summary")


def _candidates(table: Table, given: RawChoices) -> Iterator[_Candidate]:
    """Those that agree with the user's choices and survive on the cells, the best first."""
    free = [index for index in table.indexes if index != given.count_column]
    values = {i: _likelihood(table, i) for i in free if _holds_values(table, i)}
    if given.count_column is not None:  # beside counts, values go up by one as identifiers do
        values |= {i: 2 for i in values if not says_only(table.names[i], "identifier")}
    outcomes = [index for index, likelihood in values.items() if likelihood]
    groups = {i: strength for i in free if (strength := _group_strength(table, i)) is not None}
    found = []
    for pair in () if given.group_column is not None else combinations(outcomes[:12], 2):
        strength = _pair_strength(table, *pair)
        turn = 1 if label_order(*(table.full_names[i] for i in pair)).first_is_treatment else -1
        if strength == _NAMED_PAIR or (len(outcomes) == 2 or not strength):
            found.append(_Candidate(strength, 2, dict(zip(_COLUMNS, pair[::turn], strict=True))))
        groups |= {i: 0 for i in pair if i in groups and strength == _NAMED_PAIR}
    if given.value_column is not None or given.treatment_group or given.control_group:
        found = [
            c._replace(strength=0)
            for c in found
            if c.strength and given.value_column in c.columns.values()
        ]
    values = values if given.value_column is None else {given.value_column: 2}
    groups = groups if given.group_column is None else {given.group_column: _CHOSEN}
    # Among equals, a score or a total is offered before its items.
    named_first = sorted(values, key=lambda i: not _names_outcome(table.names[i]))
    values = {index: values[index] for index in named_first}
    found += [
        _Candidate(groups[group], values[value], {"value_column": value, "group_column": group})
        for value, group in product(
            *(nlargest(100, each, each.__getitem__) for each in (values, groups))
        )
        if group != value
    ]
    for each in sorted(found, key=lambda each: each[:2], reverse=True)[:200]:
        if (
            each.strength == _CHOSEN
            or "group_column" not in each.columns
            or _compares(table, *each.columns.values())
        ):
            yield each


def _question(table: Table, rivals: Sequence[_Candidate]) -> QuestionError:
    def names(*roles: str) -> list[str]:
        indexes = (c.columns[role] for c in rivals for role in roles if role in c.columns)
        return list(map(table.name, sorted(set(indexes))))

    values, groups, columns = names("value_column"), names("group_column"), names(*_COLUMNS)
    options = [each.reply(table) for each in rivals]
    if len(rivals) > MOST_OPTIONS and len(groups) > 1 and not columns:  # the groups come first
        indexes, values = sorted({each.columns["group_column"] for each in rivals}), []
        options = [
            Option(f"The groups are in {table.name(i)}", {"group_column": i}) for i in indexes
        ]
    if rivals and rivals[0].strength:
        text = f"Which column is the outcome: {listed(values, 'or')}?" * (len(values) > 1)
        text += f" Which column is the group: {listed(groups, 'or')}?" * (len(groups) > 1)
        text = f"Which two of {listed(columns)} are to be compared?" if columns else text.strip()
        text = text or f"Is {values[0]} the outcome? It does not look like one."
    elif len(columns) != 2:
        text = (
            "No column names two groups. Choose the outcome and the group, or one column a group."
        )
    elif are_times(*(name.strip("“”") for name in columns)):
        text = f"{listed(columns)} {PAIRED}"
    else:
        text = (
            f"Are {listed(columns)} one outcome in two independent groups, or two things measured "
            "in the same people? The method compares only the first."
        )
    return QuestionError(text, "columns", options, ["value_column", "group_column"])


def _doubts(table: Table, best: _Candidate, others: Sequence[_Candidate]) -> Iterator[Doubt]:
    """The other outcomes in these groups; and other groups, unless the header names these."""
    first, second = best.columns.values()
    if "group_column" not in best.columns:
        order = label_order(*(table.full_names[index] for index in sorted((first, second))))
        yield from order.doubts(table.name(first), table.name(second))
        further = {i for c in others if c.likelihood == 2 for i in c.columns.values()}
        if further := {i for i in further - {first, second} if table.contents(i).numeric}:
            yield Doubt(f"Not used: {listed(map(table.name, sorted(further)))}.")
        return
    outcomes = [c for c in others if c.columns.get("group_column") == second and c.likelihood]
    named = best.strength > _NAMED_PAIR or any_means(terms_of(table.names[second]), "arm")
    groups = [
        c
        for c in others
        if first in c.columns.values() and c.columns.get("group_column") != first and not named
    ]
    for what, used, rivals in (("outcome is", first, outcomes), ("groups are", second, groups)):
        rest = dict.fromkeys(
            i for c in rivals for i in c.columns.values() if i not in (first, second)
        )
        if rest:
            unused = listed(map(table.name, rest), "or")
            text = f"The {what} taken from {table.name(used)}, and not {unused}."
            yield Doubt(text, [each.reply(table) for each in rivals[:4]])


def _counts(table: Table, given: RawChoices) -> RawLayout | None:
    """Where a column that is named as counts stands beside each value once in each group."""
    if given.count_column is not None or given.no_counts:
        return None
    columns = [i for i in table.indexes if not says_only(table.names[i], "identifier")]
    for index in (each for each in columns if each not in given.columns.values()):
        named = says_only(table.names[index], "count", beside=["size?"])
        if named and len(columns) > 2 and _are_counts(table, [index], {*columns} - {index}):
            layout = match_raw(table, replace(given, count_column=index))
            value, name = layout.choices.value_column, table.name(index)
            if value is None or layout.choices.group_column is None:
                continue
            doubt = Doubt(f"{name} is taken as the number of people in each row.", [_NO_COUNTS])
            if _are_measurements(table.contents(value).numbers):
                layout = replace(layout, choices=replace(layout.choices, count_column=None))
                counts = Option(
                    f"{name} counts the people with each value", {"count_column": index}
                )
                doubt = Doubt(f"Each row is taken as one value, whatever its {name}.", [counts])
            return replace(layout, doubts=[doubt, *layout.doubts])
    return None


def _by_columns(table: Table, given: RawChoices, doubts: Sequence[Doubt] = ()) -> RawLayout:
    for role in (each for each in _COLUMNS if each not in given.columns):
        text = f"Choose the column of the {RAW_ROLES[role]} too."
        return RawLayout(given, question=QuestionError(text, "columns", roles=[role]))
    columns = list(given.columns.values())
    may_count = given.value_column is None and not given.no_counts and len(table.row_numbers) < 30
    for index in (each for each in table.indexes if may_count and each not in columns):
        named = any_means(terms_of(table.names[index]), "outcome") or table.contents(index).wordy
        if named and _holds_values(table, index) and _are_counts(table, columns, [index]):
            text = f"Do {listed(map(table.name, columns))} count people by {table.name(index)}?"
            counts = Option("They are counts", given.columns | {"value_column": index})
            return RawLayout(given, question=QuestionError(text, "columns", [counts, _NO_COUNTS]))
    return RawLayout(given, doubts)


def match_raw(table: Table, given: RawChoices) -> RawLayout:
    """The user's choices, with what the table leaves in no doubt. The rest is asked."""
    if table.second_header and any(says_only(name, "mean", "sd", "se") for name in table.names):
        text = f"The table starts with summaries, and another starts in row {table.second_header}."
        option = Option("Read the values there", {"header_row": table.second_header})
        return RawLayout(given, question=QuestionError(text, "header_row", [option]))
    if given.columns.keys() & {*_COLUMNS}:
        return _by_columns(table, given)
    if counted := _counts(table, given):
        return counted
    ranked = list(islice(_candidates(table, given), 40))
    rivals = [each for each in ranked if each[:2] == ranked[0][:2]]
    columns: dict[str, Any] = rivals[0].columns if rivals and rivals[0].strength else {}
    if len(rivals) != 1 or not columns or rivals[0].likelihood < 2:
        return RawLayout(replace(given, **columns), question=_question(table, rivals))
    doubts = [
        d for d in _doubts(table, rivals[0], ranked[1:]) if not (given.swap and SWAP in d.options)
    ]
    if "group_column" in columns:
        return RawLayout(replace(given, **columns), doubts)
    return _by_columns(table, replace(given, **columns), doubts)
