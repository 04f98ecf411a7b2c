"""A treatment that helps only some widens the spread, and normal curves then show harm."""

import math

import numpy as np
from scipy import special

from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Area, Axis, Chart, Layer, Line, Note, Points
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson, steps
from stochdom_core.present.words import formats

_X = Axis("Score (higher is better)", 15, 105)
_GRID = np.linspace(_X.low, _X.high, 181)
_MEAN, _SD = 50, 10  # without the treatment
_FLOOR, _GAP_HEIGHT = 1.15, 0.8  # the survival curves stand above the gaps between them
_VISIBLE = 0.01  # of the lower panel's height


def _above(mean: float, sd: float = _SD) -> Floats:
    return np.asarray(special.ndtr((mean - _GRID) / sd))


def _gaps(true: Floats, fitted: Floats) -> tuple[list[Layer], list[tuple[float, str]]]:
    """The lower panel, scaled to the larger gap, and its ticks."""
    top = math.ceil(20 * max(true.max(), fitted.max(), 0.01)) / 20
    scale = _GAP_HEIGHT / top
    layers: list[Layer] = [
        model.level_line(0, _X),
        Area(_GRID, scale * np.minimum(fitted, 0), "estimate"),
        Line(_GRID, scale * true, "treatment"),
        Line(_GRID, scale * fitted, "estimate", dash="dot"),
        Note(_X.low, _GAP_HEIGHT, "Treatment's lead", None, "right"),
    ]
    if fitted.min() < -_VISIBLE * top:
        harm = Note(
            _X.low, scale * fitted.min() - 0.03, "Looks like harm", "estimate", "right", "down"
        )
        layers.append(harm)
    return layers, [(0, "0"), (scale * top, f"+{top:.0%}")]


def _draw(chosen: ControlValues, _seed: int) -> Chart:
    share, gain = int(chosen["respond"]) / 100, int(chosen["gain"])
    mean, sd = _MEAN + share * gain, math.sqrt(_SD**2 + share * (1 - share) * gain**2)
    control, fitted = _above(_MEAN), _above(mean, sd)
    true = (1 - share) * control + share * _above(_MEAN + gain)
    layers, ticks = _gaps(true - control, fitted - control)
    layers += [
        Line(_GRID, _FLOOR + control, "control", dash="dash", legend="Control"),
        Line(_GRID, _FLOOR + true, "treatment", legend="Treatment, in truth"),
        Line(_GRID, _FLOOR + fitted, "estimate", dash="dot", legend="Its normal fit"),
        Note(_X.low, _FLOOR + 0.02, "Share above", None, "right"),
    ]
    if share == 0:
        sentence = "Nobody responds, so the two groups are the same."
    elif share == 1:
        sentence = f"Everyone gains {gain} points, so the SDs are equal and no curves cross."
    else:
        z = (_MEAN - mean) / (sd - _SD)
        crossing, below = _MEAN + _SD * z, float(special.ndtr(z))
        if crossing > _X.low:
            heights = [0, _FLOOR + 1 - below]
            layers.append(Points([crossing] * 2, heights, "estimate", symbol="diamond", size=16))
        sentence = (
            f"{100 * share:.0f} in 100 gain {gain} points and nobody loses: the true curves never "
            f"cross. But the SD grows from {_SD} to {sd:.1f}, so normal fits cross at "
            f"{formats.significant(crossing, 2)}, with {formats.share(below)} of people below it."
        )
    ticks += [(_FLOOR, "0%"), (_FLOOR + 1, "100%")]
    return Chart(_X, Axis("", -0.4, _FLOOR + 1.06, ticks), layers, sentence)


LESSON = Lesson(
    "Help for some can look like harm",
    "A treatment helps some people and harms nobody. A paper gives only means and SDs. What do "
    "normal curves make of them?",
    (
        Control("respond", "Share who respond (%)", steps(0, 100, 5), "20"),
        Control("gain", "Points that a responder gains", ("10", "20", "30"), "30"),
    ),
    _draw,
    "The treatment is never behind, yet its dotted fit dips below 0. Drag the share who respond, "
    "and find where that false harm is largest.",
    "Normal curves put the treatment behind at low scores. Does it harm the people who do worst?",
    "We cannot tell. The same means and SDs arise when a few gain a lot and nobody loses. That is "
    "why the calculator calls a crossing in a tail “not confirmed”. Raw values can settle it.",
)
