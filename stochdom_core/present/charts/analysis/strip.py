"""The strip: the data's reach, divided by what may be claimed."""

from dataclasses import dataclass

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.estimate.shares.along_axis import covered
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.present.charts.model import Colour
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.terms import CANNOT_TELL, comparative, favoured, short_name


@dataclass(frozen=True)
class Segment:
    low: float
    high: float
    colour: Colour
    text: str


def segments(result: Analysis) -> list[Segment]:
    labels, steps = result.request.labels, steps_of(result.request)
    reached = steps.at_or_below(result.reach.low) if steps else result.reach.low
    found = []
    for stretch in covered(result):
        arm = favoured(stretch.higher, labels)
        name = isolated(short_name(labels, arm))
        found.append(Segment(reached, stretch.low, "grey", CANNOT_TELL))
        found.append(Segment(stretch.low, stretch.high, arm, f"{name} {comparative(labels)}"))
        reached = stretch.high
    found.append(Segment(reached, result.reach.high, "grey", CANNOT_TELL))
    return [each for each in found if each.low < each.high or each.colour != "grey"]
