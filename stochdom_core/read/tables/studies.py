"""A table's rows as comparisons of two groups. A bad row keeps its place and its reason."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from stochdom_core.groups import ARMS, InputError
from stochdom_core.read.tables.cells.cell_values import is_missing, mark_note, text_of
from stochdom_core.read.tables.cells.contents import in_one_spelling, label_of
from stochdom_core.read.tables.cells.missing_codes import suspects_in
from stochdom_core.read.tables.columns.roles import Layout
from stochdom_core.read.tables.columns.side_columns import year_column
from stochdom_core.read.tables.questions import Doubt
from stochdom_core.read.tables.rows import comparisons, study_notes
from stochdom_core.read.tables.rows.comparisons import Comparison, Comparisons, Place
from stochdom_core.read.tables.rows.group_cells import Found, GroupCells
from stochdom_core.read.tables.table import Table, column_letter
from stochdom_core.read.tables.words.directions import direction_in
from stochdom_core.read.tables.words.vocabulary import any_means, says_only, terms_of
from stochdom_core.read.typed.numbers import quoted
from stochdom_core.request import MAX_NAME_LENGTH, Better
from stochdom_core.study import Study

MAX_CARRIED_CELLS = 1_000_000  # of the columns that are not used, for filtering and exports


@dataclass(frozen=True)
class Studies:
    studies: list[Study]
    notes: list[str]  # how the table was read
    doubts: Sequence[Doubt] = ()
    names: tuple[str, str] | None = None  # the treatment's and the control's, if the table has them

    @property
    def warnings(self) -> list[str]:
        return [doubt.text for doubt in self.doubts]


def _shortened(name: str) -> str:
    return name if len(name) <= MAX_NAME_LENGTH else name[: MAX_NAME_LENGTH - 1] + "…"


class _Rows:
    """Reads the cells that a layout points to, and records in `remarks` where it had to judge."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.layout = table, layout
        used = {index for role, index in layout.columns.items() if not role.startswith("arm")}
        others = [index for index in table.indexes if index not in used]
        self.carried = others[: MAX_CARRIED_CELLS // len(table.row_numbers)]
        self.all_carried = len(self.carried) == len(table.names) - len(used)
        columns = table.columns([*layout.columns.values(), *self.carried])
        self.cells = {role: columns[index] for role, index in layout.columns.items()}
        self.texts = {index: list(map(text_of, columns.pop(index))) for index in self.carried}
        self.headers = {
            index: f"{name} ({column_letter(index)})" if table.names.count(name) > 1 else name
            for index in self.carried
            if (name := table.names[index])
        }
        self.groups = GroupCells(table, layout, self.cells)
        self.trials = self._trials()
        years = (i for i in self.texts if says_only(table.names[i], "year"))
        self.years = self.texts.get(next(years, -1))
        self.remarks: dict[str | float, list[int]] = defaultdict(list)

    def _trials(self) -> list[str]:
        if "study" not in self.cells:
            return [""] * len(self.table.row_numbers)
        names = in_one_spelling([text_of(cell) for cell in self.cells["study"]])
        year = year_column(self.table, self.layout.columns["study"])
        if year is not None and (years := self.texts.get(year)):
            dated = {(name, year) for name, year in zip(names, years, strict=True) if name and year}
            twice = {name for name, n in Counter(name for name, _ in dated).items() if n > 1}
            names = [f"{n} {y}" if n in twice else n for n, y in zip(names, years, strict=True)]
        for row in range(1, len(names)) if self.layout.by_arm else ():
            names[row] = names[row] or names[row - 1]  # written once for all its arms
        return names

    def comparisons(self) -> Comparisons:
        labels = {
            r: in_one_spelling(list(map(label_of, c)))
            for r, c in self.cells.items()
            if r.startswith("arm")
        }
        if not self.layout.by_arm:
            return comparisons.by_study(self.table, labels)
        keys = [
            cells
            for index, cells in self.texts.items()
            if index != self.layout.columns["arm"]
            and (
                self.table.contents(index).wordy
                or any_means(terms_of(self.table.names[index]), "time", "outcome", "study")
            )
        ]
        return comparisons.by_arm(self.table, self.layout, self.trials, labels["arm"], keys)

    def _better(self, row: int) -> Better | None:
        if "better" not in self.cells or is_missing(self.cells["better"][row]):
            return None
        text = text_of(self.cells["better"][row])
        if found := direction_in(text, self.table.names[self.layout.columns["better"]]):
            return found
        raise InputError(f"The better direction {quoted(text)} is not “higher” or “lower”.")

    def _groups(self, places: Sequence[Place]) -> list[Found]:
        for row, _ in places:
            if row in self.table.misaligned:
                raise InputError(self.table.misalignment(row))
        means = [self.groups.has_mean(*place) for place in places]
        medians = [self.groups.has_median(*place) for place in places]
        found = []
        for place, whose, mean, median in zip(places, ARMS, means, medians, strict=True):
            by_median = median and not all(means) and (all(medians) or not mean)
            centre = "median" if by_median or f"mean{place[1]}" not in self.cells else "mean"
            found.append(self.groups.group(*place, whose, centre))
        if len({each.group.quartiles is None for each in found}) > 1:
            raise InputError(
                "One group has a mean and the other a median. Both must come in the same form."
            )
        if all("taken as quartiles" in each.remarks and each.is_centred for each in found):
            raise InputError(
                "The two ends lie evenly about each centre, so they may be a confidence interval "
                "and not quartiles. Write “CI” or “IQR” before them.",
                "spread",
            )
        return found

    def study(self, comparison: Comparison) -> Study:
        row, trial = comparison.row, self.trials[comparison.row]
        number = self.table.row_numbers[row]
        name = _shortened(": ".join(filter(None, (trial, comparison.arm)))) or f"Row {number}"
        columns = {header: self.texts[index][row] for index, header in self.headers.items()}
        if self.layout.by_arm and "study" not in self.cells:
            trial = "The study"
        study = Study(
            number, name, trial=trial, columns=columns, year=self.years[row] if self.years else ""
        )
        if comparison.problem or comparisons.sums_up(trial):
            return replace(study, problem=comparison.problem or comparisons.SUMS_UP)
        try:
            found = self._groups(comparison.places[:: -1 if self.layout.swapped else 1])
            better = self._better(row)
        except InputError as error:
            self.remarks[f"asks {error.field}"].append(number)
            return replace(study, problem=str(error))
        groups = [each.group for each in found]
        suspects = suspects_in(groups, [each.spread for each in found])
        remarks: set[str | float] = {*found[0].remarks, *found[1].remarks, *suspects}
        for remark in remarks:
            self.remarks[remark].append(number)
        return replace(study, treatment=groups[0], control=groups[1], better=better)


def read_studies(table: Table, layout: Layout) -> Studies:
    if layout.question:
        raise layout.question.with_traceback(None)
    rows = _Rows(table, layout)
    compared = rows.comparisons()
    studies = [rows.study(each) for each in compared.found]
    notes = [
        *table.notes,
        mark_note(rows.groups.readers.values()),
        *study_notes.about_columns(table, layout),
        *layout.notes,
        *compared.notes,
    ]
    if not rows.all_carried:
        notes.append(f"Of the columns that are not used, the first {len(rows.carried)} are kept.")
    doubts = [
        *table.doubts,
        *layout.doubts,
        *compared.doubts,
        *study_notes.about_rows(table, rows.remarks),
        *study_notes.about_totals(studies),
    ]
    return Studies(studies, notes, doubts)
