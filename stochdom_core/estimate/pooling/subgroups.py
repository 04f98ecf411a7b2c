"""A pooling for each subgroup of a review, and the test between them."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stochdom_core.estimate.pooling.effects import MEDIAN
from stochdom_core.estimate.pooling.meta_analysis import QTest, cochran_q
from stochdom_core.estimate.pooling.result import Pooled
from stochdom_core.estimate.pooling.run import pool_review
from stochdom_core.estimate.progress import Progress
from stochdom_core.estimate.review.counting import Counting, count_studies
from stochdom_core.estimate.review.rows import Review
from stochdom_core.groups import InputError
from stochdom_core.inputs.pooling_plan import PoolingPlan
from stochdom_core.inputs.request import Better
from stochdom_core.inputs.study import Study


@dataclass(frozen=True, repr=False, eq=False)
class Subgroups:
    """The result of `pool` with `by`.

    Attributes
    ----------
    pools
        The `Pooled` of each label that has two studies or more.
    between_subgroups
        The test between their medians, with `q`, `df` and `p_value`. None if there is only one,
        if a study is in two of them, or if only some of them have a direction.
    left_out
        The rows that were not pooled, each with a `problem`.
    """

    review: Review
    plan: PoolingPlan
    column: str
    parts: dict[str, Pooled | str]  # or the reason why a label has no pooling
    left_out: list[Study]

    def __repr__(self) -> str:
        return f"Subgroups(by={self.column!r}, pools={self.pools})"

    @cached_property
    def pools(self) -> dict[str, Pooled]:
        return {label: part for label, part in self.parts.items() if isinstance(part, Pooled)}

    @cached_property
    def counting(self) -> Counting:
        """Of all the pooled rows together."""
        rows = [row for pooled in self.pools.values() for trial in pooled.trials for row in trial]
        return count_studies(rows, self.review.count_by)

    @cached_property
    def shared_studies(self) -> list[str]:
        """Those that are in more than one subgroup."""
        names = {row.row: name for name, rows in self.counting.studies.items() for row in rows}
        counts = Counter(
            name
            for pooled in self.pools.values()
            for name in dict.fromkeys(names[row.row] for trial in pooled.trials for row in trial)
        )
        return [name for name, count in counts.items() if count > 1]

    @property
    def directions(self) -> set[Better | None]:
        return {pooled.labels.better for pooled in self.pools.values()}

    @cached_property
    def between_subgroups(self) -> QTest | None:
        pools, directions = list(self.pools.values()), self.directions
        if len(pools) < 2 or self.shared_studies or (None in directions and len(directions) > 1):
            return None
        turn = np.array([-1 if pooled.labels.better == "lower" else 1 for pooled in pools])
        estimates = turn * np.array([pooled.found.fits.estimate[MEDIAN] for pooled in pools])
        errors = np.array([pooled.found.fits.wald_error[MEDIAN] for pooled in pools])
        return cochran_q(estimates, errors**2)


def pools_of(result: Pooled | Subgroups) -> list[Pooled]:
    return [result] if isinstance(result, Pooled) else list(result.pools.values())


def pool_as_planned(
    review: Review, plan: PoolingPlan, progress: Progress | None = None
) -> Pooled | Subgroups:
    if plan.by is None:
        return pool_review(review, plan)
    column = review.column(plan.by)
    subgroups, left_out = review.split(column), list[Study]()
    parts: dict[str, Pooled | str] = {}
    for label, own in subgroups.items():
        try:
            parts[label] = pooled = replace(pool_review(own, plan), rows_in_all=len(review.rows))
            left_out += pooled.left_out
        except InputError as error:
            if error.field == "better":
                raise
            parts[label], alone = str(error), "Its subgroup has no second study to pool it with."
            left_out += [replace(row, problem=row.problem or alone) for row in own.rows]
        if progress:
            progress(len(parts), len(subgroups))
    if not any(isinstance(part, Pooled) for part in parts.values()):
        raise InputError(f"No value of “{column}” has two studies that can be pooled.", "by")
    return Subgroups(review, plan, column, parts, sorted(left_out, key=lambda row: row.row))
