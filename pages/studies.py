"""A table of studies in; a strip for each out."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import (
    analysis_fields,
    outputs,
    router,
    studies_input,
    studies_view,
    table_input,
    text,
)
from pages.parts.memory import remembered
from stochdom_core.estimate.batch import Batch, analyze_studies
from stochdom_core.groups import InputError
from stochdom_core.present.exports.downloads import Download
from stochdom_core.read.files.cell_grid import STUDY_LIMIT
from stochdom_core.read.tables.column_matching import holds_studies
from stochdom_core.read.tables.studies import Studies, read_studies
from stochdom_core.read.typed.analysis_form import Problems, read_labels, read_options
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_SOURCE, STUDIES_TEMPLATE
from stochdom_core.request import Labels, Options

FORM = analysis_fields.analysis_form("studies")


def _data(way: str, wide_column: DeltaGenerator) -> bytes | None:
    if way == "Edit":
        with wide_column:
            return studies_input.edited()
    if way == "Example":
        text.say(STUDIES_SOURCE + " Lower is better.", "small")
        return STUDIES_EXAMPLE.encode()
    if way == "Upload":
        return table_input.uploaded("studies")
    return table_input.pasted("studies", "The table, with its header", STUDIES_TEMPLATE)


def _studies(data: bytes) -> tuple[Studies, object]:
    source = table_input.read("studies", data, STUDY_LIMIT, suits=holds_studies)
    layout = studies_input.layout(source)
    identity = (source.identity, layout)
    return remembered("studies", identity, lambda: read_studies(source.table, layout)), identity


def _analyse(found: Studies, options: Options) -> Batch:
    with outputs.progress_bar("Analysing the studies") as progress:
        return analyze_studies(found.studies, options, Labels(), progress)


def render() -> None:
    left, right = (column.container(gap="xsmall") for column in st.columns([3, 7], gap="medium"))
    problems: Problems = {}
    found = identity = None
    with left:
        st.title("Many studies", anchor=False)
        way = st.radio(
            "Table", studies_input.WAYS, horizontal=True, key="way", persist_state="session"
        )
        data = _data(way, right)
        entries = FORM.entries | ({"better": "lower"} if way == "Example" else {})
        options, labels = read_options(entries, problems), read_labels(entries, problems)
        if way != "Example":
            analysis_fields.direction(FORM)
        try:
            found, identity = _studies(data) if data is not None else (None, None)
        except InputError as error:
            problems["table"] = str(error)
        analysis_fields.options(FORM, problems)
        if found:
            st.markdown("**How the table was read**")
            text.say_all(found.notes, "item")
        outputs.download_buttons([Download("template", "csv", STUDIES_TEMPLATE.encode)])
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


if __name__ == "__main__":
    router.route()
