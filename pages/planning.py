"""How large must a study be to show a crossing?"""

import streamlit as st

from pages.parts import analysis_fields, outputs, router, text
from pages.parts.form import Form
from pages.parts.memory import remembered
from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.simulation.planning import Plan, plan
from stochdom_core.present.exports.downloads import Download
from stochdom_core.present.exports.spreadsheets import to_csv
from stochdom_core.present.words.simulation import planning
from stochdom_core.read.typed import planning_form
from stochdom_core.read.typed.analysis_form import Problems, noting
from stochdom_core.read.typed.examples import EXAMPLES
from stochdom_core.request import Request

_START = planning_form.BLANK | {key: EXAMPLES[0].entries[key] for key in planning_form.GUESSES}
FORM = Form("planning", planning_form.LINK, _START, flags=("negative", "log"))


def _fields(problems: Problems) -> None:
    def options() -> None:
        analysis_fields.shape_field(FORM, problems)
        FORM.check_box("log", "The means and SDs are of natural logs")
        text.say(problems.get("log", ""), "problem")
        analysis_fields.pair(FORM, problems, level="Confidence level (%)", seed="Seed")

    st.title("Plan a study", anchor=False)
    entries = FORM.entries
    made_up = all(entries[key] == _START[key] for key in planning_form.GUESSES)
    source = "These are made-up exam scores." if made_up else "A small study gives only rough ones."
    text.say(f"Guess the true means and SDs. {source}", "small")
    analysis_fields.pair(FORM, problems, mean_t="Treatment mean", mean_c="Control mean")
    analysis_fields.pair(FORM, problems, sd_t="Treatment SD", sd_c="Control SD")
    analysis_fields.scale_fields(FORM, problems)
    outputs.folded(
        "Options", options, unfold=bool(problems.keys() & {"shape", "log", "level", "seed"})
    )


def _plan(guess: Request) -> Plan:
    with outputs.progress_bar("Simulating studies of each size") as progress:
        return plan(guess, progress)


def _show(result: Plan) -> None:
    text.say(planning.summary(result), "answer")
    text.say(planning.assumptions(result), "small")
    if result.guess.options.shape == "normal" and not result.guess.options.log_scale:
        st.button("Guard against skew", on_click=FORM.change, args=[{"shape": "unknown"}])
    left, right = st.columns(2)
    with left:
        outputs.chart(planning.chance_chart(result), "chance", 360)
    with right:
        if widths := planning.width_chart(result):
            outputs.chart(widths, "width", 360)
        else:
            text.say("At every size most confidence sets are unbounded, so no width is typical.")
    text.table(planning.to_table(result), "What studies of each size would show")
    text.say(planning.method(result), "small")
    outputs.download_buttons([Download("plan", "csv", lambda: to_csv(planning.to_records(result)))])


def render() -> None:
    FORM.follow_link()
    FORM.show_link_faults()
    reading = planning_form.read_guess(FORM.entries)
    if reading.request:
        with noting(reading.problems):
            footing(reading.request)  # skewed curves may not fit
    left, right = st.columns([3, 7], gap="medium")
    with left.container(gap="xsmall"):
        _fields(reading.problems)
    FORM.write_link()
    place = right.empty()  # no earlier result stays up during a run
    with place.container():
        if (guess := reading.request) is None or reading.problems:
            text.say("The plan appears when the entries are put right.", "answer")
            return
        result = remembered("plan", guess, lambda: _plan(guess))
    with place.container():
        _show(result)


if __name__ == "__main__":
    router.route()
