"""The first two lessons: a survival curve is the area to the right of a cut-off."""

import numpy as np

from stochdom_core.estimate.fits.group_fit import GroupFit
from stochdom_core.groups import ARMS, Group
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line, Points
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson, steps
from stochdom_core.present.lessons.pictures import (
    CEILING,
    FLOOR,
    TWO_STOREYS,
    densities_over_curves,
)
from stochdom_core.present.words import formats


def _picture(groups: dict[str, Group], cutoff: float, x: Axis, opening: str) -> Chart:
    pair, tail = [GroupFit.of(group) for group in groups.values()], np.linspace(cutoff, x.high, 81)
    density_scale = (CEILING - FLOOR) / max(float(each.density(each.location)) for each in pair)
    shares = {name: float(GroupFit.of(group).share_above(cutoff)) for name, group in groups.items()}
    layers: list[Layer] = [Line([cutoff] * 2, (0, CEILING), "grey", width=2)]
    for arm, fit, share in zip(ARMS, pair, shares.values(), strict=True):
        layers += [
            model.under(tail, density_scale * fit.density(tail), arm, FLOOR),
            Points([cutoff], [share], arm, size=14),
        ]
    legends = [f"{name}: {formats.share(share)} above" for name, share in shares.items()]
    layers += densities_over_curves(pair, legends, x, density_scale)
    first, second = (
        f"{formats.share(share)} with the {name.lower()}" for name, share in shares.items()
    )
    gap = max(shares.values()) - min(shares.values())
    leader = max(shares, key=lambda name: shares[name])
    order = (
        "The two shares are the same"
        if gap < 1e-12
        else f"The {leader.lower()} has the larger share"
    )
    sentence = (
        f"{opening}The share above {formats.exact(cutoff)} is {first}, and {second}. {order}."
    )
    return Chart(x, TWO_STOREYS, layers, sentence)


def _exam(chosen: ControlValues, _seed: int) -> Chart:
    groups = {
        "New method": Group(72, float(chosen["exam_sd"]), 2),
        "Usual method": Group(70, 13, 2),
    }
    return _picture(groups, float(chosen["pass_mark"]), Axis("Exam score", 30, 110), "")


def _same_mean(chosen: ControlValues, _seed: int) -> Chart:
    groups = {"Treatment": Group(1, float(chosen["spread"]), 2), "Control": Group(1, 1, 2)}
    opening = "Both means are 1, so Cohen's d is 0. "
    return _picture(groups, float(chosen["cutoff"]), Axis("Outcome", -5, 7), opening)


FROM_DENSITIES = Lesson(
    "From densities to survival curves",
    "Two made-up classes sit one exam. In which does a larger share pass?",
    (
        Control("pass_mark", "Pass mark (the cut-off)", steps(40, 100, 1), "60", is_cutoff=True),
        Control("exam_sd", "The new method's SD", steps(4, 20, 1), "8"),
    ),
    _exam,
    "Drag the pass mark from 60 to 90. Each shaded area is the height of a dot below it. Find the "
    "mark at which the lead changes hands.",
    "Do the survival curves cross where the densities cross?",
    "No. The densities cross where a score is equally common in both classes. The survival curves "
    "cross where the two shaded areas are equal.",
)
SAME_MEAN = Lesson(
    "Same mean, different spread",
    "Cohen's d is 0. Are the groups the same? This is Kulinskaya and Hoaglin's own example.",
    (
        Control("spread", "Treatment SD (the control's is 1)", steps(0.5, 3, 0.1), "2"),
        Control("cutoff", "Cut-off", steps(-3, 5, 0.25), "3", is_cutoff=True),
    ),
    _same_mean,
    "Drag the cut-off from 3 to −1. Then bring the treatment SD down to 1, and below.",
    "A drug leaves mean blood pressure alone and doubles its SD. Is that harmless?",
    "No. A larger share of people now has a dangerously high pressure, and a larger share has a "
    "dangerously low one. Cohen's d sees neither.",
)
