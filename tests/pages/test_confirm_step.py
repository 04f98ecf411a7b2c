"""The step between a table and its answer, for studies and for raw values."""

import pytest
from streamlit.testing.v1 import AppTest

from stochdom_core.read.typed.examples import STUDIES_TEMPLATE

TEMPLATE = ",".join(STUDIES_TEMPLATE.splitlines()[0].split(",")[:7])
ROWS = ["A,27,8,16,29,4,25", "B,21,6,40,26,7,42", "C,19,5,31,24,7,30"]


def page(name):
    import streamlit as st

    from pages.parts.calculator import raw_table
    from pages.parts.studies import studies_input

    left, answer = st.container(), st.container()
    found = raw_table.read(answer) if name == "raw" else studies_input.read(left, answer, {})
    st.session_state["found"] = found


class Step:
    def __init__(self, name, *lines):
        self.app = AppTest.from_function(page, args=[name], default_timeout=60)
        self.app.session_state["way"] = "Paste"
        self.app.run()
        self.paste(*lines)

    def _run(self, widget):
        widget.run()
        assert not self.app.exception

    def paste(self, *lines):
        self._run(self.app.text_area[0].set_value("\n".join(lines)))

    def menu(self, label):
        return next(each for each in self.app.selectbox if each.label == label)

    def choose(self, label, value):
        self._run(self.menu(label).set_value(value))

    def click(self, words):
        self._run(next(each for each in self.app.button if words in each.label).click())

    @property
    def found(self):
        return self.app.session_state["found"]

    @property
    def numbers(self):
        groups = ((each.treatment, each.control) for each in self.found.studies.studies)
        return [(t.mean, t.sd, t.n, c.mean, c.sd, c.n) for t, c in groups]


@pytest.mark.parametrize(
    ("header", "cells", "is_confirmed_first"),
    [
        (TEMPLATE, ["", "", ""], False),
        ("study,m1i,sd1i,n1i,m2i,sd2i,n2i,country", [",UK", ",US", ",UK"], False),
        (f"{TEMPLATE},sign", [",1", ",-1", ",1"], True),
        ("Study,M drug,SD drug,N drug,M sham,SD sham,N sham", ["", "", ""], True),
    ],
)
def test_only_known_headers_go_straight_to_the_answer(header, cells, is_confirmed_first):
    step = Step("studies", header, *map(str.__add__, ROWS, cells))
    assert step.found.confirming == is_confirmed_first
    if is_confirmed_first:
        step.click("Use this reading")
    assert step.numbers[0] == (27, 8, 16, 29, 4, 25)


def test_a_mended_cell_keeps_the_reading_and_a_new_table_does_not():
    header = "study,m1,s1,n1,m2,s2,n2"
    step = Step("studies", header, *ROWS)
    step.choose("The spread is", "se")
    step.choose("Better values are", "lower")
    step.click("Use this reading")
    token = step.found.token
    step.paste(header, "A,28,8,16,29,4,25", *ROWS[1:])
    assert (step.found.token, step.found.better) == (token, "lower")
    assert step.numbers[0] == (28, 32, 16, 29, 20, 25)
    assert step.found.studies.reading.items() >= {"mean_t": "m1", "spread": "se"}.items()
    step.paste(header, "X,1,2,9,3,4,9", "Y,5,6,9,7,8,9")
    assert step.found.token != token
    step.click("Use this reading")
    assert (step.numbers[0], step.found.better) == ((1, 2, 9, 3, 4, 9), None)


def test_the_menus_read_a_table_for_which_there_is_no_proposal():
    step = Step("studies", "who,what,p,q,r", "A,x,27,8,16", "A,y,29,4,25")
    step.choose("One row is", True)
    for label, column in {"Mean": 2, "Spread": 3, "Size": 4, "Arm name": 1}.items():
        step.choose(label, column)
    step.choose("Control arm", "y")
    step.click("Use this reading")
    assert step.numbers == [(27, 8, 16, 29, 4, 25)]


def test_raw_values_are_filtered_and_their_groups_chosen():
    rows = (
        f"{g},{t},{i + j}" for j, t in ((0, "pre"), (10, "post")) for i, g in enumerate("aabbcc")
    )
    step = Step("raw", "group,visit,y", *rows)
    step.choose("Keep rows by", 1)
    step._run(step.app.multiselect[0].set_value(["post"]))
    step.choose("Treatment group", "c")
    step.choose("Control group", "a")
    step.choose("Treatment group", "a")
    step.click("Use this reading")
    assert [list(each) for each in step.found.values.values.values()] == [[10, 11], [14, 15]]
    step.click("Change how the table is read")
    assert (step.found.confirming, step.menu("Control group").value) == (True, "c")
    step.paste("drug,placebo", "1,4", "2.5,3")
    assert step.found.values.names == {"treatment": "drug", "control": "placebo"}
