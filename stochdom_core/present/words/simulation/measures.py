"""Simulations in words and rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from itertools import product

from stochdom_core.estimate.simulation import paper_grid
from stochdom_core.estimate.simulation.families import FAMILIES
from stochdom_core.estimate.simulation.measures import SimulationResult
from stochdom_core.present.exports.records import Record, Value
from stochdom_core.present.words import formats
from stochdom_core.present.words.text_table import TextTable

_MEASURES = [field.name for field in fields(SimulationResult) if field.default is None]
_NAMES = {
    "bootstrap_coverage": "Coverage of the {level} bootstrap interval",
    "set_coverage": "Coverage of the {level} confidence set",
    "bootstrap_coverage_90": "Coverage of the 90% bootstrap interval",
    "set_coverage_90": "Coverage of the 90% confidence set",
    "bias": "Bias of Âₖ, in the outcome's units",
    "relative_bias": "Relative bias of Âₖ",
    "median_relative_bias": "Relative bias of the bootstrap median",
    "left_width": "Relative width of the {level} interval, left of the crossing",
    "right_width": "Relative width of the {level} interval, right of the crossing",
    "left_width_90": "Relative width of the 90% interval, left of the crossing",
    "right_width_90": "Relative width of the 90% interval, right of the crossing",
    "false_claim_rate": "Studies in which normal curves make a false claim",
}
TERMS = (
    "Coverage is how often an interval holds the true crossing. Relative measures are shares of "
    "the true crossing. The Monte Carlo error is the standard error that comes from simulating a "
    "limited number of studies."
)


def to_record(cell: SimulationResult) -> Record:
    record: Record = {
        **asdict(cell.design),
        "crossing": cell.design.crossing,
        **asdict(cell.settings),
    }
    for name in _MEASURES:
        for column, value in ((name, getattr(cell, name)), (f"{name}_se", cell.errors.get(name))):
            # Digits past these are far below the Monte Carlo error, and vary with the processor.
            record[column] = None if value is None else float(f"{value:.6g}")
    return record


def series_records(seed: int) -> Iterator[Record]:
    for n, ratio in product(paper_grid.SERIES_SIZES, paper_grid.SERIES_RATIOS):
        for row in paper_grid.series_bias(n, ratio, seed):
            yield {**asdict(row), "seed": seed}


def _written(name: str, value: Value) -> str:
    assert isinstance(value, int | float)
    return formats.significant(value) if name == "bias" else formats.percent(value)


def to_table(columns: Mapping[str, Mapping[str, Value]]) -> TextTable:
    """A row a measure, and a column for each record of the same design."""
    first = next(iter(columns.values()))
    level = formats.level(float(first["confidence_level"] or 0))
    rows = {
        title.format(level=level): [
            f"{_written(name, record[name])} ± {_written(name, record[f'{name}_se'])}"
            for record in columns.values()
        ]
        for name, title in _NAMES.items()
        if first.get(name) is not None
    }
    header = ("Measure", *(f"{title} ± Monte Carlo error" for title in columns))
    return TextTable(header, [(name, *row) for name, row in rows.items()], (3, *[2] * len(columns)))


def summary(cell: SimulationResult) -> str:
    design, level = cell.design, formats.level(cell.settings.confidence_level)
    studies = (
        f"{cell.settings.repetitions:,} simulated studies with {FAMILIES[design.family].title} "
        f"data (seed {cell.settings.seed})"
    )
    if design.crossing is None:
        return (
            "With equal SDs the true curves never cross, so there is no bias or coverage to "
            f"measure. Of {studies}, {formats.percent(cell.false_claim_rate or 0)} claimed at the "
            f"{level} level that a group is higher somewhere when it is not. That is for normal "
            "curves alone; “False claims in your design” applies all of the calculator's checks."
        )
    crossing = formats.exact(float(f"{design.crossing:.4g}"))
    text = (
        f"The true crossing is at {crossing}. In {studies}, the "
        f"{level} bootstrap interval held it {formats.percent(cell.bootstrap_coverage or 0)} of "
        f"the time, and the confidence set {formats.percent(cell.set_coverage or 0)}."
    )
    if design.crossing == 0:
        text += " Relative bias and widths divide by the true crossing, so at 0 they do not exist."
    return text


def paper_summary(cells: Sequence[Mapping[str, float]], at_90: bool) -> str:
    """For the cells of one size and one mean difference."""
    level, suffix = ("90%", "_90") if at_90 else ("95%", "")
    bootstrap, own = (
        " to ".join(formats.percent(end(cell[name] for cell in cells), 0) for end in (min, max))
        for name in (f"bootstrap_coverage{suffix}", f"set_coverage{suffix}")
    )
    return (
        f"With {cells[0]['n_control']:,.0f} per group and a mean difference of "
        f"{formats.exact(cells[0]['mean_difference'])}, the {level} bootstrap interval holds the "
        f"true crossing {bootstrap} of the time, depending on the SDs. The {level} confidence set "
        f"holds it {own} of the time."
    )


def series_note(rows: Sequence[paper_grid.SeriesBias]) -> str:
    return (
        "Computed now, as by “stochdom simulate --series --seed 0”: "
        f"{paper_grid.SERIES_DRAWS:,} draws, "
        "with the order of the SDs known. Bars reach two Monte Carlo errors each way, and stop at "
        "half the group size, where the series' variance becomes infinite. In these draws the "
        f"plug-in's relative bias is {formats.percent(rows[0].plug_in_relative_bias, 0)}, but it "
        "has no mean, so another seed can give any other figure."
    )
