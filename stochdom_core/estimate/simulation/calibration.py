"""How often the claims are wrong, when people are drawn from known populations.

Each simulated study is reported in every form, and judged by the code that `analyze` runs.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np

from stochdom_core.design import Trial
from stochdom_core.estimate.claims.claiming import claims_for, verdict
from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.raw_values import summarised
from stochdom_core.estimate.reading import Floats
from stochdom_core.estimate.simulation.populations import POPULATIONS, Population
from stochdom_core.groups import ARMS, Arm, Group, InputError
from stochdom_core.request import Options, Request, ValuesRequest

Form = Literal["means", "quartiles", "values", "normal_curves"]
Study = tuple[Floats, Floats]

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
    trial: Trial
    rates: dict[Form, Rates]

    def error(self, rate: float) -> float:
        """Its Monte Carlo standard error."""
        return math.sqrt(rate * (1 - rate) / self.trial.studies)


def _as_means(study: Study, options: Options) -> Request:
    treatment, control = (Group(x.mean(), x.std(ddof=1), len(x)) for x in study)
    return Request(treatment, control, options)


def _as_quartiles(study: Study, options: Options) -> Request:
    def group(values: Floats) -> Group:
        q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75]).tolist()
        return Group.from_quartiles(q1, median, q3, len(values))

    return Request(group(study[0]), group(study[1]), options)


FORMS: dict[Form, Callable[[Study, Options], Request]] = {
    "means": _as_means,
    "quartiles": _as_quartiles,
    "values": lambda study, options: summarised(ValuesRequest(*study, options))[0],
    "normal_curves": lambda study, options: _as_means(study, replace(options, shape="normal")),
}


def population(trial: Trial, arm: Arm) -> Population:
    """Or a refusal, if the trial's shape cannot have that group's mean and SD."""
    group = trial.treatment if arm == "treatment" else trial.control
    try:
        return POPULATIONS[trial.population][1](group.mean, group.sd)
    except InputError as error:
        raise InputError(str(error), f"{error.field}_{arm[0]}") from None


def is_false(stretch: Stretch, treatment: Population, control: Population) -> bool:
    """A tie on part of it is no error: at a limit of the scale, the shares must be equal."""
    cutoffs = np.linspace(stretch.low, stretch.high, _CHECKED)
    gaps = treatment.share_above(cutoffs) - control.share_above(cutoffs)
    lead = gaps if stretch.higher == "treatment" else -gaps
    return bool(lead.min() < -_NOISE or lead.max() <= 0)


def _outcomes(requests: Sequence[Request], truth: Sequence[Population]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for claims in claims_for(requests):
        counts["false_claim"] += any(is_false(each, *truth) for each in claims.stretches)
        counts["crossing"] += verdict(claims.stretches) == "crossing"
        counts["any_claim"] += bool(claims.stretches)
    return counts


def calibrate(trial: Trial, progress: Progress | None = None) -> Calibration:
    treatment, control = truth = [population(trial, arm) for arm in ARMS]
    rng = np.random.default_rng(trial.options.seed)
    totals: dict[Form, Counter[str]] = {form: Counter() for form in FORMS}
    for start in range(0, trial.studies, _BATCH_SIZE):
        studies = [
            (treatment.draw(rng, trial.treatment.n), control.draw(rng, trial.control.n))
            for _ in range(min(_BATCH_SIZE, trial.studies - start))
        ]
        for form, report in FORMS.items():
            requests = []
            for study in studies:
                with suppress(InputError):
                    requests.append(report(study, trial.options))
            totals[form].update(_outcomes(requests, truth), refused=len(studies) - len(requests))
        if progress:
            progress(start + len(studies), trial.studies)
    names = [field.name for field in fields(Rates)]
    rates = {
        form: Rates(*(counts[name] / trial.studies for name in names))
        for form, counts in totals.items()
    }
    return Calibration(trial, rates)
