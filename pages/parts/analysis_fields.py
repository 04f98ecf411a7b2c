"""The entries of an analysis, and the fields that more than one page has for them."""

import streamlit as st

from pages.parts import outputs, text
from pages.parts.form import Form
from stochdom_core.present.words.analysis.basis import LONG_TAILS, SHAPE_NAMES
from stochdom_core.read.typed.analysis_form import (
    BLANK,
    LINK,
    Entries,
    Problems,
)
from stochdom_core.read.typed.examples import EXAMPLES

OPTION_ENTRIES = frozenset(
    {"level", "k", "resamples", "seed", "lowest", "highest", "shape", "step"}
)
_DIRECTIONS = {"": "Not said", "higher": "Higher", "lower": "Lower"}  # the harmless one first


def analysis_form(name: str, start: Entries = BLANK) -> Form:
    return Form(name, LINK, start, flags=("negative", "log"))


CALCULATOR = analysis_form("calculator", EXAMPLES[0].entries)


def pair(form: Form, problems: Problems, **labels: str) -> None:
    """Two fields side by side, even on a phone."""
    for column, (entry, label) in zip(st.columns(2, wrap=False), labels.items(), strict=True):
        with column:
            form.field(entry, label, problems)


def direction(form: Form) -> None:
    form.buttons("better", "Which values are better?", _DIRECTIONS)


def cutoff_field(form: Form, problems: Problems) -> None:
    hint = "type one, or click on the chart"
    form.field("cutoff", "A cut-off of your own", problems, placeholder=hint)


def scale_fields(form: Form, problems: Problems) -> None:
    pair(form, problems, lowest="Lowest possible value", highest="Highest possible value")
    about = "Otherwise, when both means are positive, 0 is taken as the lowest possible value."
    form.check_box("negative", "The outcome can be negative", help=about)


def shape_field(form: Form, problems: Problems, has_values: bool = False) -> None:
    shapes = {str(shape): name for shape, name in SHAPE_NAMES.items()}
    if not has_values and form.entries["shape"] != "distribution_free":
        del shapes["distribution_free"]
    about = (
        "If you are not sure, a claim must hold for both bell-shaped and skewed curves. Raw values "
        f"that are far from normal are compared with no shape assumed. {LONG_TAILS}"
    )
    form.menu("shape", "Shape of the outcome", shapes, help=about)
    text.say(problems.get("shape", ""), "problem")


def options(form: Form, problems: Problems, has_values: bool = False) -> None:
    def fields() -> None:
        shape_field(form, problems, has_values)
        if form.entries["spread"] == "quartiles":
            about = "Such as 5, for a score of 0, 5, 10 and so on."
            label = "Steps that the outcome comes in"
            form.field("step", label, problems, placeholder="automatic", help=about)
        scale_fields(form, problems)
        pair(form, problems, level="Confidence level (%)", resamples="Bootstrap resamples")
        left, right = st.columns(2, wrap=False)
        with left:
            about = "The last term of the series behind Âₖ. Empty takes the paper's default."
            form.field("k", "k", problems, placeholder="automatic", help=about)
        with right:
            form.field("seed", "Seed", problems, help="The same seed gives the same resamples.")

    outputs.folded("Options", fields, unfold=bool(problems.keys() & OPTION_ENTRIES))
