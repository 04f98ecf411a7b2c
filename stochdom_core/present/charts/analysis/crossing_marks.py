"""Âₖ and its bootstrap interval on the main chart: shaded if they can be relied on, else quiet."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stochdom_core.estimate.result import Analysis
from stochdom_core.present.charts import model
from stochdom_core.present.charts.analysis.outcome_axis import marked_positions
from stochdom_core.present.charts.analysis.shares import CHARACTER
from stochdom_core.present.charts.model import Axis, Layer, Line, Note, Points
from stochdom_core.present.words.analysis import estimate as words
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import ESTIMATE, PLUG_IN, level_of
from stochdom_core.present.words.widths import text_width

MARK_Y = 1.06
_INSET = 0.012  # of the axis


def _line_through(at: float, names: list[Note], x: Axis) -> Line:
    """Âₖ's upright line, with a gap where it would run through a curve's name."""
    heights = [0, MARK_Y]
    for name in names:
        across = (at - name.x) / x.span * (1 if name.side == "right" else -1)
        if 0 < across < (text_width(name.text) + 2) * CHARACTER:
            tall = 0.04 + 0.08 * len(name.text.splitlines())
            start = name.y if name.rise == "up" else name.y - tall
            heights = [0, max(start, 0), np.nan, min(start + tall, MARK_Y), MARK_Y]
    return Line([at] * len(heights), heights, "estimate", dash="dot", width=1.5)


def _label(result: Analysis, at: float, x: Axis, on_chart: bool) -> Note:
    assert result.estimate is not None
    text = f"Âₖ = {Digits(result.request)(result.estimate)}"
    if words.is_placed(result) and on_chart:
        text = f"Crossing {text}"
    else:
        text += f" ({(words.doubts(result) or ['no crossing shown'])[0]})"
    span = x.span
    room, note = 0.7 * len(text) * CHARACTER * span, Note(at, MARK_Y + 0.015, text)
    if at - room < x.low:
        return replace(note, x=max(x.low, at - 3 * _INSET * span), side="right")
    if at + room > x.high:
        return replace(note, x=min(x.high, at + 3 * _INSET * span), side="left")
    return note


def _plug_in(result: Analysis, x: Axis, zoomed_out: bool) -> Iterator[Points]:
    """Marked only where a reader would wonder why the curves do not cross at Âₖ."""
    at, height = marked_positions(result)[-1], result.share_above_crossing
    wanted = zoomed_out or (words.stands_out(result) and words.differs_from_drawn(result))
    if wanted and height is not None and x.low <= at <= x.high:
        yield Points([at], [height], "grey", symbol="circle-open", legend=PLUG_IN)


def crossing_marks(
    result: Analysis, x: Axis, names: list[Note], zoomed_out: bool
) -> Iterator[Layer]:
    if result.bootstrap is None:
        return
    estimate, low, high, _ = marked_positions(result)
    at, start, end = np.clip([estimate, low, high], x.low, x.high).tolist()
    shaded, legend = words.stands_out(result), f"{level_of(result)} bootstrap interval"
    if start < end and shaded:
        yield model.band(start, end, (0, MARK_Y), legend)
    elif start < end:
        yield Line([start, end], [MARK_Y] * 2, "estimate", width=1.2, legend=legend)
    if at == estimate:
        symbol: model.Symbol = "diamond" if shaded else "diamond-open"
        if shaded:
            yield _line_through(at, names, x)
        yield Points(
            [at],
            [MARK_Y],
            "estimate",
            symbol=symbol,
            legend="" if words.is_placed(result) else ESTIMATE,
        )
    inset, away = _INSET * x.span, f"{ESTIMATE}, off the chart"
    if min(low, estimate) < x.low:
        legend = away if estimate < x.low else ""
        yield Points([x.low + inset], [MARK_Y], "estimate", symbol="left", legend=legend)
    if max(high, estimate) > x.high:
        legend = away if estimate > x.high else ""
        yield Points([x.high - inset], [MARK_Y], "estimate", symbol="right", legend=legend)
    yield _label(result, at, x, at == estimate)
    yield from _plug_in(result, x, zoomed_out)
