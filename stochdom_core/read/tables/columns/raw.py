"""Which columns hold raw values: an outcome beside a group column, or one column a group."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from stochdom_core.read.tables.cells.answers import beyond_limit, scores_of
from stochdom_core.read.tables.cells.cell_values import is_number
from stochdom_core.read.tables.cells.contents import label_of
from stochdom_core.read.tables.questions import SWAP, Doubt, Option, QuestionError, listed
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.sides import (
    CONTROL,
    PAIRED,
    TIMES,
    are_times,
    guessed_order,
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
    question: QuestionError | None = None  # which must be answered before the values can be read


def is_identifier(table: Table, index: int) -> bool:
    name = table.full_names[index]
    if says_only(name, "identifier", beside=["study", "size?"]) or "id" in words_of(name)[-1:]:
        return True
    named = any_means(terms_of(name), "outcome", "treatment", "control")
    named = named or (bool(name) and len(table.names) == 2)  # which leaves no room for one
    return not named and table.contents(index).counts_rows


def holds_weights(table: Table, index: int) -> bool:
    """A bare “weight” may be the body's, unless it averages 1."""
    terms, numbers = terms_of(table.names[index]), table.contents(index).numbers
    about_one = any_means(terms, "weights?") and 0.8 * len(numbers) < sum(numbers) < 1.25 * len(
        numbers
    )
    return bool(numbers) and (any_means(terms, "weights") or (about_one and len(terms) == 1))


def _holds_values(table: Table, index: int) -> bool:
    contents = table.contents(index)
    if contents.numeric:
        return True
    scores = scores_of(contents.present) if len(contents.labels) > 2 else {}
    return contents.mostly(lambda cell: cell in scores or is_number(cell) or beyond_limit(cell))


def _compares(table: Table, group: int, value: int) -> bool:
    """Whether two groups have two values each, and the values are not the groups over again."""
    cells = zip(table.contents(group).cells, table.contents(value).cells, strict=True)
    pairs = Counter(pair for pair in cells if all(map(label_of, pair)))
    sizes = Counter(label_of(label).casefold() for label, _ in pairs.elements())
    named_once = len(sizes) == sizes.total() > 1 and "" in table.contents(group).cells
    return named_once or (sum(size > 1 for size in sizes.values()) > 1 and len(pairs) > len(sizes))


def _are_counts(table: Table, counts: Sequence[int], levels: Sequence[int]) -> bool:
    """Whole numbers, in a table with one row for each level."""
    rows = list(zip(*(table.contents(index).cells for index in levels), strict=True))
    whole = all(x >= 0 and x.is_integer() for i in counts for x in table.contents(i).numbers)
    return whole and len(set(rows)) == len(rows) and all(table.contents(i).numeric for i in counts)


def _group_rank(table: Table, index: int) -> int:
    """0 for a column that names no groups, up to 4 where its header and its cells say so."""
    contents, name = table.contents(index), table.full_names[index]
    levels, terms = len(contents.labels), terms_of(name)
    named = any_means(terms, "arm") or says_only(name, "treatment", "control")
    named = named and not any_means(terms, "background", "outcome", *TIMES)
    most = (_MOST_LEVELS if named else 2) if contents.numeric else 100 if named else _MOST_LEVELS
    rows = len(contents.present if contents.numeric else contents.cells)
    if not 2 <= levels <= min(most, 0.67 * rows) or says_only(name, "identifier"):
        return 0
    if named and contents.numeric and not all(x.is_integer() for x in contents.numbers):
        return 0
    has_control = any(label_leaning(label, name) >= CONTROL for label in contents.labels)
    return 1 + named + says_only(name, "arm") + has_control


def _outcomes(table: Table, without: int | None) -> list[int]:
    return [
        index
        for index in table.indexes
        if index != without
        and _holds_values(table, index)
        and not is_identifier(table, index)
        and not holds_weights(table, index)
        and not set(table.contents(index).labels) <= {"0", "1"}
    ]


def _as_groups(table: Table, first: int, second: int) -> tuple[RawChoices, list[Doubt]]:
    order = label_order(table.full_names[first], table.full_names[second])
    treatment, control = (first, second) if order.first_is_treatment else (second, first)
    doubt = Doubt(guessed_order(table.name(treatment), table.name(control), order), [SWAP])
    return RawChoices(treatment_column=treatment, control_column=control), [doubt] * bool(
        order.guess
    )


def _filled_by_different_people(table: Table, first: int, second: int) -> bool:
    own, other = (table.contents(index).has_digits for index in (first, second))
    return min(sum(own), sum(other)) > 2 and not any(map(min, own, other))


