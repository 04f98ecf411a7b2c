"""Many studies, each analysed exactly as the calculator would."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy import special

from stochdom_core.estimate.analysis import Analysis, run
from stochdom_core.estimate.progress import Progress
from stochdom_core.groups import InputError
from stochdom_core.request import Better, Labels, Options, Request
from stochdom_core.study import Study


@dataclass(frozen=True, slots=True)
class Outcome:
    """A study with its analysis, or with the reason why it has none."""

    study: Study
    result: Analysis | None
    problem: str


@dataclass(frozen=True)
class Batch:
    outcomes: list[Outcome]
    options: Options
    labels: Labels

    @property
    def results(self) -> list[Analysis]:
        return [outcome.result for outcome in self.outcomes if outcome.result]

    @property
    def verdicts(self) -> Counter[str]:
        return Counter(result.verdict for result in self.results)

    def directed(self, better: Better | None) -> "Batch":
        """With this direction for the rows that give none. It changes words, never numbers."""
        labels, outcomes = replace(self.labels, better=better), []
        for outcome in self.outcomes:
            if outcome.result and not outcome.study.better:
                request = replace(outcome.result.request, labels=labels)
                outcome = replace(outcome, result=replace(outcome.result, request=request))
            outcomes.append(outcome)
        return Batch(outcomes, self.options, labels)

    def chance_crossings(self) -> tuple[float, int]:
        """If no curves truly crossed: the most crossings expected, and a count seldom passed.

        A false crossing needs a false stretch, which a study shows with a chance of 1 − level.
        """
        count, chance = len(self.results), 1 - self.options.confidence_level
        seldom = next(
            k for k in range(count + 1) if not count or special.bdtr(k, count, chance) >= 0.95
        )
        return count * chance, seldom


def _outcome(study: Study, options: Options, labels: Labels) -> Outcome:
    if study.treatment is None or study.control is None:
        return Outcome(study, None, study.problem)
    if study.better:
        labels = replace(labels, better=study.better)
    try:
        return Outcome(study, run(Request(study.treatment, study.control, options, labels)), "")
    except InputError as error:
        return Outcome(study, None, str(error))


def analyze_studies(
    studies: Sequence[Study], options: Options, labels: Labels, progress: Progress | None = None
) -> Batch:
    outcomes = []
    for study in studies:
        outcomes.append(_outcome(study, options, labels))
        if progress:
            progress(len(outcomes), len(studies))
    return Batch(outcomes, options, labels)
