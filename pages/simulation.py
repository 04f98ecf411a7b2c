"""How well the estimate and its intervals behave: in the paper's designs, and in any other."""

import streamlit as st

from pages.parts import analysis_fields, outputs, router, text
from pages.parts.form import Form
from pages.parts.memory import remembered
from pages.parts.simulation import calibration_view, paper_view
from stochdom_core.design import Design, Settings
from stochdom_core.estimate.simulation.families import FAMILIES
from stochdom_core.estimate.simulation.measures import Cell, run_cells
from stochdom_core.present.exports.downloads import Download
from stochdom_core.present.exports.spreadsheets import to_csv
from stochdom_core.present.words.simulation import measures
from stochdom_core.read.typed import simulation_form, trial_form
from stochdom_core.read.typed.analysis_form import Problems, noting
from stochdom_core.read.typed.links import LinkFormat

_PARTS = {
    "paper": "The paper's 480 designs",
    "series": "The paper's bias against k",
    "own": "Your own design",
    "claims": "False claims in your design",
}
_START = {"part": "paper", **simulation_form.START, **trial_form.START} | {
    key: m[2] for key, m in paper_view.MENUS.items()
}
_CHOICES = {"part": tuple(_PARTS), "family": tuple(FAMILIES), **trial_form.CHOICES}
_CHOICES |= {key: menu[1] for key, menu in paper_view.MENUS.items()}
FORM = Form("simulation", LinkFormat(_START, _CHOICES), _START, flags=("negative",))


def _run(design: Design, settings: Settings) -> Cell:
    with outputs.progress_bar("Simulating") as progress:
        return run_cells([design], settings, progress=progress)[0]


def _own_design() -> None:
    entries, problems = FORM.entries, Problems()
    design = simulation_form.read_design(entries, problems)
    settings = simulation_form.read_settings(entries, problems)
    if design and settings:
        with noting(problems):
            simulation_form.check_browser_cap(design, settings)
    left, right = st.columns([3, 7], gap="medium")
    with left.container(gap="xsmall"):
        FORM.menu(
            "family", "Shape of the data", {key: each.title for key, each in FAMILIES.items()}
        )
        names = [(key, field[0]) for key, field in simulation_form.FIELDS.items()]
        for pair in zip(names[::2], names[1::2], strict=True):
            analysis_fields.pair(FORM, problems, **dict(pair))
        text.say(
            "The ratio and the difference are treatment against control. "
            f"{simulation_form.BROWSER_CAP}",
            "small",
        )
    with right:
        if problems or design is None or settings is None:
            text.say(
                problems.get("family", "The run starts when the entries are put right."), "answer"
            )
            return
        place = st.empty()  # no earlier result stays up during a long run
        with place.container():
            cell = remembered("cell", (design, settings), lambda: _run(design, settings))
        with place.container():
            record = measures.to_record(cell)
            text.say(measures.summary(cell), "answer")
            text.table(measures.to_table({"Value": record}), "The design's measures")
            text.say(measures.TERMS, "small")
            outputs.download_buttons([Download("simulation", "csv", lambda: to_csv([record]))])


def render() -> None:
    FORM.follow_link()
    FORM.show_link_faults()
    st.title("How well does the method work?", anchor=False)
    FORM.buttons("part", "Simulation", _PARTS, label_visibility="collapsed")
    FORM.write_link()
    part = FORM.entries["part"]
    if part == "paper":
        paper_view.second_series(FORM)
    elif part == "series":
        paper_view.first_series(FORM)
    elif part == "claims":
        calibration_view.show(FORM)
    else:
        _own_design()


if __name__ == "__main__":
    router.route()
