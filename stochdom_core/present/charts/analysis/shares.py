"""Each group's curve as lines and points, with its name beside it."""

from collections.abc import Iterator

import numpy as np

from stochdom_core.estimate.curve_values import fitted_shares, saved_shares
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, Arm
from stochdom_core.present.charts import model
from stochdom_core.present.charts.analysis.outcome_axis import curve_positions
from stochdom_core.present.charts.model import Axis, Line, Note, Points
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.terms import short_name
from stochdom_core.present.words.widths import text_width, wrapped

CHARACTER = 0.016  # about what one takes of the chart's width
_MOST_STEPS = 400
_FAINT = 1.1
_OFF_THE_CHART = 3  # a name that runs off counts as this many clashes


def steps_of(ordered: Floats) -> tuple[Floats, Floats]:
    """The corners of sorted values' own survival curve, at most `_MOST_STEPS` steps of it."""
    steps = np.unique(ordered[np.linspace(0, len(ordered) - 1, _MOST_STEPS).round().astype(int)])
    before = 1 - np.searchsorted(ordered, steps, "left") / len(ordered)
    after = 1 - np.searchsorted(ordered, steps, "right") / len(ordered)
    return np.repeat(steps, 2), np.column_stack([before, after]).ravel()


def _fitted(result: Analysis, x: Axis) -> list[tuple[Floats, Floats]]:
    positions = curve_positions(result, x)
    pair = fitted_shares(result, positions) if result.request.has_curves else ()
    return [(positions, heights) for heights in pair]


def _long_name(result: Analysis, arm: Arm) -> str:
    name, short = result.request.labels.name(arm), short_name(result.request.labels, arm)
    return "" if name == short else f"{short}: {name}"


def curves(result: Analysis, x: Axis) -> tuple[list[Line], list[Line | Points]]:
    """The two curves that the claims rest on, and what is drawn behind them."""
    front, legend = _fitted(result, x), "Observed values"
    dash: model.Dash = "solid"
    back = list(map(steps_of, result.raw_values or ()))
    if result.basis == "distribution_free":
        if not back:
            return [], list(_saved_points(result))
        whole = [(np.r_[x.low, xs, x.high], np.r_[1, ys, 0]) for xs, ys in back]
        front, back, legend, dash = whole, front, "Fitted normal curves", "dot"
    foremost = [
        Line(xs, ys, arm, dash=model.DASHES[arm], legend=_long_name(result, arm))
        for (xs, ys), arm in zip(front, ARMS, strict=True)
    ]
    return foremost, [
        Line(xs, ys, arm, dash=dash, width=_FAINT, legend=legend)
        for (xs, ys), arm in zip(back, ARMS, strict=False)
    ]


def _saved_points(result: Analysis) -> Iterator[Points]:
    """A saved analysis holds no raw values, only the counts at a few cut-offs."""
    positions, *pair = saved_shares(result)
    symbols: tuple[model.Symbol, ...] = ("circle", "circle-open")
    for arm, heights, symbol in zip(ARMS, pair, symbols, strict=True):
        yield Points(positions, heights, arm, symbol=symbol, legend=result.request.labels.name(arm))


def names(result: Analysis, lines: list[Line], x: Axis, obstacles: list[float]) -> list[Note]:
    """Each curve's name beside it, at the height where the two are clearest."""
    if not lines:
        return []
    span, labels = x.span, result.request.labels
    texts = {arm: wrapped(isolated(short_name(labels, arm)), 16) for arm in ARMS}
    widths = {arm: text_width(text) * CHARACTER * span for arm, text in texts.items()}
    drawn = dict(zip(ARMS, lines, strict=True))

    def reaching(height: float, arm: Arm) -> float:
        return float(np.interp(-height, np.negative(drawn[arm].y), drawn[arm].x))

    def placed(height: float) -> tuple[float, list[Note]]:
        at = {arm: reaching(height, arm) for arm in ARMS}
        left, right = sorted(ARMS, key=lambda arm: at[arm])
        start, end = at[left] - widths[left], at[right] + widths[right]
        clashes = sum(start < each < end for each in obstacles)
        clashes += _OFF_THE_CHART * ((start < x.low) + (end > x.high))
        notes = [
            Note(at[left], height, texts[left], left, "left", "down"),
            Note(at[right], height, texts[right], right, "right", "up"),
        ]
        return min((at[right] - at[left]) / span, 0.05) - clashes, notes

    score, notes = max(map(placed, (0.7, 0.3, 0.5, 0.85, 0.17)), key=lambda option: option[0])
    return notes if score > 1 - _OFF_THE_CHART else []
