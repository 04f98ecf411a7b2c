"""Further views of one analysis."""

import math
from dataclasses import replace

import numpy as np

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.paper import lemma, series
from stochdom_core.estimate.paper.bootstrap import bootstrap_draws
from stochdom_core.estimate.reading import Reading
from stochdom_core.groups import ARMS
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.curves import cutoffs, marked_positions, outcome_axis
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line, Points
from stochdom_core.present.words import sentences


def _estimate_line(result: Analysis, x: Axis, y: Axis) -> list[Layer]:
    shown = [at for at in marked_positions(result)[:1] if x.low <= at <= x.high]
    legend = ", ".join([sentences.ESTIMATE, *sentences.doubts(result)])
    return [model.upright(at, y, "estimate", legend) for at in shown]


def densities_chart(result: Analysis) -> Chart:
    request = result.request
    title = axes.outcome_title(request.labels, request.options.log_scale)
    x = replace(outcome_axis(result), title=title)
    grid = cutoffs(result, x)
    lines = [
        Line(
            grid,
            Reading.of(request.group(arm)).density(grid),
            arm,
            dash=model.DASHES[arm],
            legend=request.labels.name(arm),
        )
        for arm in ARMS
    ]
    y = Axis("How common (density)", 0, 1.08 * max(max(line.y) for line in lines), ticks=())
    description = (
        "The fitted normal densities. The survival curves cross where the areas to the right are "
        "equal, which is not where the densities cross."
    )
    return Chart(x, y, [*lines, *_estimate_line(result, x, y)], description)


def difference_chart(result: Analysis) -> Chart:
    request, labels, x = result.request, result.request.labels, outcome_axis(result)
    grid = cutoffs(result, x)
    gap = Reading.of(request.treatment).share_above(grid) - Reading.of(request.control).share_above(
        grid
    )
    low, high = axes.padded([gap.min(), gap.max(), -0.01, 0.01], 0.1)
    y = Axis("Difference in share (percentage points)", 100 * low, 100 * high, grid=True)
    layers: list[Layer] = [model.level_line(0, x), Line(grid, 100 * gap, "grey")]
    for higher, part in zip(ARMS, (np.maximum(gap, 0), np.minimum(gap, 0)), strict=True):
        if part.any():
            arm = sentences.favoured(higher, labels)
            legend = f"{labels.name(arm)} has the larger fitted share {sentences.side(labels)}"
            layers.append(model.under(grid, 100 * part, arm, legend))
    description = (
        f"The share above each cut-off for {labels.treatment_name}, minus that for "
        f"{labels.control_name}. It comes from the fitted curves and shows no uncertainty."
    )
    return Chart(x, y, [*layers, *_estimate_line(result, x, y)], description)


def bootstrap_chart(result: Analysis) -> Chart:
    """For unequal SDs."""
    request = result.request
    draws, _ = bootstrap_draws(*footing(request).drawn.pair, request.options)
    estimate, low, high, _ = marked_positions(result)
    x = outcome_axis(result, [estimate, low, high, *np.quantile(draws, [0.002, 0.998])])
    edges, heights = model.histogram(draws, x, 90)
    y = axes.percent_axis("Share of resamples", 0, 1.08 * max(heights.max(), 0.01))
    layers = [
        model.band(low, high, (0, y.high), f"{sentences.level_of(result)} bootstrap interval"),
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
    """For unequal SDs."""
    request, options = result.request, result.request.options
    k = result.k or 0
    last = max(k, series.allowed_k(lemma.by_spread(*footing(request).drawn.pair)[1].df, None))
    values = series.estimates_by_k(*footing(request).drawn.pair, last)
    plug_in = marked_positions(result)[-1]
    low, high = axes.padded([values.min(), values.max(), plug_in], 0.08)
    ticks = axes.log_ticks(low, high) if options.log_scale else None
    y = Axis(f"Âₖ: {axes.outcome_title(request.labels, options.log_scale)}", low, high, ticks, True)
    steps = [(math.log1p(j), str(j)) for j in (0, 1, 2, 5, 10, 20, 50, 100, 500, 5000) if j <= last]
    x = Axis("k, the last term of the series", *axes.padded([0, math.log1p(last)]), steps)
    layers: list[Layer] = [
        replace(model.level_line(plug_in, x), legend=sentences.PLUG_IN, width=1.5),
        Line(np.log1p(np.arange(last + 1.0)), values, "estimate"),
        Points([math.log1p(k)], [values[k]], "estimate", symbol="diamond", legend=f"k = {k:,}"),
    ]
    description = (
        "Âₖ as the series takes in more terms. It starts at the mean of the group with the smaller "
        "SD, and moves in the direction of the fitted curves' crossing."
    )
    return Chart(x, y, layers, description)
