"""The lemma: where the curves cross depends on the means and SDs, and not on the family."""

import numpy as np

from stochdom_core.estimate.fits.group_fit import GroupFit
from stochdom_core.estimate.paper import lemma
from stochdom_core.estimate.simulation.families import FAMILIES
from stochdom_core.groups import ARMS, Group
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line
from stochdom_core.present.lessons import pictures
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson, steps
from stochdom_core.present.words import formats

_X = Axis("Cut-off (the control has mean 0 and SD 1)", -6, 6)
_FAMILIES = {
    FAMILIES[key].title: FAMILIES[key] for key in ("normal", "logistic", "laplace", "gumbel")
}


def _draw(chosen: ControlValues, _seed: int) -> Chart:
    groups = Group(float(chosen["shift"]), float(chosen["ratio"]), 2), Group(0, 1, 2)
    family, grid = _FAMILIES[chosen["family"]], np.linspace(_X.low, _X.high, 241)
    layers: list[Layer] = [
        Line(
            grid,
            family.share_above((grid - group.mean) / group.sd),
            arm,
            dash=model.DASHES[arm],
            legend=arm.capitalize(),
        )
        for arm, group in zip(ARMS, groups, strict=True)
    ]
    pair = [GroupFit.of(group) for group in groups]
    crossing = lemma.crossing(*pair)
    if crossing is None:
        higher = "treatment" if groups[0].mean > 0 else "control"
        order = f"the {higher}'s is higher everywhere" if groups[0].mean else "they coincide"
        sentence = f"With equal SDs the curves never cross: {order}."
    else:
        share = float(family.share_above(np.array([lemma.crossing_z(*pair)]))[0])
        wider = "treatment" if groups[0].sd > 1 else "control"
        layers += pictures.crossing_mark(crossing, share, f"A = {formats.ratio(crossing)}", _X)
        sentence = (
            f"The curves cross at A = {formats.ratio(crossing)}. With {family.title} data, "
            f"{formats.share(share)} of each group is above it. Above A the {wider}'s curve is "
            "higher, because its SD is larger."
        )
    return Chart(_X, axes.share_axis("Share above", high=1.15), layers, sentence)


LESSON = Lesson(
    "Where the curves cross",
    "The crossing is at A = control mean + mean difference / (1 − SD ratio). What happens as the "
    "SDs become equal?",
    (
        Control("ratio", "SD ratio (treatment / control)", steps(0.4, 1.6, 0.02), "0.6"),
        Control("shift", "Mean difference", steps(-1, 1, 0.1), "0.5"),
        Control("family", "Shape of the data", tuple(_FAMILIES), "normal"),
    ),
    _draw,
    "Take the SD ratio slowly past 1: A runs off one side and returns from the other. Then change "
    "the shape: A stays put, and the share beyond it changes.",
    "The SD ratio is 0.98 and the means differ. The curves cross somewhere. Does that matter?",
    "Hardly ever. The crossing is so far out that almost nobody is beyond it, so one group is "
    "higher at every cut-off that concerns real people.",
)
