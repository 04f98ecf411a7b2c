"""Which columns hold raw values: an outcome beside a group column, or one column a group."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from stochdom_core.read.tables.questions import SWAP, Doubt, Option, QuestionError, Setting, listed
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
    "treatment_column": "treatment's values",
    "control_column": "control's values",
}
_SHAPES = (("value_column", "group_column"), ("treatment_column", "control_column"))


@dataclass(frozen=True)
class RawChoices:
    """What the user may say about a table of raw values. None leaves it to be worked out."""

    value_column: int | None = None
    group_column: int | None = None
    treatment_group: str | None = None
    control_group: str | None = None
    treatment_column: int | None = None
    control_column: int | None = None
    swap: bool = False

    @property
    def columns(self) -> dict[str, int]:
        return {role: index for role in RAW_ROLES if (index := getattr(self, role)) is not None}


@dataclass(frozen=True)
class RawLayout:
    choices: RawChoices
    doubts: Sequence[Doubt] = ()
    question: QuestionError | None = None  # which must be answered before the values can be read


def raw_role_settings(choices: RawChoices, column: int, role: str) -> dict[str, Setting]:
    """The settings that give a column this role, and take from others what it rules out."""
    partner = next(b for pair in _SHAPES for a, b in (pair, pair[::-1]) if a == role)
    kept = getattr(choices, partner)
    if kept == column:  # the two change places
        kept = getattr(choices, role)
    settings: dict[str, Setting] = {**dict.fromkeys(RAW_ROLES), partner: kept, role: column}
    if settings["group_column"] != choices.group_column:
        settings |= {"treatment_group": None, "control_group": None}
    return settings


def is_identifier(table: Table, index: int) -> bool:
    name = table.full_names[index]
    if says_only(name, "identifier", beside=["study", "size?"]) or "id" in words_of(name)[-1:]:
        return True
    named = any_means(terms_of(name), "outcome", "treatment", "control")
    named = named or (bool(name) and len(table.names) == 2)  # which leaves no room for one
    return not named and table.contents(index).counts_rows


def _is_yes_or_no(table: Table, index: int) -> bool:
    return set(table.contents(index).labels) <= {"0", "1"}


def _group_rank(table: Table, index: int) -> int:
    """0 for a column that names no groups, up to 4 where its header and its cells say so."""
    contents, name = table.contents(index), table.full_names[index]
    levels, terms = len(contents.labels), terms_of(name)
    named = any_means(terms, "arm") or says_only(name, "treatment", "control")
    named = named and not any_means(terms, "background", "outcome", *TIMES)
    most = (10 if named else 2) if contents.numeric else 100 if named else 10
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
        and table.contents(index).numeric
        and not is_identifier(table, index)
        and not _is_yes_or_no(table, index)
    ]


def _as_groups(table: Table, first: int, second: int) -> tuple[RawChoices, list[Doubt]]:
    order = label_order(table.full_names[first], table.full_names[second])
    treatment, control = (first, second) if order.first_is_treatment else (second, first)
    doubt = Doubt(guessed_order(table.name(treatment), table.name(control), order), [SWAP])
    return RawChoices(treatment_column=treatment, control_column=control), [doubt] * bool(
        order.guess
    )


def _group_evidence(table: Table, first: int, second: int) -> int:
    """2 if the names are a control's and another group's, 1 if they seem to be two groups'."""
    names = table.full_names[first], table.full_names[second]
    own, other = (set(terms_of(name)) for name in names)
    unlike = any_means(own ^ other, "background", "outcome", "summary")
    if unlike or (all(names) and are_times(*names)):
        return 0
    if not label_order(*names).guess:
        return 2
    counted = all(len(each.text) == 1 or each.text.isdigit() for each in own ^ other)
    plain = (counted and not own & other) or all(each.means("people") for each in own ^ other)
    if (plain or any_means(own & other, "arm")) and {"x", "y"} != {n.lower() for n in names}:
        return 1
    columns = table.contents(first), table.contents(second)
    lengths = {each.cells.count("") for each in columns}
    ends_early = len(lengths) > 1 and all(each.has_no_gaps for each in columns)
    overlap = max(min(each.numbers) for each in columns) <= min(
        max(each.numbers) for each in columns
    )
    return int(overlap and (ends_early or any(says_only(name, "treatment") for name in names)))


