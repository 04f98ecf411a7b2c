"""How often the claims are wrong, for populations of the user's choice."""

import streamlit as st

from pages.parts import analysis_fields, outputs, text
from pages.parts.form import Form
from pages.parts.memory import remembered
from stochdom_core.design import Trial
from stochdom_core.estimate.simulation.calibration import Calibration, calibrate, population
from stochdom_core.estimate.simulation.populations import POPULATIONS
from stochdom_core.groups import ARMS
from stochdom_core.present.exports.downloads import Download
from stochdom_core.present.exports.spreadsheets import to_csv
from stochdom_core.present.words.simulation import calibration
from stochdom_core.read.typed import trial_form
from stochdom_core.read.typed.problems import Problems, noting

_FOLDED = {"lowest", "highest", "level", "seed", "studies"}


def _fields(form: Form, problems: Problems) -> None:
    def options() -> None:
        analysis_fields.scale_fields(form, problems)
        analysis_fields.pair(form, problems, level="Confidence level (%)", seed="Seed")
        form.field("studies", "Simulated studies", problems, help=trial_form.CAP)

    titles: dict[str, str] = {name: title for name, (title, _) in POPULATIONS.items()}
    form.menu("population", "Shape of the data", titles)
    analysis_fields.pair(form, problems, mean_t="Treatment mean", mean_c="Control mean")
    analysis_fields.pair(form, problems, sd_t="Treatment SD", sd_c="Control SD")
    analysis_fields.pair(form, problems, n_t="Treatment size", n_c="Control size")
    text.say("These are the true means and SDs, which the simulated studies do not know.", "small")
    outputs.folded("Options", options, unfold=bool(problems.keys() & _FOLDED))


def _run(trial: Trial) -> Calibration:
    with outputs.progress_bar("Simulating") as progress:
        return calibrate(trial, progress)


def show(form: Form) -> None:
    problems = Problems()
    trial = trial_form.read_trial(form.entries, problems)
    for arm in ARMS:
        with noting(problems):
            if trial:
                population(trial, arm)  # its shape may not allow that mean and SD
    left, right = st.columns([3, 7], gap="medium")
    with left.container(gap="xsmall"):
        _fields(form, problems)
    place = right.empty()  # no earlier result stays up during a run
    with place.container():
        if problems or trial is None:
            text.say("The run starts when the entries are put right.", "answer")
            return
        run = remembered("calibration", trial, lambda: _run(trial))
    with place.container():
        text.say(calibration.summary(run), "answer")
        text.table(calibration.to_table(run), "What the simulated studies claim")
        text.say(calibration.terms(run), "small")
        outputs.download_buttons(
            [Download("claims", "csv", lambda: to_csv(calibration.to_records(run)))]
        )
