"""How often the claims are wrong, when people are drawn from known populations.

Each simulated study is reported in four ways, and judged by the code that `analyze` runs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from stochdom_core.estimate.claims.claiming import verdict
from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.simulation.draws import accepted_claims
from stochdom_core.estimate.simulation.populations import Population, population
from stochdom_core.estimate.values.analysis import summarised
from stochdom_core.groups import ARMS, Group
from stochdom_core.inputs.design import CalibrationDesign
from stochdom_core.inputs.request import Options, Request, ValuesRequest

ReportedAs = Literal["means", "quartiles", "values", "normal_curves"]
SamplePair = tuple[Floats, Floats]

_BATCH_SIZE = 50
_CHECKED = 65  # cut-offs across a stretch
_NOISE = 1e-12


@dataclass(frozen=True, slots=True)
class Rates:
    """Shares of the simulated studies. One that is refused makes no claim."""

    false_claim: float  # at some claimed cut-off, that group's true share is not the higher
    crossing: float
    any_claim: float
    refused: float  # such as for equal quartiles


@dataclass(frozen=True, slots=True)
class Calibration:
    design: CalibrationDesign
    rates: dict[ReportedAs, Rates]

    def error(self, rate: float) -> float:
        """Its Monte Carlo standard error."""
        return math.sqrt(rate * (1 - rate) / self.design.studies)


def _as_means(study: SamplePair, options: Options) -> Request:
    treatment, control = (Group(x.mean(), x.std(ddof=1), len(x)) for x in study)
    return Request(treatment, control, options)


def _as_quartiles(study: SamplePair, options: Options) -> Request:
    def group(values: Floats) -> Group:
        q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75]).tolist()
        return Group.from_quartiles(q1, median, q3, len(values))

    return Request(group(study[0]), group(study[1]), options)


_REPORTS: dict[ReportedAs, Callable[..., Request]] = {
    "means": _as_means,
    "quartiles": _as_quartiles,
    "values": lambda study, options: summarised(ValuesRequest(study[0], study[1], options))[0],
    "normal_curves": lambda study, options: _as_means(study, replace(options, shape="normal")),
}


def is_false(stretch: Stretch, treatment: Population, control: Population) -> bool:
    """A tie on part of it is no error: at a limit of the scale, the shares must be equal."""
    cutoffs = np.linspace(stretch.low, stretch.high, _CHECKED)
    gaps = treatment.share_above(cutoffs) - control.share_above(cutoffs)
    lead = gaps if stretch.higher == "treatment" else -gaps
    return bool(lead.min() < -_NOISE or lead.max() <= 0)


def _rates(accepted: list[tuple[bool, ...]], studies: int) -> Rates:
    counts = [*np.reshape(accepted, (-1, 3)).sum(axis=0), studies - len(accepted)]
    return Rates(*(int(count) / studies for count in counts))


def calibrate(design: CalibrationDesign, progress: Progress | None = None) -> Calibration:
    treatment, control = (population(design, arm) for arm in ARMS)
    rng = np.random.default_rng(design.options.seed)
    outcomes: dict[ReportedAs, list[tuple[bool, ...]]] = {way: [] for way in _REPORTS}
    for start in range(0, design.studies, _BATCH_SIZE):
        studies = [
            (treatment.draw(rng, design.treatment.n), control.draw(rng, design.control.n))
            for _ in range(min(_BATCH_SIZE, design.studies - start))
        ]
        for way, report in _REPORTS.items():
            for claims in accepted_claims(partial(report, options=design.options), studies):
                claimed = claims.stretches
                is_wrong = any(is_false(each, treatment, control) for each in claimed)
                outcomes[way].append((is_wrong, verdict(claimed) == "crossing", bool(claimed)))
        if progress:
            progress(start + len(studies), design.studies)
    return Calibration(
        design, {way: _rates(each, design.studies) for way, each in outcomes.items()}
    )