def _columns_question(table: Table, numeric: Sequence[int]) -> QuestionError:
    pairs = list(combinations(numeric[:12], 2))
    named = [pair for pair in pairs if _group_evidence(table, *pair) == 2]
    options = []
    for pair in named or pairs:
        settings = _as_groups(table, *pair)[0].columns
        titles = " against ".join(map(table.name, settings.values()))
        options.append(Option(f"Compare two groups of people: {titles}", settings))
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
    return QuestionError(text, "columns", options, list(RAW_ROLES))


def _which(table: Table, role: str, rivals: Sequence[int]) -> QuestionError:
    name = RAW_ROLES[role]
    options = [Option(f"The {name} is {table.name(index)}", {role: index}) for index in rivals[:50]]
    text = f"Which column is the {name}: {listed(map(table.name, rivals), 'or')}?"
    if len(rivals) == 1:
        text = f"Is {table.name(rivals[0])} the {name}? It does not look like one."
    return QuestionError(
        text if rivals else f"Choose the {name}'s column.", "columns", options, [role]
    )


def _by_group_column(table: Table, given: RawChoices, groups: Sequence[int]) -> RawLayout:
    doubts = []
    if given.group_column is None:
        if len(groups) != 1:
            return RawLayout(given, question=_which(table, "group_column", groups))
        given = replace(given, group_column=groups[0])
    if given.value_column is None:
        numeric = _outcomes(table, given.group_column)
        likely = [
            index
            for index in numeric
            if not any_means(terms_of(table.names[index]), "background", "baseline", "year", "arm")
        ]
        if len(likely) != 1:
            rest = [
                i for i in table.indexes if table.contents(i).numeric and i != given.group_column
            ]
            return RawLayout(given, question=_which(table, "value_column", likely or rest))
        given = replace(given, value_column=likely[0])
        if others := [index for index in numeric if index != likely[0]]:
            text = f"{table.name(likely[0])} is taken as the outcome, and not "
            text += f"{listed(map(table.name, others), 'or')}."
            doubts.append(Doubt(text, _which(table, "value_column", others).options))
    return RawLayout(given, doubts)


def _by_columns(given: RawChoices) -> RawLayout:
    roles = [
        role for role in ("treatment_column", "control_column") if getattr(given, role) is None
    ]
    text = f"Choose the column of the {RAW_ROLES[roles[0]]} too." if roles else ""
    return RawLayout(given, question=QuestionError(text, "columns", roles=roles) if roles else None)


def match_raw(table: Table, given: RawChoices) -> RawLayout:
    """The user's choices, with what the table leaves in no doubt. The rest is asked."""
    if given.treatment_column is not None or given.control_column is not None:
        return _by_columns(given)
    ranks = {i: _group_rank(table, i) for i in table.indexes if i != given.value_column}
    best = max(ranks.values(), default=0)
    groups = [index for index, rank in ranks.items() if rank == best > 0]
    if replace(given, swap=False) != RawChoices():
        return _by_group_column(table, given, groups)
    numeric = _outcomes(table, None)
    evidence = {pair: _group_evidence(table, *pair) for pair in combinations(numeric[:12], 2)}
    named = [pair for pair, strength in evidence.items() if strength == 2]
    if groups and not (named and (best < 3 or set(groups) <= set(numeric))):
        return _by_group_column(table, given, groups)
    if len(named) == 1 or (len(numeric) == 2 and any(evidence.values())):
        choices, doubts = _as_groups(table, *(named[0] if named else numeric))
        return RawLayout(replace(choices, swap=given.swap), [] if given.swap else doubts)
    return RawLayout(given, question=_columns_question(table, numeric))
