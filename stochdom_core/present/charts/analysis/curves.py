"""The main chart: both survival curves, the crossing above them, and the strip under them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stochdom_core.estimate.curve_values import shares_at
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.working_scale import to_outcome, to_working
from stochdom_core.groups import ARMS
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.analysis import shares
from stochdom_core.present.charts.analysis.crossing_marks import crossing_marks
from stochdom_core.present.charts.analysis.outcome_axis import (
    marked_positions,
    outcome_axis,
    round_positions,
)
from stochdom_core.present.charts.analysis.strip import segments
from stochdom_core.present.charts.model import Axis, Bars, Chart, Line, Readout
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis import sentences
from stochdom_core.present.words.analysis.estimate import stands_out
from stochdom_core.present.words.terms import named
from stochdom_core.present.words.widths import wrapped

_STRIP_Y, _STRIP_THICKNESS = -0.1, 0.125
_THINNEST = 0.008  # of the axis, so that a claim at a single cut-off shows


def _readout(result: Analysis, x: Axis) -> Readout:
    request = result.request
    positions, treatment, control = shares_at(result, round_positions(result, x))
    first, second = (wrapped(named(arm, request.labels), 40) for arm in ARMS)
    texts = [
        f"Above {to_outcome(at, request.options):.12g}\n{first}: {t:.1%}\n{second}: {c:.1%}"
        for at, t, c in np.column_stack([positions, treatment, control]).tolist()
    ]
    return Readout(positions, np.maximum(treatment, control), texts)


def own_cutoff(result: Analysis, x: Axis, y: tuple[float, float]) -> Iterator[Line]:
    options = result.request.options
    if options.cutoff is not None and x.low <= to_working(options.cutoff, options) <= x.high:
        legend = f"Chosen cut-off, {formats.exact(options.cutoff)}"
        line = model.upright(to_working(options.cutoff, options), y, "grey", legend)
        yield replace(line, dash="dashdot")


def _strip(result: Analysis, x: Axis) -> Iterator[Bars]:
    options = result.request.options
    for part in sorted(segments(result), key=lambda part: part.colour != "grey"):
        low, high = to_working(part.low, options), to_working(part.high, options)
        pale = part.colour == "grey"
        yield Bars(
            [low],
            [_STRIP_Y],
            part.colour,
            ends=[high if pale else max(high, low + _THINNEST * x.span)],
            thickness=_STRIP_THICKNESS,
            pale=pale,
            legend=part.text,
            inside=True,
        )


def curves_chart(result: Analysis, zoomed_out: bool = False) -> Chart:
    labels, marked = result.request.labels, marked_positions(result)
    x = outcome_axis(result, marked if zoomed_out else ())
    foremost, behind = shares.curves(result, x)
    chosen = list(own_cutoff(result, x, (0, 1)))
    uprights = [line.x[0] for line in chosen] + (marked[:1] if stands_out(result) else [])
    names = shares.names(result, foremost, x, uprights)
    if not names:  # no room beside the curves
        pairs = zip(foremost, ARMS, strict=False)
        foremost = [replace(line, legend=line.legend or labels.name(arm)) for line, arm in pairs]
    layers = [
        *foremost,
        *behind,
        *crossing_marks(result, x, names, zoomed_out),
        *names,
        *chosen,
        *_strip(result, x),
        _readout(result, x),
    ]
    better = f"\n({labels.better} curve is better)" if labels.better else ""
    y = axes.share_axis(f"Share above the cut-off{better}", -0.18, 1.19 if marked else 1.04)
    return Chart(x, y, layers, f"Both groups' survival curves. {sentences.results_text(result)}")
