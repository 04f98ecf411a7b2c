"""How often the claims are wrong, in words and rows."""

from collections.abc import Iterator
from dataclasses import asdict

from stochdom_core.estimate.simulation.calibration import Calibration, ReportedAs
from stochdom_core.estimate.simulation.populations import TOP_SCORE, ZERO_SHARE
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import formats
from stochdom_core.present.words.text_table import TextTable

POPULATION_NAMES = {
    "normal": "normal",
    "gamma": "skewed (gamma or exponential)",
    "lognormal": "long-tailed (lognormal)",
    "laplace": "heavy-tailed (Laplace)",
    "counts": "counts (negative binomial)",
    "zero_inflated": f"{ZERO_SHARE:.0%} zeros, the rest skewed",
    "score": f"a score from 0 to {TOP_SCORE}",
    "responders": "normal, but only some respond",
}
REPORT_NAMES: dict[ReportedAs, str] = {
    "means": "Means and SDs",
    "quartiles": "Medians and quartiles",
    "values": "Raw values",
    "normal_curves": "Means and SDs, taken as normal",
}
_MEASURES = {
    "false_claim": "False claim",
    "any_claim": "Any claim",
    "crossing": "Crossing shown",
    "refused": "Refused",
}


def _with_error(run: Calibration, rate: float) -> str:
    """In percentage points."""
    return f"{100 * rate:.1f} ± {100 * run.error(rate):.1f}"


def summary(run: Calibration) -> str:
    design, level = run.design, run.design.options.confidence_level
    treatment, control = design.treatment, design.control
    same = (treatment.mean, treatment.sd) == (control.mean, control.sd)
    means, quartiles, values = (
        formats.percent(run.rates[way].false_claim) for way in ("means", "quartiles", "values")
    )
    return (
        f"{'The two populations are the same, so every claim is false. ' * same}"
        f"Of {design.studies:,} simulated studies, {means} made a false claim from their means and "
        f"SDs, {quartiles} from their medians and quartiles, and {values} from their raw values. "
        f"At the {formats.level(level)} level it should be {formats.level(round(1 - level, 10))} "
        "or less."
    )


def _has_refusals(run: Calibration) -> bool:
    return any(rates.refused for rates in run.rates.values())


def terms(run: Calibration) -> str:
    refusals = (
        " A study that the calculator would refuse, as for equal quartiles or a mean beyond the "
        "scale's limits, makes no claim."
    )
    return (
        "Percentages of the studies, ± their Monte Carlo error. A claim is false if the group that "
        "it puts ahead is not truly ahead at one of its cut-offs. The last row trusts normal "
        "curves everywhere, with no check for skew or for a crossing in a tail."
        + refusals
        * _has_refusals(run)
    )


def to_table(run: Calibration) -> TextTable:
    shown = [name for name in _MEASURES if name != "refused" or _has_refusals(run)]
    rows: list[tuple[str, ...]] = [
        (REPORT_NAMES[way], *(_with_error(run, getattr(rates, name)) for name in shown))
        for way, rates in run.rates.items()
    ]
    header = ("Reported as", *(f"{_MEASURES[name]} (%)" for name in shown))
    return TextTable(header, rows, (3, *[2] * len(shown)))


def to_records(run: Calibration) -> Iterator[Record]:
    design, options = run.design, run.design.options
    shared: Record = {"population": design.population}
    for suffix, group in (("t", design.treatment), ("c", design.control)):
        shared |= {f"mean_{suffix}": group.mean, f"sd_{suffix}": group.sd, f"n_{suffix}": group.n}
    for name in ("lowest", "highest", "can_be_negative", "confidence_level", "seed"):
        shared[name] = getattr(options, name)
    for way, rates in run.rates.items():
        record = shared | {"studies": design.studies, "reported_as": way}
        for name, rate in asdict(rates).items():
            record |= {name: rate, f"{name}_se": round(run.error(rate), 6)}
        yield record
