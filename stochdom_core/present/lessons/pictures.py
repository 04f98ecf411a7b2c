"""Parts of pictures that several lessons share."""

from collections.abc import Sequence

import numpy as np

from stochdom_core.estimate.fits.group_fit import GroupFit
from stochdom_core.groups import ARMS
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.model import Axis, Layer, Line, Note, Points

FLOOR, CEILING = 1.2, 1.9  # of densities that are drawn above the survival curves
TWO_STOREYS = axes.share_axis("Share above", high=CEILING + 0.05)
_LABEL_HEIGHT = 1.08


def densities_over_curves(
    pair: Sequence[GroupFit], legends: Sequence[str], x: Axis, density_scale: float
) -> list[Layer]:
    """Both groups, for the axis `TWO_STOREYS`. Densities are multiplied by `density_scale`."""
    grid = np.linspace(x.low, x.high, 161)
    layers: list[Layer] = [
        Note(x.low, CEILING, "Densities", None, "right", "down"),
        Note(x.low, 0.02, "Survival curves", None, "right"),
    ]
    for arm, fit, legend in zip(ARMS, pair, legends, strict=True):
        dash = model.DASHES[arm]
        layers += [
            Line(grid, FLOOR + density_scale * fit.density(grid), arm, dash=dash),
            Line(grid, fit.share_above(grid), arm, dash=dash, legend=legend),
        ]
    return layers


def crossing_mark(crossing: float, share: float, text: str, x: Axis) -> list[Layer]:
    """A diamond where the curves meet, or an arrow towards it if that is off the chart."""
    inset = 0.015 * (x.high - x.low)
    if crossing < x.low:
        arrow = Points([x.low + inset], [_LABEL_HEIGHT], "estimate", symbol="left", size=16)
        return [arrow, Note(x.low + 2 * inset, _LABEL_HEIGHT, text, "estimate", "right", "level")]
    if crossing > x.high:
        arrow = Points([x.high - inset], [_LABEL_HEIGHT], "estimate", symbol="right", size=16)
        return [arrow, Note(x.high - 2 * inset, _LABEL_HEIGHT, text, "estimate", "left", "level")]
    is_on_the_right = crossing > (x.low + x.high) / 2
    return [
        model.upright(crossing, (0, _LABEL_HEIGHT + 0.04), "estimate"),
        Points([crossing], [share], "estimate", symbol="diamond", size=16),
        Note(
            crossing,
            _LABEL_HEIGHT,
            text,
            "estimate",
            "left" if is_on_the_right else "right",
            "level",
        ),
    ]
