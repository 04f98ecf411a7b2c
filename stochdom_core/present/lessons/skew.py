"""Two samples of one skewed population can look different to normal curves."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.simulation.draws import accepted_claims
from stochdom_core.groups import ARMS, Group
from stochdom_core.inputs.request import Options, Request, Shape
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line, Note
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis.basis import SHAPE_NAMES

Claimed = Sequence[Stretch]  # by one study

_STUDIES = 200
_MEAN = 10
_X = Axis("Days in hospital", 0, 40)
_SHAPES: tuple[Shape, ...] = ("normal", "unknown", "skewed")
_TITLE_ROOM, _DENSITY_ROOM = 0.12, 0.18  # shares of the height, which is counted in studies


def _population(name: str) -> Any:
    from scipy import stats  # slow to load, and only this lesson needs it

    return {
        "normal": stats.norm(_MEAN, _MEAN / 5),
        "gamma": stats.gamma(2, scale=_MEAN / 2),
        "exponential": stats.expon(scale=_MEAN),
        "lognormal": stats.lognorm(0.8, scale=_MEAN * np.exp(-(0.8**2) / 2)),
    }[name]


def _claims(studies: list[list[Group]], shape: Shape) -> list[Claimed]:
    """Of the studies that claim anything."""
    found = accepted_claims(lambda pair: Request(pair[0], pair[1], Options(shape=shape)), studies)
    return [claims.stretches for claims in found if claims.stretches]


@lru_cache(maxsize=32)
def _simulated(population: str, n: int, seed: int) -> list[list[Claimed]]:
    values = _population(population).rvs((_STUDIES, 2, n), np.random.default_rng(seed))
    summaries = np.stack([values.mean(axis=2), values.std(axis=2, ddof=1)], axis=2).tolist()
    studies = [[Group(mean, sd, n) for mean, sd in study] for study in summaries]
    return [_claims(studies, shape) for shape in _SHAPES]


def _pile(found: list[Claimed], floor: float) -> list[Layer]:
    """A level line a study, along the cut-offs at which it claims a difference."""
    ordered = sorted(found, key=lambda claimed: (claimed[0].higher, claimed[0].low))
    layers: list[Layer] = []
    for arm in ARMS:
        points = [
            (x, floor + row)
            for row, claimed in enumerate(ordered)
            for stretch in claimed
            if stretch.higher == arm
            for x in (stretch.low, stretch.high, np.nan)
        ]
        x, y = np.reshape(points, (-1, 2)).T
        layers.append(Line(x, y, arm, width=1.2, legend=f"“{arm.capitalize()} is higher here”"))
    return layers


def _density(population: str, floor: float, height: float) -> list[Layer]:
    grid = np.linspace(_X.low, _X.high, 201)
    density = _population(population).pdf(grid)
    return [
        model.under(grid, height * density / density.max(), "grey", floor),
        Note(_X.high, floor + height, "Both groups' population", None, "left", "down"),
    ]


def _draw(chosen: ControlValues, seed: int) -> Chart:
    population = chosen["population"]
    found = _simulated(population, int(chosen["sample"]), seed)
    layers: list[Layer] = []
    floor, top = 0.0, max(_STUDIES, sum(map(len, found)) / (1 - 3 * _TITLE_ROOM - _DENSITY_ROOM))
    for shape, claims in reversed(list(zip(_SHAPES, found, strict=True))):
        title = f"{len(claims)} of {_STUDIES} with “{SHAPE_NAMES[shape]}”"
        layers += [*_pile(claims, floor), Note(_X.low, floor + len(claims), title, None, "right")]
        floor += len(claims) + _TITLE_ROOM * top
    layers += _density(population, floor, top - floor)
    normal, unknown, skewed = (formats.percent(len(claims) / _STUDIES) for claims in found)
    sentence = (
        f"Both groups come from one {population} population, so every claim is false. Only about "
        f"5% of studies should make one. Here {normal} do when the shape is taken as normal, "
        f"{unknown} when we are not sure, and {skewed} when it is taken as skewed."
    )
    return Chart(_X, Axis("A line for each false claim", -4, top + 2, ()), layers, sentence)


LESSON = Lesson(
    "Skew can fake a difference",
    f"We draw two groups from the same population, {_STUDIES} times over, and give the calculator "
    "their means and SDs. How often does it find a difference that is not there?",
    (
        Control(
            "population",
            "Population, from symmetric to long-tailed",
            ("normal", "gamma", "exponential", "lognormal"),
            "exponential",
        ),
        Control("sample", "People per group", ("20", "50", "100", "250"), "50"),
    ),
    _draw,
    "Go from the normal population to the lognormal one, and watch the top pile. Then see whether "
    "more people make it shrink.",
    "Why do normal curves go wrong here, and does “Not sure” always cure it?",
    "A few long stays make a sample's SD vary far more than normal theory expects, so chance looks "
    "like a real difference in spread. With “Not sure”, a claim must hold for skewed curves "
    "too. That helps with tails as long as the lognormal's, but only raw values cure those.",
    is_random=lambda _: True,
    is_slow=True,
)
