"""Two groups in; the crossing and its uncertainty out."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import raw_input, result_view, router, summary_input, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.memory import remembered
from stochdom_core.estimate.analysis import run
from stochdom_core.read.typed.analysis_form import Problems, to_entries, with_its_group
from stochdom_core.read.typed.examples import example_of

MODES = ("Means and SDs", "Raw values")


def _no_answer(problems: Problems) -> None:
    """Every message is repeated here, since on a phone its field may be out of sight."""
    if "start" in problems and len(problems) == 1:
        text.say(problems["start"], "answer")
        return
    messages = [with_its_group(key, why) for key, why in problems.items() if key != "start"]
    text.say("The answer appears when this is put right:", "answer")
    text.say_all(messages, "item")


def _from_summaries(inputs: DeltaGenerator, answer: DeltaGenerator) -> None:
    """The answer goes first, so that the browser draws it while the fields are on their way."""
    reading, entries = summary_input.read(), CALCULATOR.entries
    with answer:
        CALCULATOR.show_link_faults()
        if request := reading.request:
            result = remembered("analysis", entries, lambda: run(request))
            example = example_of(entries)
            result_view.show(result, CALCULATOR, example.source if example else "")
        else:
            _no_answer(reading.problems)
    with inputs:
        summary_input.show(reading)
    CALCULATOR.write_link()


def _from_raw_values(inputs: DeltaGenerator, answer: DeltaGenerator) -> None:
    problems = Problems()
    with inputs:
        result = raw_input.show(problems)
    with answer:
        if result is None:
            _no_answer(problems)
            st.query_params.clear()
        else:
            result_view.show(result, raw_input.FORM)
            CALCULATOR.write_link(to_entries(result.request))  # the summaries, never the values


def render() -> None:
    in_raw_mode = st.session_state.get("mode") == MODES[1]
    if (st.session_state["just_arrived"] or not in_raw_mode) and CALCULATOR.follow_link():
        st.session_state["mode"] = MODES[0]
    left, right = st.columns([3, 7], gap="medium")
    inputs = left.container(gap="xsmall", key="inputs")
    answer = right.container(gap="xsmall", key="result")
    inputs.title("Where do the curves cross?", anchor=False)
    mode = inputs.radio(
        "What you have",
        MODES,
        key="mode",
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    (_from_summaries if mode == MODES[0] else _from_raw_values)(inputs, answer)


if __name__ == "__main__":
    router.route()