def _group_evidence(table: Table, first: int, second: int) -> int:
    """2 if one is named as a control or no row fills both, 1 if they seem to be two groups."""
    names = table.full_names[first], table.full_names[second]
    own, other = (set(terms_of(name)) for name in names)
    unlike = any_means(own ^ other, "background", "outcome", "summary")
    if unlike or (all(names) and are_times(*names)):
        return 0
    if _filled_by_different_people(table, first, second):
        return 2
    if not label_order(*names).guess:
        return 2
    counted = all(len(each.text) == 1 or each.text.isdigit() for each in own ^ other)
    plain = (counted and not own & other) or all(each.means("people") for each in own ^ other)
    if (plain or any_means(own & other, "arm")) and {"x", "y"} != {n.lower() for n in names}:
        return 1
    columns = table.contents(first), table.contents(second)
    lengths = {each.cells.count("") for each in columns}
    ends_early = len(lengths) > 1 and all(each.has_no_gaps for each in columns)
    ranges = [each.numbers or [0.0] for each in columns]
    overlap = max(map(min, ranges)) <= min(map(max, ranges))
    return int(overlap and (ends_early or any(says_only(name, "treatment") for name in names)))


def _compare_columns(table: Table, first: int, second: int) -> Option:
    settings = _as_groups(table, first, second)[0].columns
    titles = " against ".join(map(table.name, settings.values()))
    return Option(f"Compare two groups of people: {titles}", settings)


def _columns_question(table: Table, numeric: Sequence[int]) -> QuestionError:
    pairs = list(combinations(numeric[:12], 2))
    named = [pair for pair in pairs if _group_evidence(table, *pair) == 2]
    groups = [] if named or len(numeric) < 2 else _levelled(table, ())
    options = [*_which(table, "group_column", groups[:4]).options]
    options += [_compare_columns(table, *pair) for pair in named or pairs]
    names = listed(map(table.name, numeric))
    if named:
        text = f"Which two of {names} are to be compared?"
    elif len(numeric) != 2:
        text = (
            "No column names two groups. Choose the outcome and the group, or one column a group."
        )
    elif are_times(*(table.full_names[index] for index in numeric)):
        text = f"{names} {PAIRED}"
    else:
        text = (
            f"Are {names} one outcome in two independent groups, or two things measured in the "
            "same people? The method compares only the first."
        )
    return QuestionError(text, "columns", options, ["value_column", "group_column"])


def _which(table: Table, role: str, rivals: Sequence[int]) -> QuestionError:
    name = RAW_ROLES[role]
    options = [Option(f"The {name} is {table.name(index)}", {role: index}) for index in rivals[:50]]
    text = f"Which column is the {name}: {listed(map(table.name, rivals), 'or')}?"
    if len(rivals) == 1:
        text = f"Is {table.name(rivals[0])} the {name}? It does not look like one."
    return QuestionError(
        text if rivals else f"Choose the {name}'s column.", "columns", options, [role]
    )


def _levelled(table: Table, without: Sequence[int | None]) -> list[int]:
    """The columns with a few values that recur, which could be groups."""
    return [
        index
        for index in table.indexes
        if index not in without
        and 1
        < len(table.contents(index).labels)
        <= min(_MOST_LEVELS, len(table.contents(index).present) / 3)
    ]


def _other_groups(table: Table, group: int, value: int, rank: int) -> Iterator[Doubt]:
    """Beside a column that is not named as the groups, any other way to form them."""
    others = [i for i in _levelled(table, (group, value)) if _compares(table, i, value)]
    if rank < 3 and others and not any_means(terms_of(table.names[group]), "arm"):
        text = f"The groups are taken from {table.name(group)}, though they could be in "
        text += f"{listed(map(table.name, others), 'or')}."
        yield Doubt(text, _which(table, "group_column", others[:4]).options)
    for index in _outcomes(table, group) if rank < 3 else ():
        if _filled_by_different_people(table, value, index):
            text = f"{table.name(value)} and {table.name(index)} were filled in by different "
            text += f"people, so they may be the groups, and not {table.name(group)}."
            yield Doubt(text, [_compare_columns(table, value, index)])


