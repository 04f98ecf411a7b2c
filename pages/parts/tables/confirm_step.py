"""The step before the answer: the proposed reading in words, the first rows, and menus."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from pathlib import Path

import streamlit as st

from pages.parts import analysis_fields, text, widgets
from pages.parts.tables.choices import TableChoices
from stochdom_core.groups import InputError
from stochdom_core.read.tables.cells.cell_values import text_of
from stochdom_core.read.tables.questions import SWAP, Doubt, Option, QuestionError
from stochdom_core.read.tables.table import Table, cell_at, column_letter

DIRECTIONS = {better or None: title for better, title in analysis_fields.DIRECTIONS.items()}
_STYLE = f"<style>{Path(__file__).with_suffix('.css').read_text(encoding='utf-8')}</style>"
_ROWS, _COLUMNS, _LONGEST_CELL = 3, 200, 30
_IN_SIGHT = 8  # in a wider table, the columns that are used come first


def column_titles(table: Table) -> dict[int | None, str]:
    titles = ((i, f"{name[:60]} ({column_letter(i)})") for i, name in enumerate(table.names))
    return dict([(None, "no column"), *titles])


def _first_rows(table: Table, roles: Mapping[int, str]) -> str:
    width = len(table.names)
    indexes = dict.fromkeys(
        [*(sorted(roles) if width > _IN_SIGHT else ()), *range(min(width, _COLUMNS)), *roles]
    )

    def cell(tag: str, index: int, content: str, above: str = "") -> str:
        cut = content if len(content) <= _LONGEST_CELL else content[: _LONGEST_CELL - 1] + "…"
        used = ' class="used"' * (index in roles)
        return f'<{tag}{used} dir="auto">{above}{escape(cut)}</{tag}>'

    head = (cell("th", i, table.names[i], f"<small>{roles.get(i, '')}</small>") for i in indexes)
    body = (
        f"<tr>{''.join(cell('td', i, text_of(cell_at(row, i))) for i in indexes)}</tr>"
        for row in table.rows.first(_ROWS)
    )
    return (
        '<div class="first-rows" role="region" aria-label="Your table" tabindex="0">'
        f"<table><thead><tr>{''.join(head)}</tr></thead><tbody>{''.join(body)}</tbody></table></div>"
    )


def _replies(name: str, options: Sequence[Option], choices: TableChoices) -> None:
    if options:
        st.html(_STYLE)
        with st.container(horizontal=True, gap="xsmall"):
            for option in options:
                label = "`{}`".format(option.label.replace("`", "'"))
                key = f"{choices.file.key} {name} reply {hash(repr(option))}"
                st.button(label, key=key, on_click=choices.take, args=[option])


def ask(problem: InputError | None, choices: TableChoices) -> None:
    if problem:
        text.say(str(problem), "answer")
        _replies("question", problem.options if isinstance(problem, QuestionError) else (), choices)


def show(
    table: Table,
    choices: TableChoices,
    roles: Mapping[int, str],
    menus: Callable[[], None],
    *,
    read_back: Sequence[str],
    question: InputError | None,
    doubts: Sequence[Doubt],
    is_usable: bool,
) -> None:
    """The first line of `read_back` is the comparison. `roles` names each column that is used."""
    st.html(_STYLE)
    st.subheader("Is your table read correctly?", anchor=False)
    with st.container(gap="xsmall"):
        text.show(*(text.paragraph(x, "small" if i else "answer") for i, x in enumerate(read_back)))
        ask(question, choices)
        for number, doubt in enumerate(doubts):
            text.say(doubt.text)
            _replies(f"guess {number}", [each for each in doubt.options if each != SWAP], choices)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Use this reading",
            type="primary",
            disabled=not is_usable,
            on_click=choices.confirm,
        )
        swap = bool(choices.columns.settings.get("swap"))
        widgets.check_box(label="Swap treatment and control", **choices.columns.bound("swap", swap))
        if choices.file.settings or choices.columns.settings:
            st.button("Undo my choices", type="tertiary", on_click=choices.undo)
    st.html(_first_rows(table, roles))
    with st.container(gap="xsmall"):
        menus()


def offer_to_change(choices: TableChoices, doubts: Sequence[Doubt]) -> None:
    """Beside an answer: the way back, and the replies to guesses about single values."""
    st.button("Change how the table is read", on_click=choices.reopen)
    options = [
        option for doubt in doubts for option in doubt.options if "missing" in option.settings
    ]
    _replies("guess", options, choices)
