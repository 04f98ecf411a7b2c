"""A pooled review as small tables of text, the same on the page, in reports and in the terminal."""

from stochdom_core.estimate.pooling.result import Apart, Estimate, Pooled
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis.tables import Table
from stochdom_core.present.words.choices import shortened, value_title
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.pooling import answer

_TABLED = (5, 10, 25, 50, 75, 90, 95)


def _cells(found: Estimate, pooled: Pooled, ratio: bool) -> dict[str, str]:
    level = answer.level_of(pooled)
    cells = {
        f"Estimate ({level} interval)": answer.with_interval(found, pooled, ratio),
        "Test": formats.p_value(found.p_value, pooled.plan.options.confidence_level),
        "I²": formats.percent(found.i2, 0),
    }
    if pooled.plan.model == "random":
        cells["τ²"] = formats.significant(found.tau2)
    if found.prediction:
        cells[f"{level} prediction interval"] = answer.prediction(found, pooled, ratio)
    return cells


def estimates(pooled: Pooled) -> Table:
    rows = {f"Gap at {answer.place(p)}": _cells(pooled.at(p), pooled, False) for p in _TABLED}
    rows["SD ratio"] = last = _cells(pooled.sd_ratio, pooled, True)
    return Table(
        ("Quantity", *last),
        [(name, *cells.values()) for name, cells in rows.items()],
        (9, 8, 4, 2, 3, 7)[: len(last) + 1],
    )


def groups(apart: Apart, most: int | None = None) -> Table:
    rows: list[tuple[str, ...]] = []
    for value, part in list(apart.parts.items())[:most]:
        name = isolated(value_title(value))
        if isinstance(part, str):
            rows.append((name, "", part, ""))
        else:
            said = answer.finding(part.stretches, part.labels)
            size = answer.with_interval(part.at(50), part) + (", turned" if part.turned else "")
            rows.append((name, f"{part.count:,}", said, size))
    if more := len(apart.parts) - len(rows):
        rows.append((f"{more:,} more", "", "The Excel file has them all.", ""))
    first = next(iter(apart.pools.values()))
    size = f"Gap at the median, in {answer.unit_of(first)}"
    return Table(
        (isolated(shortened(apart.column)), "Studies", "Finding", size), rows, (4, 2, 9, 5)
    )
