"""The calculator's input as a paper reports it: six numbers and the words around them."""

import streamlit as st

from pages.parts import analysis_fields, outputs, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.memory import remembered
from stochdom_core.estimate.analysis import run
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, InputError
from stochdom_core.present.words.analysis import explanations
from stochdom_core.read.typed import after_edit
from stochdom_core.read.typed.analysis_form import (
    BLANK,
    VERSION_1,
    Entries,
    FormReading,
    Problems,
    noting,
    read_entries,
    swapped,
    to_entries,
)
from stochdom_core.read.typed.examples import EXAMPLES, example_of
from stochdom_core.read.typed.saved_analysis import is_version_1, read_saved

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
            data = file.getvalue()
            CALCULATOR.load(
                {**to_entries(read_saved(data)), **(VERSION_1 if is_version_1(data) else {})}
            )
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
    centre, both = ("median", "or 5 (3–8)") if spread == "quartiles" else ("mean", "or 27.3 (7.1)")
    example = {"ci": "24.7 to 29.9", "quartiles": "3 to 8"}.get(spread)
    for column, arm in zip(st.columns(2, wrap=False), ARMS, strict=True):
        side, role, problems = arm[0], arm.capitalize(), reading.problems
        with column:
            CALCULATOR.field(f"name_{side}", f"{role} name", problems, placeholder=role)
            CALCULATOR.field(f"mean_{side}", f"{role} {centre}", problems, placeholder=both)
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


def analysed() -> tuple[FormReading, Analysis | None]:
    """Without a result, the reading's problems say why."""
    entries, loaded = CALCULATOR.entries, CALCULATOR.loaded
    changes = after_edit.following_from(entries, loaded)
    CALCULATOR.change(changes)
    entries |= changes
    CALCULATOR.forget_loaded(k for k in after_edit.borrowed(loaded) if entries[k] != loaded[k])
    reading = read_entries(entries)
    if request := reading.request:
        with noting(reading.problems):
            return reading, remembered("analysis", entries, lambda: run(request))
    return reading, None


def show(reading: FormReading) -> None:
    problems, entries = reading.problems, CALCULATOR.entries
    _example_menu(entries)
    _groups(reading, entries["spread"])
    _spread(problems, entries["spread"])
    analysis_fields.pair(CALCULATOR, problems, outcome="Outcome", unit="Unit")
    analysis_fields.cutoff_field(CALCULATOR, problems)
    if entries["log"] or st.session_state.get("has logs"):
        st.session_state["has logs"] = True
        CALCULATOR.check_box("log", "These are means and SDs of natural logs")
    analysis_fields.options(CALCULATOR, problems, has_values=bool(entries["observed"]))
    outputs.folded("Open a saved analysis", _saved_file)
