"""One value of Cohen's d, many stories: the SD ratio moves the crossing, and d does not see it."""

import math

from stochdom_core.estimate.fits.group_fit import GroupFit
from stochdom_core.estimate.paper import lemma
from stochdom_core.groups import Group
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Axis, Chart, Points
from stochdom_core.present.lessons import pictures
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson, steps
from stochdom_core.present.words import formats

_X = Axis("Test score", 15, 95)
_CONTROL_MEAN, _POOLED_SD = 50, 10
_LOW_MARK, _HIGH_MARK = 40, 70
_DENSITY_SCALE = 9  # the same for every ratio, so that a narrower density is seen to rise


def _pair(d: float, ratio: float) -> tuple[GroupFit, GroupFit]:
    """With equal sizes the pooled variance is the mean of the two, and it is held fixed."""
    sd = _POOLED_SD * math.sqrt(2 / (1 + ratio**2))
    treatment = Group(_CONTROL_MEAN + d * _POOLED_SD, ratio * sd, 2)
    return GroupFit.of(treatment), GroupFit.of(Group(_CONTROL_MEAN, sd, 2))


def _draw(chosen: ControlValues, _seed: int) -> Chart:
    ratio = float(chosen["d_ratio"])
    treatment, control = pair = _pair(float(chosen["d"]), ratio)
    legends = [
        f"{name}: mean {fit.location:g}, SD {fit.scale:.1f}"
        for name, fit in (("Treatment", treatment), ("Control", control))
    ]
    layers = pictures.densities_over_curves(pair, legends, _X, _DENSITY_SCALE)
    marks = (_LOW_MARK, _HIGH_MARK)
    layers += [model.upright(mark, (0, 1), "grey") for mark in marks]
    layers += [
        Points(marks, treatment.share_above(marks), "treatment"),
        Points(marks, control.share_above(marks), "control"),
    ]
    crossing = lemma.crossing(*pair)
    if crossing is None:
        story = "The curves never cross: the treatment's is higher everywhere."
    else:
        at, share = formats.significant(crossing), lemma.share_above_crossing(*pair)
        layers += pictures.crossing_mark(crossing, share, f"Crossing: {at}", _X)
        side, beyond = ("above", share) if ratio < 1 else ("below", 1 - share)
        story = (
            f"The curves cross at {at}. The control's is higher {side} that, where "
            f"{formats.share(beyond)} of each group scores."
        )
    low, high = ([formats.share(float(fit.share_above(mark))) for fit in pair] for mark in marks)
    sentence = (
        f"Cohen's d is {chosen['d']}. {story} Above {_LOW_MARK} are {low[0]} of the treatment "
        f"group and {low[1]} of the control group; above {_HIGH_MARK}, {high[0]} and {high[1]}."
    )
    return Chart(_X, pictures.TWO_STOREYS, layers, sentence)


LESSON = Lesson(
    "Same d, different story",
    "Every position of the slider is a made-up trial with the same Cohen's d. Do they all find the "
    "same thing?",
    (
        Control("d_ratio", "SD ratio (treatment / control)", steps(0.4, 2.5, 0.05), "0.5"),
        Control("d", "Cohen's d, held fixed", ("0.2", "0.5", "0.8"), "0.5"),
    ),
    _draw,
    "Drag the SD ratio from 0.5 to 2. The means, the pooled SD and so d stay put. Watch the dots "
    "at the low mark, 40, and at the high mark, 70.",
    "A programme has d = 0.5, and you want fewer pupils to fail. What else must you ask?",
    "Ask for both SDs. If the programme narrows the spread, far fewer pupils fall below a low "
    "mark. If it widens the spread enough, more do, although the mean has risen just as much.",
)
