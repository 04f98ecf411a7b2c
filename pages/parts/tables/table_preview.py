"""The table as it was read, with each column's role to correct, and buttons that answer."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path

import streamlit as st

from pages.parts import text
from stochdom_core.read.tables.preview import Preview
from stochdom_core.read.tables.questions import Option

LINK = '<p class="said small"><a href="#your-table" style="color: inherit">See your table</a></p>'
_HTML = '<div class="table-preview" role="region" aria-label="Your table" tabindex="0"></div>'
_JS, _CSS = (Path(__file__).with_suffix(end).read_text(encoding="utf-8") for end in (".js", ".css"))
# A button's label is Markdown. In a code span a user's words stay text; this hides the span.
_PLAIN_LABELS = """<style>[class*="-option-"] button code {
  font: inherit; color: inherit; background: none; padding: 0; white-space: normal;
}</style>"""


def option_buttons(name: str, options: Sequence[Option], take: Callable[[Option], None]) -> None:
    if options:
        st.html(_PLAIN_LABELS)
        with st.container(horizontal=True, gap="xsmall"):
            for number, option in enumerate(options):
                label = "`{}`".format(option.label.replace("`", "'"))
                st.button(label, key=f"{name} option {number}", on_click=take, args=[option])


def show(
    name: str, preview: Preview, notes: Sequence[str], set_role: Callable[[int, str], None]
) -> None:
    key = f"{name} preview"

    def choose() -> None:
        choice = st.session_state[key].get("choice") or {}
        role = choice.get("role")
        roles = [each for group in preview.roles.values() for each in group]
        if role in roles or (role == "" and preview.can_clear):
            for column in preview.columns:
                if column.index == choice.get("column"):
                    set_role(column.index, role)

    about = f"Choose another role over any column that is wrong. {preview.size}"
    st.html(f'<div id="your-table">{text.paragraph(about, "small", lead="Your table.")}</div>')
    component = st.components.v2.component("table_preview", html=_HTML, js=_JS, css=_CSS)
    component(key=key, data=asdict(preview), on_choice_change=choose)
    if notes:
        with st.expander("How the table was read"):
            text.say_all(list(notes), "item")
