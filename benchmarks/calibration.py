"""`make calibration`: how often the claims are wrong. It rewrites docs/calibration.md's tables."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from benchmarks.measuring import report
from stochdom_core.design import PopulationName, Trial
from stochdom_core.estimate.simulation.calibration import Calibration, Form, calibrate
from stochdom_core.groups import Group
from stochdom_core.present.words.simulation.calibration import FORM_NAMES, with_error
from stochdom_core.request import Options

PAGE = Path(__file__).parents[1] / "docs" / "calibration.md"
STUDIES = 2000
SIZES = (15, 34, 100)
SD_RATIO = 0.6
_DEFAULT_FORMS: tuple[Form, ...] = ("means", "quartiles", "values")
_MOST_FALSE, _LEAST_FOUND = 0.06, 0.9


@dataclass(frozen=True)
class Outcome:
    """For a crossing, the treatment has the same mean and `SD_RATIO` times the SD."""

    title: str
    population: PopulationName
    mean: float
    sd: float
    has_target: bool = False
    highest: float | None = None
    is_the_narrower: bool = False  # no narrower population of its kind exists

    def trial(self, n: int, crossing: bool, seed: int) -> Trial:
        control_sd = self.sd / SD_RATIO if crossing and self.is_the_narrower else self.sd
        treatment_sd = SD_RATIO * control_sd if crossing else control_sd
        groups = Group(self.mean, treatment_sd, n), Group(self.mean, control_sd, n)
        return Trial(self.population, *groups, STUDIES, Options(highest=self.highest, seed=seed))


def _lognormal_sd(mean: float, log_sd: float) -> float:
    return mean * math.sqrt(math.expm1(log_sd**2))


OUTCOMES = (
    Outcome("Normal, far from 0", "normal", 50, 10, has_target=True),
    Outcome("Normal, 3 SDs from 0", "normal", 30, 10, has_target=True),
    Outcome("Gamma, shape 2", "gamma", 10, 10 / math.sqrt(2), has_target=True),
    Outcome("Exponential", "gamma", 10, 10, has_target=True),
    Outcome("Poisson counts", "counts", 4, 2, has_target=True, is_the_narrower=True),
    Outcome("Overdispersed counts", "counts", 2, 2.4, has_target=True),
    Outcome("30% zeros", "zero_inflated", 7, math.sqrt(91), has_target=True),
    Outcome("0–10 score, top entered", "score", 8, 2.2, highest=10),
    Outcome("0–10 score, top not entered", "score", 8, 2.2),
    Outcome("Lognormal, log SD 0.5", "lognormal", 10, _lognormal_sd(10, 0.5)),
    Outcome("Lognormal, log SD 0.8", "lognormal", 10, _lognormal_sd(10, 0.8)),
    Outcome("Laplace", "laplace", 50, 10),
)
Runs = dict[tuple[Outcome, int], Calibration]


def _too_often(run: Calibration, form: Form) -> bool:
    rate = run.rates[form].false_claim
    return rate - 2 * run.error(rate) > _MOST_FALSE


def _cell(run: Calibration, form: Form, measure: str) -> str:
    rates = run.rates[form]
    text = with_error(run, getattr(rates, measure))
    if measure == "false_claim" and _too_often(run, form):
        text = f"**{text}**"
    return text + (f" ({rates.refused:.0%} refused)" if rates.refused >= 0.01 else "")


def table(runs: Runs, measure: str) -> str:
    rows: list[Sequence[str]] = [("Population", "n", *FORM_NAMES.values())]
    rows.append(["---"] * len(rows[0]))
    for (outcome, n), run in runs.items():
        cells = (_cell(run, form, measure) for form in FORM_NAMES)
        rows.append((outcome.title if n == SIZES[0] else "", str(n), *cells))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def with_tables(page: str, tables: Iterable[str]) -> str:
    """The page with its tables of results replaced, in order."""
    texts = re.split(r"(?m)^\| Population \| n \|.*\n(?:\|.*\n)*", page)
    return "".join(text + table for text, table in zip(texts, [*tables, ""], strict=True))


def _report_false_claims(truth: str, runs: Runs) -> None:
    cells = [
        (run.rates[form].false_claim, _too_often(run, form), f"{outcome.title}, {n}, {form}")
        for (outcome, n), run in runs.items()
        for form in _DEFAULT_FORMS
        if outcome.has_target and n >= 34
    ]
    rate, _, where = max(cells)
    missed = sum(too_often for _, too_often, _ in cells)
    figures = f"at most {rate:.1%} ({where}); {missed} of {len(cells)} cells are over"
    report(f"false claims, {truth}", figures, "6%, within two Monte Carlo errors", not missed)


def _runs(crossing: bool) -> Runs:
    cells = [(outcome, n) for outcome in OUTCOMES for n in SIZES]
    return {
        (outcome, n): calibrate(outcome.trial(n, crossing, seed))
        for seed, (outcome, n) in enumerate(tqdm(cells), start=crossing * len(cells))
    }


def main() -> None:
    same, crossing = _runs(crossing=False), _runs(crossing=True)
    tables = table(same, "false_claim"), table(crossing, "crossing"), table(crossing, "false_claim")
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8"), tables), encoding="utf-8")
    _report_false_claims("identical populations", same)
    _report_false_claims("crossing populations", crossing)
    found = crossing[OUTCOMES[1], 100].rates["means"].crossing
    report("a true crossing is found", f"{found:.1%}", "at least 90%", found >= _LEAST_FOUND)


if __name__ == "__main__":
    main()
