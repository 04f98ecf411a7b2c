"""`make populations`: claims and shares on real data. It rewrites two tables of the manual.

Each row of populations.csv names two groups in a copy of github.com/vincentarelbundock/Rdatasets
(commit 1dcc2bf). All of a group's values are taken as its population.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats
from tqdm import tqdm

from benchmarks import manual
from benchmarks.measuring import report
from stochdom_core import Analysis, Group, analyze
from stochdom_core.estimate.claims.claiming import attainable
from stochdom_core.estimate.claims.confidence_set import Stretch

Values = NDArray[np.float64]

LIST = Path(__file__).with_suffix(".csv")
SIZES = (50, 150, 500, 3000)
SAMPLES, SAMPLES_FOR_SHARES = 24, 4  # of each population
PERCENTILES = (10, 25, 50, 75, 90)
_LEAST_LEAD, _CLEAR_LEAD = 0.005, 0.02
_TARGET_SIZE, _MOST_EMPTY, _MOST_ERROR = 500, 0.03, 5.5


@dataclass(frozen=True)
class RealGroups:
    """Two real groups."""

    values: Sequence[Values]  # each group's, sorted
    kind: str
    scale: dict[str, float]  # the limits and the step, as `analyze` takes them

    def shares_above(self, cutoffs: ArrayLike) -> Values:
        """Indexed by group, then as `cutoffs` is."""
        return np.array([1 - np.searchsorted(x, cutoffs, "right") / len(x) for x in self.values])

    def samples(self, n: int, count: int) -> Iterator[list[Group]]:
        rng = np.random.default_rng([n, *map(len, self.values)])
        for _ in range(count):
            drawn = [rng.choice(values, n) for values in self.values]
            if all(map(np.ptp, drawn)):  # an SD of 0 is refused
                yield list(map(_summary, drawn))

    @property
    def is_extremely_skewed(self) -> bool:
        lowest = self.scale.get("lowest", -np.inf)
        return any(x.std(ddof=1) > 3 * (x.mean() - lowest) for x in self.values)


def _summary(values: Values) -> Group:
    return Group(values.mean(), values.std(ddof=1), len(values))


def read_pairs(rdatasets: Path) -> Iterator[RealGroups]:
    for file, rows in pd.read_csv(LIST).groupby("file"):
        data = pd.read_csv(rdatasets / str(file), low_memory=False)
        for row in rows.to_dict("records"):
            groups = data.dropna(subset=row["outcome"]).groupby(row["group"])[row["outcome"]]
            scale = {key: row[key] for key in ("lowest", "highest", "step") if pd.notna(row[key])}
            yield RealGroups(
                [np.sort(group.to_numpy(float)) for _, group in groups], row["kind"], scale
            )


def _analysis(groups: Sequence[Group], **options: Any) -> Analysis:
    return analyze(*groups, n_resamples=200, **options)  # the bootstrap plays no part here


def smaller_lead(pair: RealGroups, stretches: Sequence[Stretch]) -> float:
    """Each group's largest true lead within its own stretches; the smaller of the two."""
    leads = {"treatment": -1.0, "control": -1.0}
    for stretch in stretches:
        inside = [x[slice(*np.searchsorted(x, [stretch.low, stretch.high]))] for x in pair.values]
        treatment, control = pair.shares_above(np.concatenate([[stretch.low], *inside]))
        lead = treatment - control if stretch.higher == "treatment" else control - treatment
        leads[stretch.higher] = max(leads[stretch.higher], lead.max())
    return min(leads.values())


def crossing_rates(pairs: Sequence[RealGroups], n: int, entered: bool, shape: str) -> Values:
    """The shares of analyses with any crossing, with an empty one, and with a clear one."""
    found = []
    for pair in pairs:
        for groups in pair.samples(n, SAMPLES):
            result = _analysis(groups, shape=shape, **(pair.scale if entered else {}))
            claimed = attainable(result.stretches, result.request)
            lead = smaller_lead(pair, claimed) if result.verdict == "crossing" else np.nan
            found.append([result.verdict == "crossing", lead < _LEAST_LEAD, lead >= _CLEAR_LEAD])
    return np.asarray(np.mean(found, axis=0))


