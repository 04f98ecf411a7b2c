"""A review's table in; the pooled answer out, and a strip for each row."""

import streamlit as st

from pages.parts import router, text
from pages.parts.studies import studies_choices, studies_input, studies_view
from stochdom_core.estimate.review import Review
from stochdom_core.read.typed.analysis_form import Problems
from stochdom_core.read.typed.review_examples import REVIEW_EXAMPLES

_TABLES = {title: (each.table, each.source) for title, each in REVIEW_EXAMPLES.items()}


def render() -> None:
    left, right = (column.container(gap="xsmall") for column in st.columns([3, 7], gap="medium"))
    left.title("Many studies", anchor=False)
    given = studies_input.read(left, right, _TABLES)
    found, example = given.studies, REVIEW_EXAMPLES.get(given.example or "")
    problems: Problems = {"table": given.problem} if given.problem else {}
    whole = Review(found.studies, found.notes, found.warnings) if found else Review([])
    with left:
        chosen = studies_choices.choose(whole, given.identity, example, problems)
    with right:
        if problems:
            text.say_all(list(problems.values()), "problem")
        elif found is None:
            text.say(
                "Give a table with each group's mean, SD and size. It is never stored.", "answer"
            )
        else:
            studies_view.show(chosen)
    studies_input.show_reading(given, right)


if __name__ == "__main__":
    router.route()
