"""How often the claims are wrong, in words and rows."""

from collections.abc import Iterator
from dataclasses import asdict

from stochdom_core.estimate.simulation.calibration import Calibration, Form
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis.tables import Table

FORM_NAMES: dict[Form, str] = {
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


def with_error(run: Calibration, rate: float) -> str:
    """In percentage points."""
    return f"{100 * rate:.1f} ± {100 * run.error(rate):.1f}"


def summary(run: Calibration) -> str:
    trial, level = run.trial, run.trial.options.confidence_level
    treatment, control = trial.treatment, trial.control
    same = (treatment.mean, treatment.sd) == (control.mean, control.sd)
    means, quartiles, values = (
        formats.percent(run.rates[form].false_claim) for form in ("means", "quartiles", "values")
    )
    return (
        f"{'The two populations are the same, so every claim is false. ' * same}"
        f"Of {trial.studies:,} simulated studies, {means} made a false claim from their means and "
        f"SDs, {quartiles} from their medians and quartiles, and {values} from their raw values. "
        f"The {formats.level(level)} level aims at {formats.level(round(1 - level, 10))} or less."
    )


def _has_refusals(run: Calibration) -> bool:
    return any(rates.refused for rates in run.rates.values())


def terms(run: Calibration) -> str:
    refusals = (
        " A study that the calculator would refuse, as for equal quartiles or a mean beyond the "
        "scale's limits, makes no claim."
    )
    return (
        "Percentages of the studies, ± their Monte Carlo error. A claim is false if the favoured "
        "group's true share is not the larger at some claimed cut-off. The last row skips the "
        f"check against skew.{refusals * _has_refusals(run)}"
    )


def to_table(run: Calibration) -> Table:
    shown = [name for name in _MEASURES if name != "refused" or _has_refusals(run)]
    rows: list[tuple[str, ...]] = [
        (FORM_NAMES[form], *(with_error(run, getattr(rates, name)) for name in shown))
        for form, rates in run.rates.items()
    ]
    header = ("Reported as", *(f"{_MEASURES[name]} (%)" for name in shown))
    return Table(header, rows, (3, *[2] * len(shown)))


def to_records(run: Calibration) -> Iterator[Record]:
    trial, options = run.trial, run.trial.options
    design: Record = {"population": trial.population}
    for suffix, group in (("t", trial.treatment), ("c", trial.control)):
        design |= {f"mean_{suffix}": group.mean, f"sd_{suffix}": group.sd, f"n_{suffix}": group.n}
    for name in ("lowest", "highest", "can_be_negative", "confidence_level", "seed"):
        design[name] = getattr(options, name)
    for form, rates in run.rates.items():
        record = design | {"studies": trial.studies, "reported_as": form}
        for name, rate in asdict(rates).items():
            record |= {name: rate, f"{name}_se": round(run.error(rate), 6)}
        yield record
