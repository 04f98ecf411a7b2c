import re

import pytest
from plotly.graph_objects import Figure
from scipy import stats

from stochdom_core.present.charts.printed import to_picture
from stochdom_core.present.charts.screen import to_plotly
from stochdom_core.present.charts.sizes import SLIDE
from stochdom_core.present.lessons import LESSONS


def drawn(number, seed=0, **chosen):
    lesson = LESSONS[number - 1]
    return lesson.draw({control.key: control.start for control in lesson.controls} | chosen, seed)


@pytest.mark.parametrize("number", range(1, 7))
def test_every_control_moves_the_sentence(number):
    assert to_picture(drawn(number), SLIDE, "svg")
    for control in LESSONS[number - 1].controls:
        assert control.start in control.options
        charts = [drawn(number, **{control.key: control.options[end]}) for end in (0, -1)]
        assert charts[0].description != charts[1].description
        assert all(Figure(to_plotly(chart).to_dict()).data for chart in charts)


def test_the_lead_changes_hands_with_the_cutoff():
    assert "New method has the larger" in drawn(1, pass_mark="75").description
    assert "Usual method has the larger" in drawn(1, pass_mark="76").description
    assert "15.9% of Treatment and 2.3% of Control" in drawn(2).description
    assert "the same" in drawn(2, cutoff="1").description


def test_the_crossing_returns_from_the_other_side_and_ignores_the_family():
    assert "A = 25.00" in drawn(3, ratio="0.98").description
    assert "never cross" in drawn(3, ratio="1").description
    assert "A = −25.00" in drawn(3, ratio="1.02").description
    laplace = stats.laplace.sf(1.25, scale=0.5**0.5)
    assert f"A = 1.25. With Laplace data, {laplace:.1%}" in drawn(3, family="Laplace").description


def test_the_bootstrap_misses_when_the_sds_are_close_and_the_set_does_not():
    def hits(ratio):
        return map(int, re.findall(r" in (\d+)", drawn(5, close=ratio).description))

    assert min(hits("0.5")) >= 88
    bootstrap, confidence_set = hits("0.9")
    assert bootstrap < 50 < 88 <= confidence_set


def test_the_seed_decides_the_picture():
    assert drawn(4, seed=1).description == drawn(4, seed=1).description != drawn(4).description