def _with_counts(table: Table, given: RawChoices, group: int) -> RawLayout:
    """A column that is named as counts, beside one with each value once in each group."""
    counts = [i for i in table.indexes if says_only(table.names[i], "count", beside=["size?"])]
    if len(counts) != 1 or given.no_counts or given.value_column in counts:
        return RawLayout(given)
    values = [i for i in table.indexes if i not in (group, *counts) and _holds_values(table, i)]
    values = [
        i
        for i in values
        if given.value_column in (None, i) and not says_only(table.names[i], "identifier")
    ]
    if given.count_column is not None or not values:
        return RawLayout(given)
    name = table.name(counts[0])
    if len(values) == 1 and _are_counts(table, counts, (group, values[0])):
        doubt = Doubt(f"{name} is taken as the number of people with each value.", [_NO_COUNTS])
        return RawLayout(replace(given, count_column=counts[0], value_column=values[0]), [doubt])
    counted = Option(f"{name} counts the people", {"count_column": counts[0]})
    return RawLayout(
        given,
        [Doubt(f"Each row is taken as one person, whatever {name} says.", [counted])]
        * _are_counts(table, counts, table.indexes),
    )


def _by_group_column(table: Table, given: RawChoices, ranks: dict[int, int]) -> RawLayout:
    group = given.group_column
    if group is None:
        best = [index for index, rank in ranks.items() if rank == max(ranks.values()) > 0]
        if len(best) != 1:
            rivals = [*best, *(i for i in _levelled(table, [*best, given.value_column]))]
            rivals = [
                i
                for i in rivals
                if given.value_column is None or _compares(table, i, given.value_column)
            ]
            return RawLayout(given, question=_which(table, "group_column", rivals))
        group = best[0]
    counted = _with_counts(table, replace(given, group_column=group), group)
    choices, doubts = counted.choices, list(counted.doubts)
    if (value := choices.value_column) is None:
        numeric = [i for i in _outcomes(table, group) if i != choices.count_column]
        numeric = [i for i in numeric if _compares(table, group, i)] or numeric
        unlikely = ("background", "baseline", "year", "arm")
        likely = [i for i in numeric if not any_means(terms_of(table.names[i]), *unlikely)]
        if len(likely) != 1:
            rest = [i for i in table.indexes if table.contents(i).numeric and i != group]
            return RawLayout(choices, question=_which(table, "value_column", likely or rest))
        value = likely[0]
        if others := [index for index in numeric if index != value]:
            text = f"{table.name(value)} is taken as the outcome, and not "
            text += f"{listed(map(table.name, others), 'or')}."
            doubts.append(Doubt(text, _which(table, "value_column", others[:4]).options))
    if given.group_column is None:
        doubts += _other_groups(table, group, value, ranks[group])
    return RawLayout(replace(choices, value_column=value), doubts)


def _by_columns(table: Table, given: RawChoices, doubts: Sequence[Doubt] = ()) -> RawLayout:
    columns = [
        index for index in (given.treatment_column, given.control_column) if index is not None
    ]
    if len(columns) < 2:
        role = "control_column" if given.control_column is None else "treatment_column"
        text = f"Choose the column of the {RAW_ROLES[role]} too."
        return RawLayout(given, question=QuestionError(text, "columns", roles=[role]))
    may_count = given.value_column is None and not given.no_counts and len(table.row_numbers) < 30
    for index in table.indexes if may_count else ():
        named = any_means(terms_of(table.names[index]), "outcome") or table.contents(index).wordy
        if (
            index not in columns
            and named
            and _holds_values(table, index)
            and _are_counts(table, columns, [index])
        ):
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
    if given.treatment_column is not None or given.control_column is not None:
        return _by_columns(table, given)
    ranks = {
        i: _group_rank(table, i)
        for i in table.indexes
        if i not in (given.value_column, given.count_column)
    }
    best = max(ranks.values(), default=0)
    if replace(given, swap=False, no_counts=False) != RawChoices():
        return _by_group_column(table, given, ranks)
    numeric = _outcomes(table, None)
    evidence = {pair: _group_evidence(table, *pair) for pair in combinations(numeric[:12], 2)}
    named = [pair for pair, strength in evidence.items() if strength == 2]
    groups = [index for index, rank in ranks.items() if rank == best > 0]
    if groups and not (named and (best < 3 or set(groups) <= set(numeric))):
        return _by_group_column(table, given, ranks)
    if len(named) == 1 or (len(numeric) == 2 and any(evidence.values())):
        choices, doubts = _as_groups(table, *(named[0] if named else numeric))
        choices = replace(choices, swap=given.swap, no_counts=given.no_counts)
        return _by_columns(table, choices, [] if given.swap else doubts)
    return RawLayout(given, question=_columns_question(table, numeric))
