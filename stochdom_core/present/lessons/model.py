"""What a lesson holds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from stochdom_core.present.charts.model import Chart

ControlValues = Mapping[str, str]


@dataclass(frozen=True)
class Control:
    key: str  # its name in links, so no two lessons share one
    label: str
    options: Sequence[str]
    start: str
    _: KW_ONLY
    is_cutoff: bool = False  # its options lie on the x axis, so its line can be dragged there
    link_default: str = ""  # what a link that leaves it out means, if that is not `start`


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str
    question: str
    controls: Sequence[Control]
    # From the controls and the seed. The chart's description is the sentence that goes with it.
    draw: Callable[[ControlValues, int], Chart]
    to_try: str
    check: str
    answer: str
    _: KW_ONLY
    is_random: Callable[[ControlValues], bool] = lambda _: False
    is_slow: bool = False  # too slow to draw before it is asked for


def steps(low: float, high: float, step: float) -> list[str]:
    return [f"{round(low + i * step, 6) + 0:g}" for i in range(round((high - low) / step) + 1)]
