"""One row of a review: two checked groups, or the reason why there are none."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from stochdom_core.groups import Group
from stochdom_core.request import Better


@dataclass(frozen=True, slots=True)
class Study:
    row: int  # in the file
    name: str
    treatment: Group | None = None
    control: Group | None = None
    better: Better | None = None
    problem: str = ""
    trial: str = ""  # the name that a study's rows share, where `name` adds an arm to it
    columns: Mapping[str, str] = field(default_factory=dict)  # the row's other cells, by header
