"""What the user chooses about a review: its rows, how they are pooled, and the answer's words.

Every input's key holds the table's token, so nothing chosen for one table can reach the next.
"""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import analysis_fields, outputs, text, widgets
from pages.parts.form import Form
from pages.parts.memory import remembered
from pages.parts.studies.studies_input import StudiesInput
from pages.parts.tables.table_input import key_for
from stochdom_core.api.studies import review_of
from stochdom_core.estimate.review.rows import Review
from stochdom_core.groups import InputError
from stochdom_core.inputs.pooling_plan import Measure, PoolingPlan, Selection
from stochdom_core.inputs.study import matching_labels
from stochdom_core.present.words.choices import value_title
from stochdom_core.present.words.pooling.methods import MODEL_NAMES
from stochdom_core.read.typed.analysis_form import BLANK, Problems, read_labels, read_options
from stochdom_core.read.typed.review_examples import REVIEW_EXAMPLES
from stochdom_core.read.typed.saved_review import SavedReview, plan_entries, read_saved_review

_MEASURES: dict[Measure, str] = {"smd": "SDs", "md": "The outcome's units"}
_WORDS = frozenset({"name_t", "name_c", "outcome", "unit", "title"})
_MOST_VALUES = 2_000
_TABLES_REMEMBERED = 4


@dataclass(frozen=True)
class ReviewRequest:
    whole: Review
    selection: Selection
    review: Review  # the selected rows
    plan: PoolingPlan
    identity: object  # changes whenever the selected rows do
    form: Form


def _opened(data: bytes) -> SavedReview:
    saved = read_saved_review(data)
    review = review_of(saved).selected(saved.selection)  # its choices must fit its rows
    if saved.plan.by is not None:
        review.column(saved.plan.by)
    return saved


def _restore(form: Form, saved: SavedReview, whole: Review) -> None:
    selection, plan, state = saved.selection, saved.plan, st.session_state
    form.load(plan_entries(plan))
    state[form.key("measure")], state[form.key("model")] = plan.measure, plan.model
    for name, header in (("by", plan.by), ("count", selection.count_by), ("sort", selection.sort)):
        state[form.key(name)] = "" if header is None else whole.column(header)
    for number, (header, values) in enumerate(selection.where.items()):
        column = state[form.key(f"filter {number}")] = whole.column(header)
        labels = (label for each in values for label in matching_labels(each, whole.values(column)))
        state[_values_key(form, column)] = list(dict.fromkeys(labels))


def _form(source: StudiesInput, saved: SavedReview | None, whole: Review) -> Form:
    """A table's own form. Those of the last few are kept, for whoever looks at an example."""
    example, state = REVIEW_EXAMPLES.get(source.example or ""), st.session_state
    start = {**BLANK, **(example.words if example else {})}
    form = analysis_fields.analysis_form(f"review {key_for(source.token)}", start)
    recent = state.get("review forms", [])
    if saved and form.name not in recent:
        _restore(form, saved, whole)
    recent = [*(name for name in recent if name != form.name), form.name]
    state["review forms"], forgotten = recent[-_TABLES_REMEMBERED:], recent[:-_TABLES_REMEMBERED]
    for key in [key for key in state if str(key).startswith(tuple(forgotten))]:
        del state[key]
    form.follow_direction(source.better)
    return form


def _column(form: Form, name: str, label: str, columns: list[str], otherwise: str) -> str | None:
    titles = {"": otherwise} | {column: value_title(column) for column in columns}
    return widgets.menu(form.key(name), label, titles) or None


def _values_key(form: Form, column: str) -> str:
    return form.key(f"values {key_for(column)}")


def _values(form: Form, column: str, labels: list[str]) -> list[str]:
    key, known = _values_key(form, column), set(labels)
    held = [label for label in st.session_state.get(key, ()) if label in known]
    return widgets.several(
        key,
        "Values to keep",
        list(dict.fromkeys([*labels[:_MOST_VALUES], *held])),
        format_func=value_title,
        placeholder="all" if len(labels) <= _MOST_VALUES else f"the first {_MOST_VALUES:,}",
    )


def _filters(form: Form, whole: Review, identity: object) -> dict[str, list[str]]:
    """Each filter offers what the ones before it have left, so some row always remains."""
    where: dict[str, list[str]] = {}
    for number in range(len(whole.columns)):
        unused = [column for column in whole.columns if column not in where]
        label = "And by" if number else "Keep rows by"
        if (column := _column(form, f"filter {number}", label, unused, "No column")) is None:
            break
        offered = partial(_labels_left, whole, dict(where), column)
        labels = remembered(f"values {number}", (identity, dict(where), column), offered)
        if not (values := _values(form, column, labels)):
            break
        where[column] = values
    return where


def _labels_left(whole: Review, where: dict[str, list[str]], column: str) -> list[str]:
    return whole.where(where).values(column)


def offer_subgroups(form: Form, column: str, kind: str | None) -> None:
    """Streamlit keeps a callback's arguments, so they must not lead to the table."""
    st.button(f"Pool each {kind or 'kind'} apart", on_click=form.change, args=[{"by": column}])


def _names(form: Form, problems: Problems) -> None:
    analysis_fields.pair(form, problems, name_t="Treatment name", name_c="Control name")
    analysis_fields.pair(form, problems, outcome="Outcome", unit="Unit")
    form.field("title", "Report title", problems)


def _request(form: Form, whole: Review, identity: object, problems: Problems) -> ReviewRequest:
    entries, columns = form.entries, whole.columns
    options, labels = read_options(entries, problems), read_labels(entries, problems)
    by = _column(form, "by", "Subgroups", columns, "None")
    with st.expander("Filter, count and sort"):
        selection = Selection(
            _filters(form, whole, identity),
            _column(form, "count", "Rows are one study if they share", columns, "A name and year"),
            _column(form, "sort", "Sort by", columns, "As in the table"),
        )
    outputs.section(
        "Names and unit", lambda: _names(form, problems), bool(problems.keys() & _WORDS)
    )
    with st.expander("How to pool"):
        measure = widgets.buttons(form.key("measure"), "Pool the gaps in", _MEASURES)
        model = widgets.buttons(form.key("model"), "Model", MODEL_NAMES)
    analysis_fields.options(form, problems)

    identity = (identity, selection)
    review = remembered("selected rows", identity, lambda: whole.selected(selection))
    plan = PoolingPlan(measure, model, options, whole.named(labels), by)
    return ReviewRequest(whole, selection, review, plan, identity, form)


def _whole(source: StudiesInput, saved: SavedReview | None) -> Review:
    found = saved or source.studies
    assert found is not None
    whole = review_of(found, source.file_name)
    example = REVIEW_EXAMPLES.get(source.example or "")
    return replace(whole, group_names=example.names_for(whole.rows)) if example else whole


def read(
    source: StudiesInput, direction: DeltaGenerator, choices: DeltaGenerator, problems: Problems
) -> ReviewRequest | None:
    """Draw the inputs in their two places. None while there are no rows."""
    saved = None
    if (data := source.saved) is not None:
        try:
            saved = remembered("saved review", data, lambda: _opened(data))
        except InputError as error:
            problems["table"] = str(error)
    if not (saved or source.studies):
        return None
    identity = (source.token, source.identity, source.file_name)
    whole = remembered("review", identity, lambda: _whole(source, saved))
    form = _form(source, saved, whole)
    with direction:
        if all(row.better for row in whole.rows if row.treatment):
            text.say("The table says which values are better.", "small")
        else:
            analysis_fields.direction(form)
    with choices:
        return _request(form, whole, identity, problems)
