"""What 95% means: a hundred studies, and how many of their intervals hold the truth."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from stochdom_core.estimate.analysis import analyze
from stochdom_core.estimate.claims.confidence_set import Interval, contains, is_bounded
from stochdom_core.estimate.shares.round_cutoffs import round_numbers
from stochdom_core.estimate.simulation.draws import draw_studies
from stochdom_core.groups import Group
from stochdom_core.inputs.design import Design
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line, Note, Points
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson
from stochdom_core.present.words import formats

Pieces = tuple[Interval, ...]

_STUDIES = 100
_X = Axis("Simulated study", 0, _STUDIES + 1)
_UPPER_PANEL = 1.3


@lru_cache(maxsize=32)
def _simulated(design: Design, seed: int) -> tuple[list[Pieces], list[Pieces]]:
    studies, n = draw_studies(design, _STUDIES, np.random.default_rng(seed)), design.n_control
    rows = np.column_stack([studies.mean_t, studies.sd_t, studies.mean_c, studies.sd_c]).tolist()
    results = [
        analyze(Group(mean_t, sd_t, n), Group(mean_c, sd_c, n), n_resamples=2000, seed=number)
        for number, (mean_t, sd_t, mean_c, sd_c) in enumerate(rows)
    ]
    intervals: list[Pieces] = [
        ((r.bootstrap.low, r.bootstrap.high),) for r in results if r.bootstrap
    ]
    return intervals, [result.confidence_set for result in results]


def _panel(found: Sequence[Pieces], truth: float, view: Interval, floor: float) -> list[Layer]:
    def height(value: float) -> float:
        return floor + float(np.interp(value, view, (0, 1)))

    hits = [contains(pieces, truth) for pieces in found]
    layers: list[Layer] = []
    for hit in (True, False):
        points = [
            (number, y)
            for number, pieces in enumerate(found, start=1)
            for low, high in pieces
            for y in (height(low), height(high), np.nan)
            if hits[number - 1] == hit
        ]
        x, y = np.reshape(points, (-1, 2)).T
        layers.append(
            Line(x, y, "treatment", width=2, legend="Hit") if hit else Line(x, y, "control")
        )
    missed = [number for number, hit in enumerate(hits, start=1) if not hit]
    return [
        *layers,
        Points(missed, [floor - 0.05] * len(missed), "control", symbol="x", size=9, legend="Miss"),
        Line([_X.low, _X.high], [height(truth)] * 2, "estimate", legend="True crossing"),
    ]


def _draw(chosen: ControlValues, seed: int) -> Chart:
    n, ratio = int(chosen["people"]), float(chosen["close"])
    design = Design(n_treatment=n, n_control=n, sd_ratio=ratio, mean_difference=1, mean_control=0)
    truth = design.crossing or 0
    view = (-2 * truth, 3 * truth) if ratio > 0.7 else (0, 2.5 * truth)
    intervals, sets = _simulated(design, seed)
    layers: list[model.Layer] = []
    ticks, hits = [], []
    for title, found, floor in (
        ("Bootstrap intervals", intervals, _UPPER_PANEL),
        ("Confidence sets", sets, 0),
    ):
        hits.append(sum(contains(pieces, truth) for pieces in found))
        tally = f"{title}: {hits[-1]} hit, {_STUDIES - hits[-1]} miss"
        layers += [*_panel(found, truth, view, floor), Note(0, floor + 1, tally, None, "right")]
        ticks += [
            (floor + float(np.interp(value, view, (0, 1))), formats.exact(round(value, 6)))
            for value in round_numbers(*view, most=4)
        ]
    unbounded = sum(not is_bounded(pieces) for pieces in sets)
    sentence = (
        f"The true crossing is {formats.significant(truth, 2)}. Of {_STUDIES} studies, the 95% "
        f"bootstrap interval holds it in {hits[0]} and the 95% confidence set in {hits[1]}; "
        f"{unbounded or 'none'} of the sets {'is' if unbounded < 2 else 'are'} unbounded."
    )
    return Chart(_X, Axis("Crossing", -0.12, _UPPER_PANEL + 1.18, ticks), layers, sentence)


LESSON = Lesson(
    "What 95% means",
    "A 95% interval should hold the true crossing in about 95 of 100 studies. Does it?",
    (
        Control("close", "True SD ratio", ("0.5", "0.9"), "0.5", link_default="0.9"),
        Control("people", "People per group", ("20", "50", "100", "250", "500", "1000"), "50"),
    ),
    _draw,
    "At an SD ratio of 0.5 both methods work. Now break one: switch to 0.9. Then find how many "
    "people the bootstrap needs to recover.",
    "At 0.9, many confidence sets run off the chart. Is that a fault of the method?",
    "No. When the data cannot say which SD is larger, the crossing could be anywhere far out, or "
    "nowhere. An interval that is always bounded must then miss too often.",
    is_random=lambda _: True,
    is_slow=True,
)
