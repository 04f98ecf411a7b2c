import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plotly.graph_objects import Figure

from stochdom_core import pool
from stochdom_core.present.charts import model
from stochdom_core.present.charts.drawing.screen import to_plotly
from stochdom_core.present.charts.review.forest import forest_pages, pooled_forest
from stochdom_core.present.charts.review.pooled_gap import gap_chart
from stochdom_core.present.exports.pooling import to_json
from tests.reviews import CROSSING, STROKE, alike
from tests.support import any_groups


def layers(chart, kind):
    return [layer for layer in chart.layers if isinstance(layer, kind)]


def test_the_strip_says_what_the_answer_says():
    bars = layers(gap_chart(pool(CROSSING, better="lower")), model.Bars)
    assert [(bar.x[0], bar.ends[0], bar.legend) for bar in bars] == [
        (4.5, 45.5, "Control better"),
        (45.5, 76.5, "Cannot tell"),
        (76.5, 95.5, "Treatment better"),
    ]


def test_the_forest_plot_at_the_median_is_the_usual_one():
    chart = pooled_forest(pool(STROKE, "md"), 50, slice(None))
    (diamond,) = layers(chart, model.Area)
    assert diamond.x[:3] == pytest.approx([-36.31875, -15.10603, 6.106694])
    assert layers(chart, model.Note)[1].text.startswith("−20.0 (−32.5 to −7.5)")
    Figure(to_plotly(chart).to_dict())


def test_every_study_is_on_one_page():
    pooled = pool(alike((56, 10, 80), (50, 10, 80), 100))
    charts = [pooled_forest(pooled, None, page) for page in forest_pages(pooled)]
    names = [name for chart in charts for _, name in chart.y.ticks if name.startswith("S")]
    assert (len(charts), names) == (3, pooled.names)


@settings(max_examples=25)
@given(st.lists(st.tuples(any_groups, any_groups), min_size=2, max_size=3), st.booleans())
def test_any_review_can_be_drawn_and_written(pairs, raw):
    pooled = pool([(i, *pair) for i, pair in enumerate(pairs)], "md" if raw else "smd")
    forests = (pooled_forest(pooled, at, slice(None)) for at in (5, None))
    for chart in (gap_chart(pooled), *forests):
        assert chart.x.low < chart.x.high
        assert chart.y.low < chart.y.high
        assert not {"nan", "inf", "NaN", "Infinity"} & set(model.all_text(chart).split())
    assert "Infinity" not in to_json(pooled)
