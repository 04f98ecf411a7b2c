"""Groups, not individuals: the curves do not say who gains."""

import numpy as np
from scipy import special

from stochdom_core.estimate.fits.group_fit import Floats, GroupFit
from stochdom_core.groups import ARMS, Group
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line, Note, Points
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson, steps

_PEOPLE = 20
_X = Axis("Exam score", 35, 105)
_USUAL = Group(70, 13, _PEOPLE)
_TALL = 0.5


def _pairing(usual: Floats, new: Floats, floor: float, title: str) -> list[Layer]:
    """A line a person, from their score with the usual method up to that with the new one."""
    ends = np.column_stack([usual, new, np.full(_PEOPLE, np.nan)])
    heights = np.tile([floor, floor + _TALL, np.nan], (_PEOPLE, 1))
    gains = new > usual
    return [
        Line(ends[gains].ravel(), heights[gains].ravel(), "grey", width=0.8, legend="Gains"),
        Line(ends[~gains].ravel(), heights[~gains].ravel(), "estimate", width=3, legend="Loses"),
        Points(usual, [floor] * _PEOPLE, "control", size=8),
        Points(new, [floor + _TALL] * _PEOPLE, "treatment", size=8),
        Note(
            _X.low,
            floor + _TALL + 0.04,
            f"{title}: {np.sum(~gains)} of {_PEOPLE} lose",
            None,
            "right",
        ),
    ]


def _draw(chosen: ControlValues, seed: int) -> Chart:
    groups = Group(float(chosen["new_mean"]), 8, _PEOPLE), _USUAL
    z = special.ndtri((np.arange(_PEOPLE) + 0.5) / _PEOPLE)
    new, usual = (group.mean + group.sd * z for group in groups)
    shuffled = np.random.default_rng(seed).permutation(new)
    other = new[::-1] if chosen["pairing"] == "reversed" else shuffled
    grid = np.linspace(_X.low, _X.high, 141)
    layers: list[Layer] = [
        Line(
            grid,
            1.75 + 0.7 * GroupFit.of(group).share_above(grid),
            arm,
            dash=model.DASHES[arm],
            legend=name,
        )
        for arm, group, name in zip(ARMS, groups, ("New method", "Usual method"), strict=True)
    ]
    layers.append(Note(_X.low, 1.77, "Share above", None, "right"))
    layers += _pairing(usual, new, 0.9, "Same ranks")
    layers += _pairing(usual, other, 0, f"Ranks {chosen['pairing']}")
    ticks = [(0, "Usual"), (_TALL, "New"), (0.9, "Usual"), (0.9 + _TALL, "New")]
    ticks += [(1.75, "0%"), (2.45, "100%")]
    sentence = (
        f"Both pairings give the same two curves. Yet {np.sum(new <= usual)} of {_PEOPLE} pupils "
        f"lose with the new method if they keep their ranks, and {np.sum(other <= usual)} if the "
        f"ranks are {chosen['pairing']}."
    )
    return Chart(_X, Axis("", -0.08, 2.55, ticks), layers, sentence)


LESSON = Lesson(
    "Groups, not individuals",
    "Each line joins one pupil's scores under the two methods. Do the curves tell us who gains?",
    (
        Control("pairing", "Ranks in the second pairing", ("shuffled", "reversed"), "shuffled"),
        Control("new_mean", "The new method's mean", steps(66, 82, 1), "80"),
    ),
    _draw,
    "Set the mean to 82, where the new method's curve is higher almost everywhere. Count the "
    "pupils who still lose.",
    "Say the curves cross at 75. May we write “pupils above 75 do better with the usual method”?",
    "No. We may write that a larger share scores above high marks with the usual method. Nobody "
    "is seen under both methods, so the data cannot say which individuals would gain.",
    is_random=lambda chosen: chosen["pairing"] == "shuffled",
)
