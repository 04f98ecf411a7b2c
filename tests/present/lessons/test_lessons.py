import re

import numpy as np
import pytest
from scipy import optimize, stats

from stochdom_core.present.charts.drawing.printed import to_picture
from stochdom_core.present.charts.drawing.sizes import SLIDE
from stochdom_core.present.charts.model import Line
from stochdom_core.present.lessons import LESSONS
from stochdom_core.present.lessons.markup import to_markup


def drawn(number, seed=0, **chosen):
    lesson = LESSONS[str(number)]
    return lesson.draw({control.key: control.start for control in lesson.controls} | chosen, seed)


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_every_control_moves_the_sentence(number):
    assert to_picture(drawn(number), SLIDE, "svg")
    for control in LESSONS[str(number)].controls:
        assert control.start in control.options
        charts = [drawn(number, **{control.key: control.options[end]}) for end in (0, -1)]
        assert charts[0].description != charts[1].description
        assert to_markup(charts[0]) != to_markup(charts[1])


def test_the_lead_changes_hands_with_the_cutoff():
    assert "new method has the larger" in drawn(1, pass_mark="75").description
    assert "usual method has the larger" in drawn(1, pass_mark="76").description
    assert "15.9% with the treatment, and 2.3% with the control" in drawn(2).description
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


@pytest.mark.parametrize(
    ("number", "chosen"),
    [*((number, {}) for number in range(1, len(LESSONS) + 1)), (6, {"pairing": "reversed"})],
)
def test_a_lesson_is_random_exactly_where_the_seed_changes_it(number, chosen):
    lesson = LESSONS[str(number)]
    first, again, other = (to_markup(drawn(number, seed, **chosen)) for seed in (1, 1, 0))
    assert first == again
    start = {control.key: control.start for control in lesson.controls}
    assert lesson.is_random(start | chosen) == (first != other)


@pytest.mark.parametrize(("d", "ratio"), [(0.5, 0.5), (0.5, 2), (0.2, 0.7), (0.8, 2.5)])
def test_d_stays_put_while_the_ratio_moves_the_crossing(d, ratio):
    chart = drawn(7, d=str(d), d_ratio=str(ratio))
    legends = " ".join(layer.legend for layer in chart.layers if isinstance(layer, Line))
    mean_t, sd_t, mean_c, sd_c = map(float, re.findall(r"\d[\d.]*", legends))
    assert (mean_t - mean_c) / ((sd_t**2 + sd_c**2) / 2) ** 0.5 == pytest.approx(d, rel=0.01)
    assert sd_t / sd_c == pytest.approx(ratio, rel=0.02)

    def gap(score):
        return stats.norm.sf(score, mean_t, sd_t) - stats.norm.sf(score, mean_c, sd_c)

    crossing = float(re.search(r"cross at (\d+\.\d)", chart.description)[1])
    control_leads = 0.5 if "control's is higher above" in chart.description else -0.5
    assert gap(crossing + control_leads) < 0 < gap(crossing - control_leads)


@pytest.mark.parametrize(("share", "gain"), [(20, 30), (30, 20), (5, 10), (95, 30)])
def test_responders_never_fall_behind_but_their_normal_fit_does(share, gain):
    chart = drawn(9, respond=str(share), gain=str(gain))
    curves = {each.legend: each for each in chart.layers if isinstance(each, Line)}
    control, true, fitted = (
        np.subtract(curves[name].y, chart.y.ticks[-2][0])
        for name in ("Control", "Treatment, in truth", "Its normal fit")
    )
    parts = [stats.Normal(mu=50, sigma=10), stats.Normal(mu=50 + gain, sigma=10)]
    people, scores = (
        stats.Mixture(parts, weights=[1 - share / 100, share / 100]),
        curves["Control"].x,
    )
    fit = stats.norm(people.mean(), people.standard_deviation())
    assert true == pytest.approx(people.ccdf(scores))
    assert fitted == pytest.approx(fit.sf(scores))
    assert all(true >= control - 1e-12)
    crossing = optimize.brentq(lambda a: fit.logcdf(a) - stats.norm.logcdf(a, 50, 10), -300, 50)
    assert f"cross at {crossing:.0f},".replace("-", "−") in chart.description


def test_the_losers_are_the_boldest_lines():
    gains, losses = [each for each in drawn(6).layers if isinstance(each, Line)][-2:]
    usual, new, _ = np.reshape(losses.x, (-1, 3)).T
    assert all(new < usual)
    assert f"and {len(new)} if the ranks are shuffled" in drawn(6).description
    assert losses.width > 3 * gains.width


def test_skew_fools_normal_curves_and_a_long_tail_fools_them_all():
    def false_claims(population):
        sentence = drawn(8, population=population, sample="100").description
        return [float(rate) for rate in re.findall(r"(\d+\.\d)%", sentence)]

    # The bounds allow about three standard errors of 200 studies.
    assert max(false_claims("normal")) < 10
    normal, unknown, skewed = false_claims("exponential")
    assert max(unknown, skewed) < 11 < 17 < normal
    assert min(false_claims("lognormal")) > 9
