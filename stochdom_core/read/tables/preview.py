"""The first rows of a table, with the role that each column has and those that it could have."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from stochdom_core.read.tables.cells.cell_values import text_of
from stochdom_core.read.tables.columns.raw import RAW_ROLES, RawLayout
from stochdom_core.read.tables.columns.roles import ARM_ROLES, ROLE_NAMES, STUDY_ROLES, Layout
from stochdom_core.read.tables.questions import QuestionError
from stochdom_core.read.tables.rows.study_notes import role_name, shown_role
from stochdom_core.read.tables.table import Table, cell_at, column_letter

_ROWS = 5
_COLUMNS = 200
_IN_SIGHT = 8  # in a wider table, the columns that matter come first
_LONGEST_CELL = 40


@dataclass(frozen=True)
class Column:
    index: int
    letter: str
    name: str
    cells: list[str]
    role: str  # "" for none
    role_name: str


@dataclass(frozen=True)
class Preview:
    columns: list[Column]
    row_numbers: list[int]
    roles: dict[str, dict[str, str]]  # under headings, each with its name
    size: str
    can_clear: bool  # whether a column can be left with no role


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"


def _asked_about(question: QuestionError | None) -> set[int]:
    settings = (
        x for each in (question.options if question else ()) for x in each.settings.values()
    )
    return {x for x in settings if isinstance(x, int) and not isinstance(x, bool)}


def _preview(
    table: Table,
    used: Mapping[int, tuple[str, str]],
    first: Iterable[int],
    roles: dict[str, dict[str, str]],
    can_clear: bool,
) -> Preview:
    width, rows = len(table.names), table.rows.first(_ROWS)
    leading = sorted(first) if width > _IN_SIGHT else []
    indexes = dict.fromkeys([*leading, *range(min(width, _COLUMNS)), *used])
    columns = [
        Column(
            index,
            column_letter(index),
            _cut(table.names[index]),
            [_cut(text_of(cell_at(row, index))) for row in rows],
            *used.get(index, ("", "")),
        )
        for index in indexes
    ]
    count = len(table.row_numbers)
    size = f"The first {len(rows)} of {count:,} rows." if count > len(rows) else ""
    size += f" The first {_COLUMNS} of {width:,} columns." * (width > _COLUMNS)
    return Preview(columns, list(table.row_numbers[:_ROWS]), roles, size.strip(), can_clear)


def studies_preview(table: Table, guess: Layout, layout: Layout) -> Preview:
    """The columns keep the order that the guess gave them, so none jumps when it is corrected."""
    used: dict[int, tuple[str, str]] = {}
    for role in filter(layout.columns.__contains__, ROLE_NAMES):
        name = role_name(table, layout, role)
        if (index := layout.columns[role]) in used:  # a mean's own spread, or a shared size
            role, first = used[index]
            name = f"{first} and {name.split(' ', 1)[-1]}" if "size" not in name else "Each size"
        used[index] = role, name

    def named(roles: Iterable[str]) -> dict[str, str]:
        ordered = filter(set(roles).__contains__, ROLE_NAMES)
        return {shown_role(r, layout.swapped): ROLE_NAMES[r].capitalize() for r in ordered}

    roles = {
        "Any table": named(ROLE_NAMES.keys() - STUDY_ROLES - ARM_ROLES),
        "One row a study": named(STUDY_ROLES),
        "One row an arm": named(ARM_ROLES),
    }
    return _preview(
        table, used, {*guess.columns.values(), *_asked_about(guess.question)}, roles, True
    )


def raw_preview(table: Table, guess: RawLayout, layout: RawLayout) -> Preview:
    names = {role: name.capitalize() for role, name in RAW_ROLES.items()}
    if layout.choices.swap:
        turned = names["control_column"], names["treatment_column"]
        names["treatment_column"], names["control_column"] = turned
    used = {index: (role, names[role]) for role, index in layout.choices.columns.items()}
    items = list(names.items())
    roles = {"One row a person": dict(items[:2]), "One column a group": dict(items[2:])}
    first = {*guess.choices.columns.values(), *_asked_about(guess.question)}
    return _preview(table, used, first, roles, False)
