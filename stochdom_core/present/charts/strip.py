"""The strip: the data's reach, divided by what may be claimed."""

from dataclasses import dataclass

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.groups import Arm
from stochdom_core.present.charts.model import Colour, text_width
from stochdom_core.present.words.sentences import CANNOT_TELL, comparative, favoured
from stochdom_core.request import Labels

_LONG_NAME = 24  # past this a chart says Treatment or Control, and its legend gives the name


@dataclass(frozen=True)
class Segment:
    low: float
    high: float
    colour: Colour
    text: str


def short_name(labels: Labels, arm: Arm) -> str:
    name = labels.name(arm)
    return name if text_width(name) <= _LONG_NAME else arm.capitalize()


def segments(result: Analysis) -> list[Segment]:
    labels, reached = result.request.labels, result.reach.low
    found = []
    for stretch in result.stretches:
        arm = favoured(stretch.higher, labels)
        name = short_name(labels, arm)
        found.append(Segment(reached, stretch.low, "grey", CANNOT_TELL))
        found.append(Segment(stretch.low, stretch.high, arm, f"{name} {comparative(labels)}"))
        reached = stretch.high
    found.append(Segment(reached, result.reach.high, "grey", CANNOT_TELL))
    return [segment for segment in found if segment.low < segment.high]
