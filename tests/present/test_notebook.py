from stochdom_core import Group, analyze
from stochdom_core.estimate.displayed import Displayed


def test_an_analysis_shows_its_answer_with_names_escaped():
    result = analyze(Group(72, 8, 120), Group(70, 13, 120), treatment_name="<b>A</b> & B")
    shown = Displayed._repr_html_(result)
    assert "about 75.1" in shown
    assert "<table>" in shown
    assert "&lt;b&gt;A&lt;/b&gt; &amp; B" in shown
    assert "<b>" not in shown
