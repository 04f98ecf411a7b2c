"""A review's table in; the pooled answer and its pictures out."""

from pathlib import Path

import streamlit as st

from pages.parts import router, text
from pages.parts.studies import review_form, studies_input, studies_view
from stochdom_core.read.typed.analysis_form import Problems
from stochdom_core.read.typed.review_examples import REVIEW_EXAMPLES

_TABLES = {title: (each.table, each.source) for title, each in REVIEW_EXAMPLES.items()}
_STYLE = (Path(__file__).parent / "parts/studies/studies.css").read_text(encoding="utf-8")


def render() -> None:
    """Every place is made first, and every input is drawn before the pooling starts."""
    st.html(f"<style>{_STYLE}</style>")
    page = st.container(key="review")
    inputs, results, choices = (page.container(gap="xsmall") for _ in range(3))
    inputs.title("Many studies", anchor=False)
    table, direction = inputs.container(gap="xsmall"), inputs.container()
    reading, answer = results.container(gap="xsmall"), results.container(gap="xsmall")

    source = studies_input.read(table, reading, _TABLES)
    problems: Problems = {"table": source.problem} if source.problem else {}
    request = review_form.read(source, direction, choices, problems)
    with answer:
        if problems:
            text.say_all(list(problems.values()), "problem")
        elif request:
            studies_view.show(request)
        elif not source.confirming:
            text.say(
                "Give a table with each group's mean, SD and size. It is never stored.", "answer"
            )


if __name__ == "__main__":
    router.route()
