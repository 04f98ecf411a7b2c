"""What the user chooses about a review: its rows, how they are pooled, and the answer's words."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from pages.parts import analysis_fields, outputs
from pages.parts.memory import remembered
from pages.parts.tables import table_input
from stochdom_core.estimate.pooling.effects import Measure
from stochdom_core.estimate.pooling.meta_analysis import Model
from stochdom_core.estimate.pooling.result import Plan
from stochdom_core.estimate.review import Review, kind_of
from stochdom_core.present.words.choices import value_title
from stochdom_core.present.words.pooling.methods import MODEL_NAMES
from stochdom_core.read.typed.analysis_form import Problems, read_labels, read_options
from stochdom_core.read.typed.review_examples import WORDS, ReviewExample

FORM = analysis_fields.analysis_form("studies")
_MEASURES: dict[Measure, str] = {"smd": "SDs", "md": "The outcome's units"}
_MOST_FILTERS = 5
_MOST_VALUES = 2_000


@dataclass(frozen=True)
class Chosen:
    whole: Review
    review: Review  # the rows that are kept, in the table's order
    identity: object  # changes whenever they do
    by: str | None
    order: str | None
    plan: Plan
    is_example: bool


def _key(review: Review, name: str) -> str:
    """A table with other columns starts afresh."""
    return f"studies {name} {table_input.key_for(review.columns)}"


def _column(label: str, columns: list[str], key: str, otherwise: str) -> str | None:
    chosen: str | None = table_input.choose(
        key, label, columns, format_func=value_title, placeholder=otherwise
    )
    return chosen


def _filtered(whole: Review, identity: object) -> tuple[Review, object]:
    """Each filter offers what the ones before it have left, so some row always remains."""
    review = whole
    for number in range(_MOST_FILTERS):
        unused = [column for column in whole.columns if column not in review.kept]
        label = "And by" if number else "Keep rows by"
        column = _column(label, unused, _key(whole, f"filter {number}"), "no column")
        if column is None:
            break
        offered = remembered(f"values {number}", (identity, column), partial(review.values, column))
        values = st.multiselect(
            "Values to keep",
            offered[:_MOST_VALUES],
            format_func=value_title,
            key=_key(whole, f"values {number} {table_input.key_for([column])}"),
            placeholder="all" if len(offered) <= _MOST_VALUES else f"the first {_MOST_VALUES:,}",
            persist_state="session",
        )
        if not values:
            break
        identity = (identity, column, values)
        review = remembered(f"kept {number}", identity, partial(review.where, {column: values}))
    return review, identity


def offer_to_pool_apart(whole: Review, column: str) -> None:
    """Streamlit keeps a callback's arguments, so they must not lead to the table."""
    label, key = f"Pool each {kind_of(column) or 'kind'} apart", _key(whole, "by")
    st.button(label, on_click=_set, args=[key, column])


def _set(key: str, value: str) -> None:
    st.session_state[key] = value


def _method() -> tuple[Measure, Model]:
    kept: dict[str, Any] = {"horizontal": True, "persist_state": "session"}
    measure = st.radio("Pool the gaps in", _MEASURES, 0, _MEASURES.__getitem__, "measure", **kept)
    model = st.radio("Model", MODEL_NAMES, 0, MODEL_NAMES.__getitem__, "model", **kept)
    return measure, model


def _names(problems: Problems) -> None:
    analysis_fields.pair(FORM, problems, name_t="Treatment name", name_c="Control name")
    analysis_fields.pair(FORM, problems, outcome="Outcome", unit="Unit")
    FORM.field("title", "Report title", problems)


def choose(
    whole: Review, identity: object, example: ReviewExample | None, problems: Problems
) -> Chosen:
    """An example's words never enter the form, so none of them is left for the user's table."""
    entries = FORM.entries | (dict(example.words_for(whole.rows)) if example else {})
    options, labels = read_options(entries, problems), read_labels(entries, problems)
    review = whole = remembered("review", identity, lambda: whole)  # with all that it has cached
    by = order = None
    if whole.rows:
        with st.expander("Filter, group and sort", expanded=bool(whole.mixed_columns)):
            review, identity = _filtered(whole, identity)
            by = _column("Pool apart by", whole.columns, _key(whole, "by"), "pool all together")
            order = _column("Sort by", whole.columns, _key(whole, "order"), "as in the table")
    if not example:
        unfold = bool(problems.keys() & {*WORDS, "title"})
        outputs.folded("Names and unit", lambda: _names(problems), unfold)
    with st.expander("How to pool"):
        measure, model = _method()
    analysis_fields.options(FORM, problems)
    plan = Plan(measure, model, options, labels)
    return Chosen(whole, review, identity, by, order, plan, example is not None)
