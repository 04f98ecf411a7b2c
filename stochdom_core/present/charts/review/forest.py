"""Classic forest plots of a pooled review: the gap at one percentile, or the SD ratio."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from stochdom_core.estimate.pooling.result import Contribution, Estimate, Pooled
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.model import Area, Axis, Chart, Layer, Line, Note, Points
from stochdom_core.present.charts.review.pooled_gap import gap_title, short_names, value_ticks
from stochdom_core.present.charts.review.strips import in_pages, name_lines
from stochdom_core.present.words import formats
from stochdom_core.present.words.choices import shortened
from stochdom_core.present.words.pooling import answer
from stochdom_core.present.words.pooling.methods import MODEL_NAMES

_LINES_A_PAGE = 45
_TEXT_ROOM = 0.85  # for the numbers, as a multiple of the plot's width
_SMALLEST, _LARGEST = 5, 15  # markers
_LINE = 1.0
_NO_WEIGHT = "\u2007" * 7 + "\u2008"  # as wide as a weight, with its point


@dataclass(frozen=True)
class _Scale:
    placed: Callable[[float], float]
    low: float
    high: float

    def __call__(self, value: float) -> float:
        return min(max(self.placed(value), self.low), self.high)


def _scale(studies: list[Contribution], total: Estimate, ratio: bool) -> _Scale:
    """One scale for all the pages. A few wild intervals are cut, and do not squash the others."""
    placed: Callable[[float], float] = math.log if ratio else float
    lows, highs = np.array([(placed(each.low), placed(each.high)) for each in studies]).T
    low = min(0, placed(total.low), np.quantile(lows, 0.03, method="higher"))
    high = max(0, placed(total.high), np.quantile(highs, 0.97, method="lower"))
    wanted = [lows.min(), highs.max(), *map(placed, total.prediction or ())]
    room = (high - low) / 2
    ends = np.clip(wanted, low - room, high + room).tolist()
    return _Scale(placed, *axes.padded([low, high, *ends], 0.02))


def _cut_ends(low: float, high: float, y: float, scale: _Scale) -> Iterator[Layer]:
    if scale.placed(low) < scale.low:
        yield Points([scale.low], [y], "grey", symbol="left", size=8)
    if scale.placed(high) > scale.high:
        yield Points([scale.high], [y], "grey", symbol="right", size=8)


def _study(study: Contribution, y: float, scale: _Scale, heaviest: float) -> Iterator[Layer]:
    yield Line([scale(study.low), scale(study.high)], [y, y], "grey", width=1.5)
    yield from _cut_ends(study.low, study.high, y, scale)
    if scale(study.estimate) == scale.placed(study.estimate):
        size = max(_SMALLEST, _LARGEST * math.sqrt(study.weight / heaviest))
        yield Points([scale(study.estimate)], [y], "estimate", size=size)


def _diamond(total: Estimate, y: float, scale: _Scale) -> Iterator[Layer]:
    xs = [
        scale(each) for each in (total.low, total.estimate, total.high, total.estimate, total.low)
    ]
    ys = [y, y + 0.4, y, y - 0.4, y]
    yield Area(xs, ys, "estimate")
    yield Line(xs, ys, "estimate", width=2)


def _axis(pooled: Pooled, percentile: int | None, scale: _Scale) -> Axis:
    end = scale.high + _TEXT_ROOM * (scale.high - scale.low)
    if percentile is None:
        treatment, control = short_names(pooled)
        title = f"{treatment} SD / {control} SD (log scale)"
        return Axis(title, scale.low, end, axes.log_ticks(scale.low, scale.high))
    title = f"Gap at {answer.place(percentile)}:\n{gap_title(pooled)}"
    return Axis(title, scale.low, end, value_ticks(scale.low, scale.high))


def _titles(pooled: Pooled) -> list[str]:
    sizes = (f" ({len(rows):,} rows)" if len(rows) > 1 else "" for rows in pooled.trials)
    return [shortened(name) + size for name, size in zip(pooled.names, sizes, strict=True)]


def forest_pages(pooled: Pooled) -> list[slice]:
    return in_pages(_titles(pooled), _LINES_A_PAGE)


def pooled_forest(pooled: Pooled, percentile: int | None, page: slice) -> Chart:
    """With no percentile, of the SD ratio. Every page has the diamond of all the studies."""
    ratio, studies = percentile is None, pooled.contributions(percentile)
    total = pooled.sd_ratio if percentile is None else pooled.at(percentile)
    scale, heaviest = _scale(studies, total, ratio), max(each.weight for each in studies)
    x, level = _axis(pooled, percentile, scale), answer.level_of(pooled)
    layers: list[Layer] = []
    ticks: list[tuple[float, str]] = []
    bottom = 0.0

    def next_line(name: str, numbers: str, weight: str = "") -> float:
        nonlocal bottom
        lines = name_lines(name)
        height = _LINE + 0.9 * lines.count("\n")
        bottom -= height
        y = bottom + height / 2
        ticks.append((y, lines))
        # Figure spaces keep the weights in a column of their own.
        layers.append(Note(x.high, y, numbers + weight.rjust(8, "\u2007"), None, "left", "level"))
        return y

    next_line("", f"Estimate ({level} interval)", "Weight")
    for title, study in zip(_titles(pooled)[page], studies[page], strict=True):
        numbers = answer.with_interval(study, pooled, ratio)
        y = next_line(title, numbers, formats.percent(study.weight))
        layers += _study(study, y, scale, heaviest)
    bottom -= 0.4
    summary = answer.with_interval(total, pooled, ratio)
    layers += _diamond(total, next_line(MODEL_NAMES[pooled.plan.model], summary, "100.0%"), scale)
    if total.prediction:
        y = next_line("A new study", f"({answer.prediction(total, pooled, ratio)})", _NO_WEIGHT)
        layers.append(Line(list(map(scale, total.prediction)), [y, y], "estimate", dash="dash"))
        layers += _cut_ends(*total.prediction, y, scale)
    layers.insert(0, model.upright(0, (bottom, -_LINE), "grey"))
    subject = "SD ratio" if percentile is None else f"gap at {answer.place(percentile)}"
    meaning = "" if ratio else f" {answer.gap_meaning(pooled)}"
    description = (
        f"Each study's {subject}, with its {level} interval and its weight. The diamond pools all "
        f"{pooled.count:,}: {summary}, with I² = {formats.percent(total.i2, 0)}.{meaning}"
    )
    return Chart(x, Axis("", bottom - 0.2, 0, ticks), layers, description, rows=-bottom)
