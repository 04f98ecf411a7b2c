"""A table of studies in; a strip for each out."""

import streamlit as st

from pages.parts import analysis_fields, outputs, router, studies_input, studies_view, text
from pages.parts.memory import remembered
from stochdom_core.estimate.batch import Batch, analyze_studies
from stochdom_core.read.tables.studies import Studies
from stochdom_core.read.typed.analysis_form import Problems, read_labels, read_options
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_SOURCE
from stochdom_core.request import Labels, Options

FORM = analysis_fields.analysis_form("studies")
EXAMPLES = {"Stroke units": (STUDIES_EXAMPLE, f"{STUDIES_SOURCE} Lower is better.")}


def _analyse(found: Studies, options: Options) -> Batch:
    with outputs.progress_bar("Analysing the studies") as progress:
        return analyze_studies(found.studies, options, Labels(), progress)


def render() -> None:
    left, right = (column.container(gap="xsmall") for column in st.columns([3, 7], gap="medium"))
    problems: Problems = {}
    left.title("Many studies", anchor=False)
    given = studies_input.read(left, right, EXAMPLES)
    found, identity = given.studies, given.identity
    with left:
        entries = FORM.entries | ({"better": "lower"} if given.example else {})
        options, labels = read_options(entries, problems), read_labels(entries, problems)
        if not given.example:
            analysis_fields.direction(FORM)
        if given.problem:
            problems["table"] = given.problem
        analysis_fields.options(FORM, problems)
    with right:
        if problems:
            text.say_all(list(problems.values()), "problem")
        elif found is None:
            text.say(
                "Give a table with each group's mean, SD and size. It is never stored.", "answer"
            )
        else:
            batch = remembered("batch", (identity, options), lambda: _analyse(found, options))
            identity = (identity, options, labels.better)
            directed = remembered("directed", identity, lambda: batch.directed(labels.better))
            studies_view.show(directed, found.notes, identity)
    studies_input.show_reading(given, right)


if __name__ == "__main__":
    router.route()
