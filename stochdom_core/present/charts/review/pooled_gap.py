"""The pooled gap against the percentile, with the single studies behind it and the strip under."""

from collections.abc import Iterator

import numpy as np

from stochdom_core.estimate.claims.round_cutoffs import round_numbers
from stochdom_core.estimate.pooling.effects import MEDIAN, PERCENTILES, SD_RATIO
from stochdom_core.estimate.pooling.result import Pooled
from stochdom_core.estimate.reading import Floats
from stochdom_core.groups import ARMS
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.analysis.strip import Segment
from stochdom_core.present.charts.model import Area, Axis, Bars, Chart, Layer, Line, Points
from stochdom_core.present.words import formats
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.pooling import answer
from stochdom_core.present.words.terms import CANNOT_TELL, comparative, favoured, short_name

MOST_DRAWN = 100
_X = np.array(PERCENTILES, float)
_TICKS = range(10, 91, 20)
_STRIP = 0.1  # of the height above it


def segments(pooled: Pooled) -> list[Segment]:
    """Each whole percentile has half a step on either side, so that a single one shows."""
    labels, reached, found = pooled.labels, _X[0] - 0.5, []
    for stretch in pooled.stretches:
        arm = favoured(stretch.higher, labels)
        text = f"{isolated(short_name(labels, arm))} {comparative(labels)}"
        found.append(Segment(reached, stretch.low - 0.5, "grey", CANNOT_TELL))
        found.append(Segment(stretch.low - 0.5, reached := stretch.high + 0.5, arm, text))
    found.append(Segment(reached, _X[-1] + 0.5, "grey", CANNOT_TELL))
    return [segment for segment in found if segment.low < segment.high]


def short_names(pooled: Pooled) -> list[str]:
    return [isolated(short_name(pooled.labels, arm)) for arm in ARMS]


def gap_title(pooled: Pooled, space: str = " ") -> str:
    treatment, control = short_names(pooled)
    turned = ", turned" if pooled.turned else ""
    return f"{treatment} minus {control}{turned},{space}in {answer.unit_of(pooled)}"


def value_ticks(low: float, high: float) -> list[tuple[float, str]]:
    return [(at, formats.exact(float(f"{at:.10g}"))) for at in round_numbers(low, high, 7)]


def _percentile_axis(pooled: Pooled) -> Axis:
    order = {"higher": ", from the worst outcomes to the best", None: ""}
    order["lower"] = ", from the best outcomes to the worst"
    ticks = [(float(each), str(each)) for each in _TICKS]
    return Axis(f"Percentile{order[pooled.labels.better]}", _X[0] - 1, _X[-1] + 1, ticks)


def _band(middle: Floats, margin: Floats, colour: model.Colour, legend: str) -> Area:
    edges = np.r_[middle - margin, (middle + margin)[::-1]]
    return Area(np.r_[_X, _X[::-1]], edges, colour, legend=legend)


def _single_studies(pooled: Pooled, low: float, high: float) -> Line:
    """One line with gaps. Past `MOST_DRAWN`, the most precise studies."""
    effects = pooled.found.effects
    drawn = np.argsort(effects.v[MEDIAN], kind="stable")[:MOST_DRAWN]
    gaps = effects.y[:SD_RATIO, drawn]
    gaps = np.where((low <= gaps) & (gaps <= high), gaps, np.nan)
    y = np.vstack([gaps, np.full(len(drawn), np.nan)]).T.ravel()
    legend = "Single studies" if pooled.count <= MOST_DRAWN else f"The {MOST_DRAWN} most precise"
    width = 0.4 if pooled.count <= 20 else 0.2
    return Line(np.tile(np.r_[_X, np.nan], len(drawn)), y, "grey", width=width, legend=legend)


def _range(pooled: Pooled) -> tuple[float, float]:
    """0 and the confidence band, and as much of the rest as leaves them a third of the height."""
    fits = pooled.found.fits
    middle, margin = fits.estimate[:SD_RATIO], fits.margin[:SD_RATIO]
    low, high = min(0, (middle - margin).min()), max(0, (middle + margin).max())
    rest = [pooled.found.effects.y[:SD_RATIO].ravel()]
    if fits.prediction_margin is not None:
        rest += [middle + sign * fits.prediction_margin[:SD_RATIO] for sign in (-1, 1)]
    wanted = np.clip(np.concatenate(rest), 2 * low - high, 2 * high - low)
    return axes.padded([low, high, float(wanted.min()), float(wanted.max())], 0.03)


def _pooled_layers(pooled: Pooled, low: float, high: float) -> Iterator[Layer]:
    fits, level = pooled.found.fits, answer.level_of(pooled)
    middle = fits.estimate[:SD_RATIO]
    if fits.prediction_margin is not None:
        reach = fits.prediction_margin[:SD_RATIO]
        edges = np.r_[middle - reach, np.nan, middle + reach]
        edges = np.where((low <= edges) & (edges <= high), edges, np.nan)
        legend = f"{level} band for a new study"
        yield Line(np.r_[_X, np.nan, _X], edges, "estimate", dash="dash", width=1.3, legend=legend)
    yield _band(middle, fits.margin[:SD_RATIO], "estimate", f"{level} interval")
    yield Line(_X, middle, "estimate", width=3, legend="Pooled gap")
    if pooled.verdict == "crossing" and pooled.crossing is not None:
        yield Points(
            [pooled.crossing], [0], "estimate", symbol="diamond", size=13, legend="Crossing"
        )
    texts = [
        f"At {answer.place(p)}\n{answer.with_interval(pooled.at(p), pooled)}" for p in PERCENTILES
    ]
    yield model.Readout(_X, middle, texts)


def gap_chart(pooled: Pooled) -> Chart:
    low, high = _range(pooled)
    x, thickness = _percentile_axis(pooled), _STRIP * (high - low)
    layers: list[Layer] = [
        _single_studies(pooled, low, high),
        Line([x.low, x.high], [0, 0], "grey", dash="dot", width=1.8),
        *_pooled_layers(pooled, low, high),
    ]
    layers += [
        Bars(
            [part.low],
            [low - 0.7 * thickness],
            part.colour,
            ends=[part.high],
            thickness=thickness,
            pale=part.colour == "grey",
            legend=part.text,
            inside=True,
        )
        for part in segments(pooled)
    ]
    title = gap_title(pooled, "\n")
    y = Axis(title, low - 1.3 * thickness, high, value_ticks(low, high), grid=True)
    said = " ".join(answer.answer_lines(pooled))
    return Chart(x, y, layers, f"The pooled gap between the groups at each percentile. {said}")
