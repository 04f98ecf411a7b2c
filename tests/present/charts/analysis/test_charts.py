import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plotly.graph_objects import Figure
from plotly.io import to_json
from scipy import stats

from stochdom_core import Group, analyze, analyze_values
from stochdom_core.estimate.analysis import run
from stochdom_core.present.charts.analysis import curves, views
from stochdom_core.present.charts.drawing.printed import to_picture
from stochdom_core.present.charts.drawing.screen import SendOnly, to_plotly
from stochdom_core.present.charts.drawing.sizes import COLUMN
from stochdom_core.present.charts.model import Area, Axis, Bars, Chart, Line, Note, Points, Readout
from stochdom_core.present.exports import records
from stochdom_core.present.reports.analysis import analysis_report
from stochdom_core.present.reports.plain import to_text
from stochdom_core.read.typed.saved_analysis import read_saved
from tests.support import BASES, EXAM, SHAPES, any_groups, on_basis, skewed_values


def layers(chart, kind):
    return [layer for layer in chart.layers if isinstance(layer, kind)]


def every_chart(result):
    yield from (curves.curves_chart(result), curves.curves_chart(result, zoomed_out=True))
    further = (
        views.densities_chart,
        views.difference_chart,
        views.bootstrap_chart,
        views.series_chart,
    )
    yield from (view(result) for view in further if not views.why_not(result, view))


def reopened(result):
    return run(read_saved(records.to_json(result).encode()))


def test_the_chart_shows_the_results_own_numbers():
    result = analyze(*EXAM)
    chart = curves.curves_chart(result)
    for line, group in zip(layers(chart, Line), EXAM, strict=False):
        assert line.y == pytest.approx(stats.norm.sf(line.x, group.mean, group.sd))
    assert set(layers(chart, Area)[0].x) == {result.bootstrap.low, result.bootstrap.high}
    assert [mark.x[0] for mark in layers(chart, Points)] == [result.estimate]


def test_a_far_crossing_gets_an_arrow_and_does_not_squash_the_curves():
    result = analyze(Group(80, 9.9, 5000), Group(70, 10, 5000))
    chart = curves.curves_chart(result)
    assert chart.x.high < 125
    assert "right" in {mark.symbol for mark in layers(chart, Points)}
    assert curves.curves_chart(result, zoomed_out=True).x.high > result.plug_in > 1000


@pytest.mark.parametrize(("mean", "side"), [(2, "right"), (0, "left")])
def test_the_estimates_label_lies_on_its_side(mean, side):
    result = analyze(Group(mean, 0.9, 50), Group(1, 1, 50))  # the interval runs off both ends
    chart = curves.curves_chart(result)
    marks = layers(chart, Points)
    assert [mark.symbol for mark in marks] == ["left", "right"]
    label = next(note for note in layers(chart, Note) if "Âₖ" in note.text)
    assert label.x == pytest.approx(chart.x.high if side == "right" else chart.x.low, abs=0.3)


def test_the_app_sends_what_plotly_would():
    chart = curves.curves_chart(on_basis("free"))
    sent = json.loads(to_json(SendOnly(chart, 400).to_dict(), validate=False))
    assert sent["data"] == json.loads(to_plotly(chart).to_json())["data"]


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


@pytest.mark.parametrize("name", BASES)
def test_every_basis_can_be_shown_and_reopened(name):
    result = on_basis(name, cutoff=0.5, better="lower")
    again = reopened(result)
    assert records.to_json(again) == records.to_json(result)
    for each in (result, again):
        check_can_be_shown(each)
        assert all(Figure(to_plotly(chart).to_dict()).data for chart in every_chart(each))


@pytest.mark.parametrize("better", ["higher", "lower"])
@pytest.mark.parametrize("name", BASES)
def test_the_strip_names_the_curve_that_is_ahead(name, better):
    chart = curves.curves_chart(on_basis(name, better=better))
    treatment, control = layers(chart, Line)[:2]
    claimed = [bar for bar in layers(chart, Bars) if not bar.pale]
    assert claimed
    for bar in claimed:
        inside = np.linspace(bar.x[0], bar.ends[0], 12)[1:-1]
        gap = np.interp(inside, treatment.x, treatment.y) - np.interp(inside, control.x, control.y)
        assert set(gap > 0) == {(bar.colour == "treatment") == (better == "higher")}


def test_skewed_claims_get_skewed_curves():
    treatment = layers(curves.curves_chart(on_basis("skewed")), Line)[0]
    gamma = stats.gamma((55 / 47) ** 2, scale=47**2 / 55)
    assert treatment.y == pytest.approx(gamma.sf(treatment.x), abs=0.015)
    density = layers(views.densities_chart(on_basis("skewed")), Line)[0]
    assert np.interp(60, density.x, density.y) == pytest.approx(gamma.pdf(60), rel=0.05)


def test_distribution_free_claims_get_the_observed_steps_foremost():
    chart = curves.curves_chart(on_basis("free"))
    observed, _, fitted, _ = layers(chart, Line)[:4]
    values = skewed_values()[0]
    assert set(values) <= set(observed.x)
    assert observed.width > 2 * fitted.width
    (readout,) = layers(chart, Readout)
    assert f"Above 20\nTreatment: {np.mean(values > 20):.1%}" in "".join(readout.texts)


def test_an_estimate_that_is_not_to_be_relied_on_is_drawn_quietly():
    chart = curves.curves_chart(analyze(Group(52, 45, 34), Group(41, 34, 33)))
    assert layers(chart, Area) == []
    assert "95% bootstrap interval" in [line.legend for line in layers(chart, Line)]
    assert "diamond-open" in [mark.symbol for mark in layers(chart, Points)]


def test_the_legend_repeats_no_direct_label():
    traces = to_plotly(curves.curves_chart(analyze(*EXAM))).data
    assert [trace.name for trace in traces if trace.showlegend] == ["95% bootstrap interval"]


@pytest.mark.parametrize("name", ["normal", "both", "free"])
def test_the_differences_band_is_the_interval_at_a_chosen_cutoff(name):
    (band,) = layers(views.difference_chart(on_basis(name)), Area)
    middle = len(band.x) // 8 * 2  # where a step starts
    chosen = on_basis(name, cutoff=band.x[middle]).at_cutoff
    drawn = band.y[middle] / 100, band.y[-1 - middle] / 100
    assert drawn == pytest.approx(chosen.gap_interval, abs=0.004)
    assert "one cut-off chosen in advance" in band.legend


@settings(max_examples=30)
@given(any_groups, any_groups)
def test_any_valid_input_can_be_shown(treatment, control):
    check_can_be_shown(analyze(treatment, control, n_resamples=200, cutoff=1))


logs = st.builds(
    Group,
    st.floats(-115, 115),
    st.one_of(st.floats(1e-50, 20), st.sampled_from([1, 1.0001])),
    st.one_of(st.integers(2, 10**9), st.integers(2, 50)),
)


@settings(max_examples=20)
@given(logs, logs)
def test_any_valid_logs_can_be_shown(treatment, control):
    check_can_be_shown(analyze(treatment, control, n_resamples=200, log_scale=True, cutoff=1))


@settings(max_examples=15)
@given(any_groups, any_groups)
def test_any_valid_input_can_be_printed(treatment, control):
    chart = curves.curves_chart(analyze(treatment, control, n_resamples=200))
    assert b"</svg>" in to_picture(chart, COLUMN, "svg")