def share_errors(pair: RealGroups, groups: Sequence[Group]) -> Iterator[tuple[float, float]]:
    """The worse share's error in points at each percentile: of normal curves, and of ours."""
    for cutoff in np.percentile(np.concatenate(pair.values), PERCENTILES, method="inverted_cdf"):
        normal = [stats.norm.sf(cutoff, group.mean, group.sd) for group in groups]
        ours = _analysis(groups, cutoff=cutoff, **pair.scale).at_cutoff
        fitted = np.array([normal, [ours.treatment_share, ours.control_share] if ours else normal])
        errors = 100 * np.abs(fitted - pair.shares_above(cutoff)).max(axis=1)
        yield errors[0], errors[1]


def _errors(pairs: Sequence[RealGroups], n: int | None) -> Values:
    """From samples of n a group, or with None from the populations' own means and SDs."""
    errors: list[tuple[float, float]] = []
    for pair in tqdm(pairs, "Shares", leave=False):
        whole = [list(map(_summary, pair.values))]
        for groups in pair.samples(n, SAMPLES_FOR_SHARES) if n else whole:
            errors += share_errors(pair, groups)
    return np.array(errors)


def measure_crossings(pairs: Sequence[RealGroups]) -> None:
    ways = {
        "Default, scale entered": (True, "unknown"),
        "Default, scale not entered": (False, "unknown"),
        "Taken as normal, scale entered": (True, "normal"),
    }
    rates = {
        name: [crossing_rates(pairs, n, *way) for n in tqdm(SIZES, name, leave=False)]
        for name, way in ways.items()
    }
    rows = [
        (name, *(" / ".join(f"{100 * rate:.1f}" for rate in cell) for cell in cells))
        for name, cells in rates.items()
    ]
    header = ("Any / empty / clear", *(f"n = {n:,}" for n in SIZES))
    manual.replace_table("Crossings in real data", manual.markdown(header, rows))
    for name in list(ways)[:2]:
        empty = rates[name][SIZES.index(_TARGET_SIZE)][1]
        work = f"empty crossings with {_TARGET_SIZE} a group ({name.lower()})"
        report(work, f"{empty:.1%}", f"at most {_MOST_EMPTY:.0%}", empty <= _MOST_EMPTY)


def measure_shares(pairs: Sequence[RealGroups]) -> None:
    whole_numbers = [pair for pair in pairs if pair.kind in ("score", "count")]
    others = [pair for pair in pairs if pair.kind not in ("score", "count")]
    sampled = f"Scores and counts, samples of {_TARGET_SIZE}"
    sets = {
        "Scores and counts": (whole_numbers, None),
        sampled: (whole_numbers, _TARGET_SIZE),
        "All others": (others, None),
        "Of those, an SD over three times the mean's distance from the lowest value": (
            [pair for pair in others if pair.is_extremely_skewed],
            None,
        ),
    }
    errors = {name: _errors(*each) for name, each in sets.items()}
    rows = [
        (
            name,
            str(len(sets[name][0])),
            *(f"{each.mean():.1f} ({np.percentile(each, 90):.0f})" for each in both.T),
        )
        for name, both in errors.items()
    ]
    header = ("Outcome", "Pairs", "Normal curves", "Default, scale entered")
    manual.replace_table("Shares in real data", manual.markdown(header, rows))
    error = errors[sampled][:, 1].mean()
    report(
        sampled.lower(), f"{error:.1f} points off", f"within {_MOST_ERROR}", error <= _MOST_ERROR
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rdatasets", type=Path, help="a copy of Rdatasets, which holds csv/")
    try:
        pairs = list(read_pairs(parser.parse_args().rdatasets))
    except FileNotFoundError as error:
        parser.error(f"{error.filename} is missing. Give the folder of a whole copy of Rdatasets.")
    measure_crossings(pairs)
    measure_shares(pairs)


if __name__ == "__main__":
    main()
