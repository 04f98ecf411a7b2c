"""What a forest plot holds, whoever draws it: the gap at one percentile, or the SD ratio."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from stochdom_core.estimate.pooling.checks import participants
from stochdom_core.estimate.pooling.result import Contribution, Estimate, Pooled
from stochdom_core.estimate.pooling.subgroups import Subgroups, pools_of
from stochdom_core.estimate.shares.round_cutoffs import round_numbers
from stochdom_core.groups import ARMS, Group
from stochdom_core.inputs.study import Study
from stochdom_core.present.charts import axes
from stochdom_core.present.words import formats
from stochdom_core.present.words.choices import conditions, shortened, value_title
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.pooling import answer, phrases
from stochdom_core.present.words.terms import named
from stochdom_core.present.words.widths import wrapped

COLUMNS = ("Mean", "SD", "n") * 2
MOST_LINES = 300  # of one picture, or of one page on screen
_NAME_WIDTH, _TEXT_WIDTH = 28, 68  # characters, in print
_MOST_ROWS_OF_A_STUDY = 6
_LEAST_SIDE = 0.28  # of the axis, on each side of no effect, so that “Favours” has room
_MODELS = {
    "random": "Random effects (REML), with the wider of the Wald and the Knapp–Hartung interval.",
    "common": "Common effect (inverse variance).",
}
_SHORT_OF_A_PAGE = 5  # lines that a page may lack, so that the next starts with a subgroup
_FOOTNOTES = {
    "*": "A study's rows are averaged. Totals count a group that is in several rows once.",
    "†": "Median, and quartiles in place of the SD.",
    "‡": "Lower is better in this row, so its effect is turned.",
}


@dataclass(frozen=True)
class ForestRow:
    """A "further" row gives more of the study above it. Places are shares of the axis's length."""

    kind: Literal["heading", "study", "further", "total", "prediction", "text"]
    name: str
    cells: Sequence[str] = ("",) * len(COLUMNS)
    weight: str = ""
    effect: str = ""
    interval: tuple[float, float] | None = None  # beyond 0 or 1, it runs off the axis
    estimate: float = math.nan
    side: float = 0  # of the square, as a share of the largest: its area is the weight

    @property
    def spans(self) -> bool:
        return self.kind in ("heading", "text")

    @property
    def printed_name(self) -> str:
        return wrapped(self.name, _TEXT_WIDTH if self.spans else _NAME_WIDTH)

    @property
    def lines(self) -> int:
        return 1 + self.printed_name.count("\n")


@dataclass(frozen=True)
class Forest:
    groups: tuple[str, ...]
    effect: str  # its column's header
    rows: Sequence[ForestRow]
    no_effect: float
    ticks: Sequence[tuple[float, str]]
    axis_title: str
    favours: tuple[str, ...]  # to the left and to the right, if there is one direction
    footnotes: Sequence[str]
    description: str  # the text alternative

    @property
    def text(self) -> str:
        names = (row.name for row in self.rows)
        return " ".join([*self.groups, self.axis_title, *names, *self.footnotes])


@dataclass(frozen=True)
class _Scale:
    """Gives a value's place, as a share of the axis's length."""

    working: Callable[[float], float]
    low: float
    high: float

    def __call__(self, value: float) -> float:
        return (self.working(value) - self.low) / (self.high - self.low)


def _axis(studies: list[Contribution], totals: list[Estimate], ratio: bool) -> _Scale:
    """A few wild intervals are cut, and do not squash the others."""
    working: Callable[[float], float] = math.log if ratio else float
    lows, highs = np.array([(working(each.low), working(each.high)) for each in studies]).T
    low = min(0, *(working(t.low) for t in totals), np.quantile(lows, 0.03, method="higher"))
    high = max(0, *(working(t.high) for t in totals), np.quantile(highs, 0.97, method="lower"))
    predicted = (working(end) for total in totals for end in total.prediction or ())
    room = (high - low) / 2
    ends = np.clip([lows.min(), highs.max(), *predicted], low - room, high + room).tolist()
    low, high = axes.padded(map(float, [low, high, *ends]), 0.02)
    odds = _LEAST_SIDE / (1 - _LEAST_SIDE)
    return _Scale(working, min(low, -odds * high), max(high, -odds * low))


