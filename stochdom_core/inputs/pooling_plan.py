"""What the user chooses about a review: which of its rows, and how they are pooled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from stochdom_core.groups import InputError
from stochdom_core.inputs.request import Labels, Options

Measure = Literal["smd", "md"]
Model = Literal["random", "common"]

MEASURES: tuple[Measure, ...] = ("smd", "md")
MODELS: tuple[Model, ...] = ("random", "common")


def check_shape(options: Options) -> None:
    if options.shape == "distribution_free":
        message = "Distribution-free claims need raw values, and a review has only summaries."
        raise InputError(f"{message} Choose another shape.", "shape")


@dataclass(frozen=True, slots=True)
class Selection:
    """Which rows, counted how and in which order. Each names columns of the user's table."""

    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    count_by: str | None = None
    sort: str | None = None


@dataclass(frozen=True, slots=True)
class PoolingPlan:
    measure: Measure = "smd"
    model: Model = "random"
    options: Options = Options()
    labels: Labels = Labels()
    by: str | None = None  # the column of subgroups

    def __post_init__(self) -> None:
        if self.measure not in MEASURES:
            raise InputError("The measure must be “smd” (in SDs) or “md” (raw).", "measure")
        if self.model not in MODELS:
            raise InputError("The model must be “random” or “common”.", "model")
        check_shape(self.options)
