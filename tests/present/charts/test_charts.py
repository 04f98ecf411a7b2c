import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plotly.graph_objects import Figure
from scipy import stats

from stochdom_core import Group, analyze, analyze_values
from stochdom_core.present.charts import curves, views
from stochdom_core.present.charts.model import Area, Axis, Chart, Line, Points
from stochdom_core.present.charts.printed import to_picture
from stochdom_core.present.charts.screen import to_plotly
from stochdom_core.present.charts.sizes import COLUMN
from stochdom_core.present.exports import records
from stochdom_core.present.reports.analysis import analysis_report
from stochdom_core.present.reports.plain import to_text
from tests.support import EXAM, SHAPES, any_groups


def layers(chart, kind):
    return [layer for layer in chart.layers if isinstance(layer, kind)]


def every_chart(result):
    yield from (curves.curves_chart(result), curves.curves_chart(result, zoomed_out=True))
    yield from (views.densities_chart(result), views.difference_chart(result))
    if result.bootstrap:
        yield from (views.bootstrap_chart(result), views.series_chart(result))


def test_the_chart_shows_the_results_own_numbers():
    result = analyze(*EXAM)
    chart = curves.curves_chart(result)
    for line, group in zip(layers(chart, Line), EXAM, strict=False):
        assert line.y == pytest.approx(stats.norm.sf(line.x, group.mean, group.sd))
    assert set(layers(chart, Area)[0].x) == {result.bootstrap.low, result.bootstrap.high}
    assert [mark.x[0] for mark in layers(chart, Points)] == pytest.approx([result.estimate, 75.2])


def test_a_far_crossing_gets_an_arrow_and_does_not_squash_the_curves():
    result = analyze(Group(80, 9.9, 5000), Group(70, 10, 5000))
    chart = curves.curves_chart(result)
    assert chart.x.high < 125
    assert "right" in {mark.symbol for mark in layers(chart, Points)}
    assert curves.curves_chart(result, zoomed_out=True).x.high > result.plug_in > 1000


@pytest.mark.parametrize(("mean", "side"), [(2, "right"), (0, "left")])
def test_the_estimates_arrow_points_its_way(mean, side):
    result = analyze(Group(mean, 0.9, 50), Group(1, 1, 50))  # the interval runs off both ends
    marks = layers(curves.curves_chart(result), Points)
    assert [mark.symbol for mark in marks if "Âₖ" in mark.legend] == [side]


def test_an_empty_layer_does_not_take_the_legends_entry():
    axis = Axis("", 0, 1)
    lines = [Line(x, x, "grey", legend="Miss") for x in ([], [0, 1])]
    traces = to_plotly(Chart(axis, axis, lines, "")).data
    assert [list(trace.x) for trace in traces if trace.showlegend] == [[0, 1]]


def test_observed_curves_step_through_the_values():
    chart = curves.curves_chart(analyze_values([1, 2, 2, 7], [3, 4, 6]))
    steps = layers(chart, Line)[2]
    assert list(steps.x) == [1, 1, 2, 2, 7, 7]
    assert list(steps.y) == [1, 0.75, 0.75, 0.25, 0.25, 0]


@pytest.mark.parametrize("shape", SHAPES)
def test_plotly_accepts_every_chart(shape):
    for chart in every_chart(analyze(*SHAPES[shape], cutoff=12)):
        assert Figure(to_plotly(chart).to_dict()).data


def check_can_be_shown(result):
    assert not re.search(r"\b(nan|inf|None|NaN|Infinity)\b", to_text(analysis_report(result)))
    assert json.loads(records.to_json(result))["verdict"] == result.verdict
    for chart in every_chart(result):
        for axis in (chart.x, chart.y):
            assert -np.inf < axis.low < axis.high < np.inf
        assert to_plotly(chart).to_json()


@settings(max_examples=300)
@given(any_groups, any_groups)
def test_any_valid_input_can_be_shown(treatment, control):
    check_can_be_shown(analyze(treatment, control, n_resamples=200, cutoff=1))


logs = st.builds(
    Group,
    st.floats(-115, 115),
    st.one_of(st.floats(1e-50, 20), st.sampled_from([1, 1.0001])),
    st.one_of(st.integers(2, 10**9), st.integers(2, 50)),
)


@settings(max_examples=200)
@given(logs, logs)
def test_any_valid_logs_can_be_shown(treatment, control):
    check_can_be_shown(analyze(treatment, control, n_resamples=200, log_scale=True, cutoff=1))


@settings(max_examples=15)
@given(any_groups, any_groups)
def test_any_valid_input_can_be_printed(treatment, control):
    chart = curves.curves_chart(analyze(treatment, control, n_resamples=200))
    assert b"</svg>" in to_picture(chart, COLUMN, "svg")
