"""How large must a study be to show a crossing?"""

import streamlit as st

from pages.parts import analysis_fields, outputs, router, text
from pages.parts.form import Form
from pages.parts.memory import remembered
from stochdom_core.estimate.simulation.planning import Plan, plan
from stochdom_core.present.exports.downloads import Download
from stochdom_core.present.exports.spreadsheets import to_csv
from stochdom_core.present.words import planning
from stochdom_core.read.typed.analysis_form import BLANK, CHOICES, Problems, read_entries
from stochdom_core.read.typed.examples import EXAMPLES
from stochdom_core.read.typed.links import LinkFormat
from stochdom_core.request import Request

_BLANK = {
    key: BLANK[key]
    for key in (
        "mean_t",
        "sd_t",
        "mean_c",
        "sd_c",
        "lowest",
        "highest",
        "negative",
        "level",
        "seed",
    )
}
_START = _BLANK | {key: EXAMPLES[0].entries[key] for key in ("mean_t", "sd_t", "mean_c", "sd_c")}
FORM = Form("planning", LinkFormat(_BLANK, CHOICES), _START, flags=("negative",))


def _fields(problems: Problems) -> None:
    st.title("Plan a study", anchor=False)
    text.say("Guess the true means and SDs. It starts on the made-up exam scores.", "small")
    analysis_fields.pair(FORM, problems, mean_t="Treatment mean", mean_c="Control mean")
    analysis_fields.pair(FORM, problems, sd_t="Treatment SD", sd_c="Control SD")
    analysis_fields.scale_fields(FORM, problems)
    analysis_fields.pair(FORM, problems, level="Confidence level (%)", seed="Seed")


def _plan(guess: Request) -> Plan:
    with outputs.progress_bar("Simulating studies of each size") as progress:
        return plan(guess, progress)


def _show(result: Plan) -> None:
    text.say(planning.summary(result), "answer")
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
    reading = read_entries({**BLANK, "n_t": "2", "n_c": "2", **FORM.entries})  # sizes play no part
    left, right = st.columns([3, 7], gap="medium")
    with left.container(gap="xsmall"):
        _fields(reading.problems)
    FORM.write_link()
    place = right.empty()  # no earlier result stays up during a run
    with place.container():
        if (guess := reading.request) is None:
            text.say("The plan appears when the entries are put right.", "answer")
            return
        result = remembered("plan", guess, lambda: _plan(guess))
    with place.container():
        _show(result)


if __name__ == "__main__":
    router.route()
