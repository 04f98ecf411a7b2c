"""The calculator's input as a paper reports it: six numbers and the words around them."""

import streamlit as st

from pages.parts import analysis_fields, outputs, text
from pages.parts.analysis_fields import CALCULATOR
from stochdom_core.groups import ARMS, InputError
from stochdom_core.present.words import explanations
from stochdom_core.read.typed import after_edit
from stochdom_core.read.typed.analysis_form import (
    BLANK,
    Entries,
    FormReading,
    Problems,
    read_entries,
    swapped,
    to_entries,
)
from stochdom_core.read.typed.examples import EXAMPLES, example_of
from stochdom_core.read.typed.saved_analysis import read_saved

_OWN, _EMPTY = "Your own numbers", "Empty form"
_CHOICES = {example.title: example.entries for example in EXAMPLES} | {_EMPTY: BLANK}
_SPREADS = {
    "sd": "SD",
    "se": "Standard error",
    "variance": "Variance",
    "ci": "Confidence interval",
    "quartiles": "Median and quartiles",
}
_SPREAD_LABELS = {"se": "SE", "variance": "variance", "ci": "interval", "quartiles": "quartiles"}


def _load_example() -> None:
    if (title := st.session_state["example"]) in _CHOICES:
        CALCULATOR.load(_CHOICES[title])


def _swap() -> None:
    entries, loaded = CALCULATOR.entries, CALCULATOR.loaded
    CALCULATOR.load({**loaded, **swapped(loaded)})
    CALCULATOR.change(entries | swapped(entries))


def _open_saved() -> None:
    st.session_state["saved problem"] = ""
    if file := st.session_state["saved file"]:
        try:
            CALCULATOR.load(to_entries(read_saved(file.getvalue())))
        except InputError as error:
            st.session_state["saved problem"] = str(error)


def _saved_file() -> None:
    label = "A JSON file that stochdom saved"
    if st.file_uploader(label, key="saved file", on_change=_open_saved, max_upload_size=1):
        text.say(st.session_state.get("saved problem", ""), "problem")


def _example_menu(entries: Entries) -> None:
    example = example_of(entries)
    title = example.title if example else None
    if st.session_state.get("example", "") != title:
        st.session_state["example"] = title
    st.selectbox(
        "Example", _CHOICES, None, key="example", on_change=_load_example, placeholder=_OWN
    )


def _groups(reading: FormReading, spread: str) -> None:
    for column, arm in zip(st.columns(2, wrap=False), ARMS, strict=True):
        side, role, problems = arm[0], arm.capitalize(), reading.problems
        with column:
            CALCULATOR.field(f"name_{side}", f"{role} name", problems, placeholder=role)
            CALCULATOR.field(f"mean_{side}", f"{role} mean", problems, placeholder="or 27.3 (7.1)")
            example = "24.7 to 29.9" if spread == "ci" else None
            label = f"{role} {_SPREAD_LABELS.get(spread, 'SD')}"
            CALCULATOR.field(f"sd_{side}", label, problems, placeholder=example)
            if arm in reading.groups:
                text.say(explanations.derived_sd(reading.groups[arm]), "small")
            CALCULATOR.field(f"n_{side}", f"{role} size (n)", problems)


def _spread(problems: Problems, spread: str) -> None:
    left, right = st.columns(2, wrap=False, vertical_alignment="bottom")
    with left:
        CALCULATOR.menu("spread", "Spread given as", _SPREADS)
    with right.container(horizontal=True, gap="xsmall", wrap=False):
        st.button("Swap", on_click=_swap, width="stretch")
        st.button("Reset", on_click=CALCULATOR.load, args=[CALCULATOR.start], width="stretch")
    if spread == "ci":
        CALCULATOR.field("ci_level", "Level of those intervals (%)", problems)
    text.say(problems.get("spread", ""), "problem")


def read() -> FormReading:
    loaded = CALCULATOR.loaded
    changes = after_edit.following_from(CALCULATOR.entries, loaded)
    CALCULATOR.change(changes)
    if changes.keys() & set(after_edit.LIMITS):  # from here on, any limit is the user's own
        CALCULATOR.forget_loaded(after_edit.LIMITS)
    return read_entries(CALCULATOR.entries)


def show(reading: FormReading) -> None:
    problems, entries = reading.problems, CALCULATOR.entries
    _example_menu(entries)
    _groups(reading, entries["spread"])
    _spread(problems, entries["spread"])
    analysis_fields.direction(CALCULATOR)
    analysis_fields.pair(CALCULATOR, problems, outcome="Outcome", unit="Unit")
    CALCULATOR.field("cutoff", "A cut-off of your own", problems, placeholder="such as a pass mark")
    if entries["log"] or st.session_state.get("has logs"):
        st.session_state["has logs"] = True
        CALCULATOR.check_box("log", "These are means and SDs of natural logs")
    analysis_fields.options(CALCULATOR, problems)
    outputs.folded("Open a saved analysis", _saved_file)
