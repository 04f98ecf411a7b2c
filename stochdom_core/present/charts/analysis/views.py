"""Further views of one analysis."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stochdom_core.estimate.claims.basis import Fit, footing
from stochdom_core.estimate.curve_values import gap_intervals, shares_at
from stochdom_core.estimate.paper import lemma, series
from stochdom_core.estimate.paper.bootstrap import bootstrap_draws
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.analysis.curves import own_cutoff
from stochdom_core.present.charts.analysis.outcome_axis import (
    curve_positions,
    marked_positions,
    outcome_axis,
)
from stochdom_core.present.charts.model import Area, Axis, Chart, Layer, Line, Points
from stochdom_core.present.words.analysis.estimate import doubts, why_none
from stochdom_core.present.words.terms import ESTIMATE, PLUG_IN, level_of, named

_MOST_STEPS = 120
_BINS = 30


def _estimate_line(result: Analysis, x: Axis, y: Axis) -> list[Layer]:
    shown = [at for at in marked_positions(result)[:1] if x.low <= at <= x.high]
    legend = ", ".join([ESTIMATE, *doubts(result)])
    return [model.upright(at, y, "estimate", legend) for at in shown]


def _on_axis(fit: Fit, working: Floats) -> Floats:
    return np.array(list(map(fit.outcome, working.tolist()))) if fit.limit else working


def _densities(result: Analysis, x: Axis) -> list[tuple[Floats, Floats]]:
    if result.raw_values and result.basis == "distribution_free":
        outlines = (model.histogram(values, x, _BINS) for values in result.raw_values)
        return [(edges, heights * _BINS / x.span) for edges, heights in outlines]
    fit, positions = footing(result.request).drawn, curve_positions(result, x)
    if fit.limit is None:
        return [(positions, each.density(positions)) for each in fit.pair]
    # By the chain rule the density is divided by 3w², so it has a pole at the limit.
    positions = positions[np.abs(positions - fit.limit.value) > 0.004 * x.span]
    roots = fit.working(positions)
    return [(positions, each.density(roots) / (3 * roots**2)) for each in fit.pair]


def densities_chart(result: Analysis) -> Chart:
    request = result.request
    title = axes.outcome_title(request.labels, request.options.log_scale)
    x = replace(outcome_axis(result), title=title)
    lines = [
        Line(xs, ys, arm, dash=model.DASHES[arm], legend=request.labels.name(arm))
        for (xs, ys), arm in zip(_densities(result, x), ARMS, strict=True)
    ]
    tallest = max(np.max(line.y, initial=1e-300) for line in lines)
    y = Axis("How common (density)", 0, 1.08 * tallest, ticks=())
    shown = f"The fitted {'skewed' if result.basis == 'skewed' else 'normal'} densities"
    if result.raw_values and result.basis == "distribution_free":
        shown = "Histograms of the values"
    description = (
        f"{shown}. The survival curves cross where the areas to the right are equal, which is not "
        "where the densities cross."
    )
    return Chart(x, y, [*lines, *_estimate_line(result, x, y)], description)


def _gap_positions(result: Analysis, x: Axis) -> Floats:
    if result.raw_values and result.basis == "distribution_free":
        values = np.sort(np.concatenate(result.raw_values))
        return np.unique(values[np.linspace(0, len(values) - 1, _MOST_STEPS).round().astype(int)])
    positions = curve_positions(result, x)
    return np.unique(np.r_[positions[::2], positions[-1]])


def difference_chart(result: Analysis) -> Chart:
    labels, x = result.request.labels, outcome_axis(result)
    at, treatment, control = shares_at(result, _gap_positions(result, x))
    gap, ends = 100 * (treatment - control), 100 * np.reshape(gap_intervals(result, at), (-1, 2))
    extent = axes.padded([*gap, *ends.ravel(), -1, 1], 0.08)
    y = Axis("Gap (percentage points)", *extent, grid=True)
    legend = f"{level_of(result)} interval, for one cut-off chosen in advance"
    name = f"{named('treatment', labels)} minus {named('control', labels)}"
    layers: list[Layer] = [model.level_line(0, x)]
    if result.basis == "distribution_free" and not result.raw_values:  # only the saved cut-offs
        gaps = np.column_stack([ends, np.full(len(at), np.nan)]).ravel()
        layers.append(Points(at, gap, "set", legend=name))
        layers.append(Line(np.repeat(at, 3), gaps, "set", width=1.2, legend=legend))
    else:
        if result.basis == "distribution_free":  # each holds up to the next value
            at, gap = np.repeat(at, 2)[1:], np.repeat(gap, 2)[:-1]
            ends = np.repeat(ends, 2, axis=0)[:-1]
        layers.append(Line(at, gap, "set", legend=name))
        if len(ends):
            outline = np.r_[at, at[::-1]], np.r_[ends[:, 0], ends[::-1, 1]]
            layers.append(Area(*outline, "set", legend=legend))
    description = (
        f"The share above each cut-off: {name}. An interval holds for one cut-off chosen in "
        "advance, so it can exclude 0 where the answer, which looks at them all, claims nothing."
    )
    return Chart(x, y, [*layers, *own_cutoff(result, x, extent)], description)


def bootstrap_chart(result: Analysis) -> Chart:
    """For a result with an estimate."""
    request = result.request
    fit = footing(request).drawn
    draws = _on_axis(fit, bootstrap_draws(*fit.pair, request.options)[0])
    estimate, low, high, _ = marked_positions(result)
    x = outcome_axis(result, [estimate, low, high, *np.quantile(draws, [0.002, 0.998])])
    edges, heights = model.histogram(draws, x, 90)
    y = axes.percent_axis("Share of resamples", 0, 1.08 * max(heights.max(), 0.01))
    layers = [
        model.band(low, high, (0, y.high), f"{level_of(result)} bootstrap interval"),
        model.under(edges, heights, "grey"),
        Line(edges, heights, "grey", width=1.2),
        *_estimate_line(result, x, y),
    ]
    description = (
        f"Âₖ in {request.options.n_resamples:,} studies resampled from the fitted curves. Two "
        "humps would mean that the SDs change order from one resample to another."
    )
    return Chart(x, y, layers, description)


def series_chart(result: Analysis) -> Chart:
    """For a result with an estimate."""
    request, options = result.request, result.request.options
    k, fit = result.k or 0, footing(request).drawn
    last = max(k, series.allowed_k(lemma.by_spread(*fit.pair)[1].df, None))
    values = _on_axis(fit, series.estimates_by_k(*fit.pair, last))
    plug_in = marked_positions(result)[-1]
    low, high = axes.padded([values.min(), values.max(), plug_in], 0.08)
    ticks = axes.log_ticks(low, high) if options.log_scale else None
    y = Axis(f"Âₖ: {axes.outcome_title(request.labels, options.log_scale)}", low, high, ticks, True)
    steps = [(math.log1p(j), str(j)) for j in (0, 1, 2, 5, 10, 20, 50, 100, 500, 5000) if j <= last]
    x = Axis("k, the last term of the series", *axes.padded([0, math.log1p(last)]), steps)
    layers: list[Layer] = [
        replace(model.level_line(plug_in, x), legend=PLUG_IN, width=1.5),
        Line(np.log1p(np.arange(last + 1.0)), values, "estimate"),
        Points([math.log1p(k)], [values[k]], "estimate", symbol="diamond", legend=f"k = {k:,}"),
    ]
    description = (
        "Âₖ as the series takes in more terms. It starts at the middle of the group with the "
        "smaller spread, and moves in the direction of the fitted curves' crossing."
    )
    return Chart(x, y, layers, description)


def why_not(result: Analysis, view: Callable[[Analysis], Chart]) -> str:
    """Empty if the view can be drawn."""
    if result.estimate is None and view in (bootstrap_chart, series_chart):
        return f"There is no estimate to draw, because {why_none(result)}."
    if view is densities_chart and result.basis == "distribution_free" and not result.raw_values:
        return "This view needs the raw values, which a saved analysis does not hold."
    return ""
