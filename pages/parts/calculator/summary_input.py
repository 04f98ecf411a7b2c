"""The calculator's input as a paper's table has it: a column a group, and a row a quantity."""

import streamlit as st

from pages.parts import analysis_fields, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.calculator import outcome_fields
from pages.parts.memory import remembered
from stochdom_core.estimate.analysis import run
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, InputError
from stochdom_core.present.words.analysis import explanations
from stochdom_core.read.typed import after_edit
from stochdom_core.read.typed.analysis_form import (
    BLANK,
    Entries,
    ParsedForm,
    Problems,
    noting,
    read_entries,
    saved_entries,
    swapped,
)
from stochdom_core.read.typed.examples import EXAMPLES, SIX_NUMBERS

_EXAMPLES = {example.title: example.entries for example in EXAMPLES}
# The first two rows' titles, and an example for each one's empty field.
_ROWS = {
    "sd": {"Mean": "or 27.3 (7.1)", "SD": ""},
    "se": {"Mean": "or 27.3 (1.2)", "SE": ""},
    "variance": {"Mean": "", "Variance": ""},
    "ci": {"Mean": "", "Interval": "24.7 to 29.9"},
    "quartiles": {"Median": "or 5 (3–8)", "Quartiles": "3 to 8"},
}


def _load_example() -> None:
    CALCULATOR.load(_EXAMPLES[st.session_state["example"]])


def _clear() -> None:
    CALCULATOR.load({**BLANK, "spread": CALCULATOR.entries["spread"]})


def _swap() -> None:
    entries, loaded = CALCULATOR.entries, CALCULATOR.loaded
    CALCULATOR.load({**loaded, **swapped(loaded)})
    CALCULATOR.change({**entries, **swapped(entries), "earlier": ""})


def change_spread() -> None:
    key = CALCULATOR.key("aside")
    changes, st.session_state[key] = after_edit.for_another_spread(
        CALCULATOR.entries, CALCULATOR.loaded, st.session_state.get(key, {})
    )
    CALCULATOR.change(changes)


def _open_saved() -> None:
    st.session_state["saved problem"] = ""
    if file := st.session_state["saved file"]:
        try:
            CALCULATOR.load(saved_entries(file.getvalue()))
            st.session_state["open"] = False
        except InputError as error:
            st.session_state["saved problem"] = str(error)


def _actions() -> None:
    with st.container(horizontal=True, key="actions"):
        st.menu_button(
            "Examples", list(_EXAMPLES), key="example", on_click=_load_example, type="tertiary"
        )
        opening = st.popover("Open", type="tertiary", key="open", on_change="rerun")
        st.button("Clear", on_click=_clear, type="tertiary")
    if opening.open:
        with opening:
            label = "A JSON file that stochdom saved"
            if st.file_uploader(label, key="saved file", on_change=_open_saved, max_upload_size=1):
                text.say(st.session_state.get("saved problem", ""), "problem")


def _table(parsed: ParsedForm, spread: str) -> None:
    rows = _ROWS[spread] | {"Size (n)": ""}
    with st.container(key="groups"):
        text.row_titles(rows)
        for arm in ARMS:
            side, role = arm[0], arm.capitalize()
            CALCULATOR.field(f"name_{side}", f"{role} name", None, placeholder=role)
            for entry, (title, hint) in zip(("mean", "sd", "n"), rows.items(), strict=True):
                label = f"{role} {title if title.isupper() else title.lower()}"
                CALCULATOR.field(
                    f"{entry}_{side}", label, None, placeholder=hint, label_visibility="collapsed"
                )
    derived = (explanations.derived_sd(group) for group in parsed.groups.values())
    text.show(
        CALCULATOR.messages(("name_t", "name_c", *SIX_NUMBERS), parsed.problems),
        *(text.paragraph(line, "small") for line in derived),
    )


def _rare_fields(entries: Entries, problems: Problems) -> None:
    if entries["spread"] == "ci":
        CALCULATOR.field("ci_level", "Level (%)", problems)
    if entries["log"] or st.session_state.get("has logs"):
        st.session_state["has logs"] = True
        CALCULATOR.check_box("log", "These are means and SDs of natural logs")


def _settled_entries() -> Entries:
    entries, loaded = CALCULATOR.entries, CALCULATOR.loaded
    changes = after_edit.following_from(entries, loaded)
    CALCULATOR.take(changes)
    CALCULATOR.forget_loaded(after_edit.no_longer_borrowed(entries | changes, loaded))
    return entries | changes


def _parsed(entries: Entries) -> ParsedForm:
    """A field that is yet to be filled is no mistake."""
    parsed = read_entries(entries)
    if empty := [key for key in SIX_NUMBERS if not entries[key].strip()]:
        centre, spread = (t if t.isupper() else t.lower() for t in _ROWS[entries["spread"]])
        parsed.problems = {key: why for key, why in parsed.problems.items() if key not in empty}
        parsed.problems["start"] = f"Enter each group's {centre}, {spread} and size."
    return parsed


def show() -> tuple[Analysis | None, Problems]:
    """Draw the fields, and then analyse. Without a result, the problems say why."""
    entries = _settled_entries()
    parsed = _parsed(entries)
    problems = parsed.problems
    _table(parsed, entries["spread"])
    with st.container(gap="xsmall"):
        _rare_fields(entries, problems)
    _actions()
    shows_limits = outcome_fields.show(CALCULATOR, entries, problems)
    analysis_fields.options(
        CALCULATOR,
        problems,
        has_values=bool(entries["observed"]),
        has_limits=not shows_limits,
        more=lambda: st.button("Swap the groups", on_click=_swap, icon=":material/swap_horiz:"),
    )
    if request := parsed.request:
        with noting(problems):
            return remembered("analysis", entries, lambda: run(request)), problems
    return None, problems
