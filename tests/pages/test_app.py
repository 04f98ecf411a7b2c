import html
import json
import re

import pytest
from streamlit.testing.v1 import AppTest

from pages.parts.router import TITLES
from tests.support import ROOT


def opened(page=None, **link):
    if page is None:
        app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    else:
        source = f"import streamlit as st\nfrom pages import {page}\n"
        source += "st.session_state['just_arrived'] = 'page' not in st.session_state\n"
        source += f"st.session_state['page'] = '{page}'\n{page}.render()"
        app = AppTest.from_string(source, default_timeout=60)
    app.query_params.update(link)
    return app.run()


def said(app):
    assert not app.exception
    return html.unescape(" ".join(element.proto.body for element in app.get("html")))


def typed(app, form="calculator", **entries):
    for entry, text in entries.items():
        app.text_input(f"{form}_{entry}").set_value(text)
    return app.run()


def click(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def test_it_opens_on_the_made_up_exam():
    app = opened()
    assert "The curves cross at about 75.1 points" in said(app)
    assert "made-up" in said(app)
    assert "made-up" not in said(typed(app, mean_t="73"))


def test_a_bad_field_leaves_no_stale_result_and_loses_no_entry():
    app = typed(opened(), mean_t="1,250", sd_c="12,5")
    assert "ambiguous" in said(app)
    assert "curves cross" not in said(app)
    assert not app.get("plotly_chart")
    assert [app.text_input(f"calculator_{key}").value for key in ("mean_t", "sd_c")] == [
        "1,250",
        "12,5",
    ]


def test_swap_keeps_the_finding_and_reset_restores_the_example():
    app = click(opened(), "Swap")
    assert app.text_input("calculator_mean_t").value == "70"
    assert "68.2 points, New method is better" in said(app)
    assert click(app, "Reset").text_input("calculator_name_t").value == "New method"


ORPINGTON = {"mean_t": "66", "sd_t": "20", "n_t": "18", "mean_c": "137", "sd_c": "48", "n_c": "18"}


def test_ones_own_numbers_keep_nothing_of_the_example():
    app = typed(opened(), **ORPINGTON)
    assert "Control is higher" in said(app)
    assert not re.search("better|method|points|Exam|set to 100", said(app).split("</style>")[1])
    assert "Treatment is better" in said(app.radio("calculator_better").set_value("lower").run())


def test_a_word_that_was_retyped_is_the_users_own():
    app = typed(typed(opened(), unit="point"), unit="points")
    assert "points, Control is higher" in said(typed(app, **ORPINGTON))


def test_a_teacher_gets_the_examples_words_back_and_keeps_them():
    app = click(typed(opened(), mean_t="73"), "Restore the example's words")
    assert "New method is better" in said(typed(app, sd_t="7"))


def test_the_switch_to_normal_curves_and_back():
    app = opened().selectbox("example").set_value("Skew could fake it: stroke care").run()
    assert "Normal curves alone would show Routine care better" in said(app)
    assert "Routine care is better" in said(click(app, "Assume normal data"))
    assert "single out no cut-off" in said(click(app, "Allow for skew"))


def test_a_version_1_link_keeps_its_claim_and_offers_the_default():
    app = opened(mean_t="30", sd_t="27", n_t="60", mean_c="23", sd_c="20", n_c="52", v="1")
    assert "Treatment is higher" in said(app)
    assert "Today's default" in said(app)
    assert "Today's default" not in said(click(app, "Allow for skew"))


def test_a_shape_that_does_not_fit_gets_a_message_at_its_field():
    app = opened(**ORPINGTON, negative="yes", shape="skewed", v="2")
    assert "needs a limit" in said(app)
    assert "is higher" in said(app.selectbox("calculator_shape").set_value("unknown").run())


def test_the_offer_that_the_outcome_can_be_negative():
    app = typed(opened(), mean_t="55", sd_t="47", mean_c="75", sd_c="64")
    assert "0 is taken as the lowest" in said(app)
    assert "0 is taken" not in said(click(app, "The outcome can be negative"))


def test_a_limit_that_the_user_types_stays():
    app = typed(opened(), mean_t="73")
    app.session_state["calculator_highest"] = "100"
    assert "highest possible value is set to 100" in said(app.run())


def test_a_bad_option_in_a_link_unfolds_its_field():
    app = opened(mean_t="1", sd_t="1", n_t="9", mean_c="2", sd_c="3", n_c="9", k="50", v="1")
    assert app.text_input("calculator_k").value == "50"
    assert "k can be at most 7" in said(app)


def test_the_derived_sd_is_shown():
    app = opened()
    app.selectbox("calculator_spread").set_value("se")
    assert "SD 7.997, from the standard error 0.73" in said(typed(app, sd_t="0.73", sd_c="1.2"))


def test_raw_values_reach_the_chart_but_not_the_link():
    app = opened().radio("mode").set_value("Raw values").run()
    app.text_area("raw pasted").set_value("drug\tplacebo\n11.125\t4\n12\t9\n16\tNA\n17\t3").run()
    assert "3 values used, 1 dropped as missing" in said(app)
    names = [
        trace.get("name") for trace in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    ]
    assert "Observed values" in names
    assert "14.03125" in str(app.query_params)
    assert "11.125" not in str(app.query_params)


@pytest.mark.parametrize("page", TITLES)
def test_every_page_renders(page):
    app = opened(page)
    assert not app.exception
    assert app.title or app.markdown or "<h1>" in said(app)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"sd_ratio": "1"}, "never cross"),
        ({"sd_ratio": "0.5", "mean_difference": "-0.5"}, "at 0 they do not exist"),
        ({"repetitions": "10001"}, "Ask for fewer"),
        ({"family": "laplace", "n_control": "30"}, "with Laplace data"),
    ],
)
def test_a_design_of_ones_own(link, words):
    assert words in said(opened("simulation", part="own", v="1", **link))


def test_a_stored_cell_reruns_live():
    text = said(click(opened("simulation"), "Rerun this cell now"))
    row = text.split("95% bootstrap interval</td>")[1].split("</tr>")[0]
    stored, rerun, _ = row.split("</td>")
    assert stored == rerun