def _number(value: float) -> str:
    """As given, unless it was derived and has a long tail."""
    text = formats.exact(value)
    return text if len(text) <= 6 else formats.significant(value, 4)


def _group_cells(group: Group | None) -> tuple[str, ...]:
    assert group is not None
    if group.quartiles is None:
        return _number(group.mean), _number(group.sd), f"{group.n:,}"
    q1, median, q3 = map(_number, group.quartiles.values)
    return f"{median}†", f"{q1} to {q3}", f"{group.n:,}"


def _cells(row: Study, turned: bool) -> tuple[str, ...]:
    mean, *rest = *_group_cells(row.treatment), *_group_cells(row.control)
    return mean + "‡" * turned, *rest


@dataclass(frozen=True)
class _Block:
    """The rows of one pooling."""

    pooled: Pooled
    percentile: int | None
    studies: list[Contribution]
    total: Estimate

    def _written(self, *values: float) -> str:
        ratio = self.percentile is None
        texts = (formats.ratio(x) if ratio else phrases.gap(x, self.pooled) for x in values)
        *middle, low, high = texts
        return " ".join([*middle, f"[{low}, {high}]"])

    def _marked(self, row: ForestRow, found: Contribution | Estimate, axis: _Scale) -> ForestRow:
        effect = self._written(found.estimate, found.low, found.high)
        interval = axis(found.low), axis(found.high)
        return replace(row, effect=effect, interval=interval, estimate=axis(found.estimate))

    def study_rows(self, axis: _Scale, heaviest: float) -> Iterator[ForestRow]:
        for study, rows, read in zip(
            self.studies, self.pooled.trials, self.pooled.read, strict=True
        ):
            shown = zip(rows[:_MOST_ROWS_OF_A_STUDY], read, strict=False)
            first, *further = (_cells(row, readings.turned) for row, readings in shown)
            name = isolated(shortened(study.name)) + "*" * bool(further)
            side = math.sqrt(study.weight / heaviest)
            row = ForestRow("study", name, first, formats.percent(study.weight), side=side)
            yield self._marked(row, study, axis)
            yield from (ForestRow("further", "", cells) for cells in further)
            if (more := len(rows) - _MOST_ROWS_OF_A_STUDY) > 0:
                yield ForestRow("further", f"and {formats.counted(more, 'row')} more")

    def total_rows(self, axis: _Scale, name: str) -> Iterator[ForestRow]:
        pooled, total = self.pooled, self.total
        treated, controls = np.sum(list(map(participants, pooled.trials)), axis=0).tolist()
        sizes = ("", "", f"{treated:,}", "", "", f"{controls:,}")
        yield self._marked(
            ForestRow("total", f"{name} ({pooled.count:,} studies)", sizes, "100%"), total, axis
        )
        if total.prediction:
            low, high = total.prediction
            effect, interval = self._written(low, high), (axis(low), axis(high))
            yield ForestRow("prediction", "Prediction interval", effect=effect, interval=interval)
        tau2 = f"τ² = {formats.significant(total.tau2, 2)}; " * (pooled.plan.model == "random")
        q = phrases.q_test(pooled.cochran_q(self.percentile), pooled)
        p_value = formats.p_value(total.p_value, pooled.plan.options.confidence_level)
        i2 = formats.percent(total.i2, 0)
        yield ForestRow("text", f"Heterogeneity: {tau2}I² = {i2}; {q}")
        yield ForestRow("text", f"Test of effect: {p_value}")


def _rows(result: Pooled | Subgroups, blocks: list[_Block], axis: _Scale) -> Iterator[ForestRow]:
    heaviest = max(study.weight for block in blocks for study in block.studies)
    if isinstance(result, Pooled):
        yield from blocks[0].study_rows(axis, heaviest)
        yield from blocks[0].total_rows(axis, "Total")
        return
    for label, block in zip(result.pools, blocks, strict=True):
        better = block.pooled.labels.better
        direction = f" ({better} is better)" if better and len(result.directions) > 1 else ""
        heading = f"{isolated(shortened(result.column))}: {isolated(value_title(label))}"
        yield ForestRow("heading", heading + direction)
        yield from block.study_rows(axis, heaviest)
        yield from block.total_rows(axis, "Subtotal")
    if blocks[0].percentile == 50:
        yield ForestRow("text", answer.between_subgroups(result).detail)


