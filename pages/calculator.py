"""Two groups in; the crossing and its uncertainty out."""

import streamlit as st

from pages.parts import raw_input, result_view, router, summary_input, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.memory import remembered
from stochdom_core.estimate.analysis import run
from stochdom_core.read.entries import Problems, to_entries
from stochdom_core.read.examples import example_of

MODES = ("Means and SDs", "Raw values")


def _no_answer(problems: Problems) -> None:
    """Every message is repeated here, since on a phone its field may be out of sight."""
    if "start" in problems and len(problems) == 1:
        text.say(problems["start"], "answer")
        return
    whose = {"_t": "Treatment: ", "_c": "Control: "}
    messages = [whose.get(key[-2:], "") + why for key, why in problems.items() if key != "start"]
    text.say("The answer appears when this is put right:", "answer")
    text.say_all(messages, "item")


def render() -> None:
    in_raw_mode = st.session_state.get("mode") == MODES[1]
    if (st.session_state["just_arrived"] or not in_raw_mode) and CALCULATOR.follow_link():
        st.session_state["mode"] = MODES[0]
    left, right = st.columns([3, 7], gap="medium")
    with left.container(gap="xsmall", key="inputs"):
        st.title("Where do the curves cross?", anchor=False)
        mode = st.radio(
            "What you have",
            MODES,
            key="mode",
            horizontal=True,
            label_visibility="collapsed",
            persist_state="session",
        )
        if mode == MODES[0]:
            reading = summary_input.read()
            summary_input.show(reading)
            problems, result = reading.problems, None
            if request := reading.request:
                result = remembered("analysis", CALCULATOR.entries, lambda: run(request))
        else:
            problems = Problems()
            result = raw_input.show(problems)
    with right.container(gap="xsmall", key="result"):
        CALCULATOR.show_link_faults()
        if result is None:
            _no_answer(problems)
        elif mode == MODES[0]:
            example = example_of(CALCULATOR.entries)
            result_view.show(result, CALCULATOR, example.source if example else "")
        else:
            result_view.show(result, raw_input.FORM)
    if mode == MODES[0]:
        CALCULATOR.write_link()
    elif result:
        CALCULATOR.write_link(to_entries(result.request))  # the summaries, never the values
    else:
        st.query_params.clear()


if __name__ == "__main__":
    router.route()
