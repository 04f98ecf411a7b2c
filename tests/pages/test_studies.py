import json

from tests.pages.test_app import click, opened, said
from tests.read.samples import CLEAN, HEADER
from tests.reviews import SHEET


def pasted(table):
    app = opened("studies").radio("way").set_value("Paste").run()
    return app.text_area("studies pasted").set_value(table).run()


def menu(app, label):
    return next(each for each in app.selectbox if each.label == label)


def swapped(app):
    return next(each for each in app.toggle if each.label.startswith("Swap")).set_value(True).run()


def viewing(app, view):
    app.session_state["review view"] = view
    return json.dumps(json.loads(app.run().get("plotly_chart")[0].proto.spec), ensure_ascii=False)


def test_the_examples_leave_none_of_their_words_behind():
    app = opened("studies")
    assert "Pooled over 9 studies, no percentile is singled out" in said(app)
    assert "Specialist care minus Routine care" in said(app)
    app.selectbox("studies example").set_value("A pooled crossing (made up)").run()
    assert "New method is better from the 5th" in said(app)
    app.radio("way").set_value("Paste").run().text_area("studies pasted").set_value(CLEAN).run()
    shown = said(app) + viewing(app, "Pooled gap") + app.dataframe[0].value.to_csv()
    assert [
        x for x in ("method is", "Specialist", "Exam", "points,", "better", "favour") if x in shown
    ] == []


def test_an_examples_names_follow_a_swap():
    app = swapped(opened("studies"))
    assert "Routine care minus Specialist care" in said(app)
    assert "(Specialist care better: 5)" in said(app)


def test_a_filter_lets_go_of_values_that_the_next_table_lacks():
    app = pasted(SHEET)
    menu(app, "Keep rows by").set_value("outcome").run().multiselect[0].set_value(["sleep"]).run()
    app.text_area("studies pasted").set_value(SHEET.replace("sleep", "itch")).run()
    assert "Pooled over 5 studies, " in said(app)


def test_each_row_keeps_its_place_and_follows_the_direction():
    app = pasted(CLEAN + "Lost,1,NA,3,4,5,6")
    assert "Of 2 studies" in said(app)
    assert "1 row could not be pooled, from “Lost”" in said(app)
    assert list(app.dataframe[0].value["Finding"])[-1] == "Not analysed"
    assert "Treatment higher: 2" in said(app)
    assert "Control better: 2" in said(app.radio("studies_better").set_value("lower").run())
    assert "Treatment better: 2" in said(swapped(app))


def test_mixed_outcomes_are_pointed_to_then_parted_or_filtered():
    app = pasted(SHEET)
    assert "The rows differ in “outcome”" in said(app)
    assert "5 rows in which lower is better were turned" in said(app)
    click(app, "Pool each outcome apart")
    assert "“Faro” is the only one" in said(app)
    assert "4 studies where “outcome” is “pain”, Treatment is better at every" in said(app)
    assert ("Delft" in (strips := viewing(app, "Strips")), "Faro" in strips) == (True, False)
    menu(app, "Pool apart by").set_value(None).run()
    menu(app, "Keep rows by").set_value("outcome").run().multiselect[0].set_value(["sleep"]).run()
    assert "3 studies where “outcome” is “sleep”, no percentile" in said(app)
    assert "Essen" not in viewing(app, "Forest plot")
    assert list(app.dataframe[0].value["outcome"]) == ["sleep"] * 4


def test_a_direction_for_some_rows_is_asked_for():
    app = pasted(SHEET.replace(",higher", ","))
    assert "Say whether higher or lower is better" in said(app)
    assert "Pooled over" in said(app.radio("studies_better").set_value("higher").run())


def test_a_claim_that_skew_removes_can_be_had_back():
    app = pasted(HEADER + "".join(f"\nS{i},15,15,300,10,10,300" for i in range(6)))
    assert "Normal curves alone would show that Control is higher from the 5th" in said(app)
    assert "the curves cross" in said(click(app, "Assume normal data"))
    assert "the curves cross" not in said(click(app, "Allow for skew"))


def test_a_rows_claim_that_skew_removes_can_be_had_back():
    app = opened("studies")
    uppsala = app.dataframe[0].value.iloc[-1]
    assert (uppsala["Finding"], uppsala["Rests on"]) == ("Cannot tell", "normal and skewed curves")
    assert "Normal curves alone would show Routine care better" in uppsala["Details"]
    uppsala = click(app, "Assume normal data in every row").dataframe[0].value.iloc[-1]
    assert (uppsala["Finding"], uppsala["Rests on"]) == ("Routine care better", "normal curves")


def test_one_study_gets_a_plain_message_and_its_own_strip():
    app = pasted(f"{HEADER}\nAlone,72,8,120,70,13,120")
    assert "Pooling takes two studies or more" in said(app)
    assert "Of 1 study, 1 shows a crossing" in said(app)