def _titles(pooled: Pooled, percentile: int | None) -> tuple[str, str]:
    """Of the effect's column, and of the axis."""
    if percentile is None:
        return "SD ratio", "SD ratio (log scale)"
    if percentile != 50:
        return "Gap", f"Gap at {phrases.place(percentile)}, in {phrases.unit_of(pooled)}"
    if pooled.plan.measure == "smd":
        return "SMD", "Standardized mean difference (Hedges' g)"
    unit = isolated(pooled.labels.unit)
    return "MD", "Mean difference" + f" ({unit})" * bool(unit)


def _ticks(axis: _Scale, ratio: bool) -> list[tuple[float, str]]:
    values = round_numbers(axis.low, axis.high, 6)
    ticks = [(at, formats.tick(at)) for at in values]
    if ratio:
        ticks = axes.log_ticks(axis.low, axis.high)
    return [((at - axis.low) / (axis.high - axis.low), text) for at, text in ticks]


def forest_plot(result: Pooled | Subgroups, percentile: int | None = 50) -> Forest:
    """With no percentile, of the SD ratio."""
    pools, ratio = pools_of(result), percentile is None
    blocks = [
        _Block(
            each,
            percentile,
            each.contributions(percentile),
            each.sd_ratio if percentile is None else each.at(percentile),
        )
        for each in pools
    ]
    first, studies = pools[0], [study for block in blocks for study in block.studies]
    axis = _axis(studies, [block.total for block in blocks], ratio)
    rows = list(_rows(result, blocks, axis))

    groups = tuple(named(arm, first.labels) for arm in ARMS)
    better = phrases.shared_direction(pools)
    sides = () if ratio or not better else groups[:: 1 if better == "lower" else -1]
    (effect, axis_title), level = _titles(first, percentile), phrases.pooled_level(first)
    marks = {mark for row in rows for text in row.cells for mark in text[-1:]}
    marks |= {"*" for row in rows if row.kind == "further"}
    kept = f" Rows where {conditions(result.review)}." if result.review.kept else ""
    within = " Weights are within each subgroup." * isinstance(result, Subgroups)
    totals = "; ".join(row.effect for row in rows[:2000] if row.kind == "total")
    return Forest(
        groups=groups,
        effect=f"{effect} [{level} CI]",
        rows=rows,
        no_effect=axis(float(ratio)),
        ticks=_ticks(axis, ratio),
        axis_title=axis_title,
        favours=tuple(f"Favours {name}" for name in sides),
        footnotes=[
            f"{_MODELS[first.plan.model]}{kept}{within}",
            *(f"{mark} {text}" for mark, text in _FOOTNOTES.items() if mark in marks),
        ],
        description=f"Forest plot of {groups[0]} against {groups[1]}. {axis_title}. "
        + f"Pooled: {totals}." * bool(totals),
    )


def forest_pages(forest: Forest, most_lines: int) -> list[Forest]:
    """Of about equal length. Each starts at a study, under its subgroup's heading."""
    lines = [row.lines for row in forest.rows]
    count = math.ceil(sum(lines) / most_lines)
    length = sum(lines) / count
    pages: list[list[ForestRow]] = [[]]
    done, heading = 0, list[ForestRow]()
    for row, height in zip(forest.rows, lines, strict=True):
        may_start = row.kind in ("heading", "study") and done and pages[-1][-1].kind != "heading"
        slack = _SHORT_OF_A_PAGE * (row.kind == "heading")
        if may_start and done + slack >= length * len(pages) and len(pages) < count:
            pages.append([*heading] if row.kind == "study" else [])
        if row.kind == "heading":
            heading = [replace(row, name=f"{row.name}, continued")]
        pages[-1].append(row)
        done += height
    return [replace(forest, rows=rows) for rows in pages]
