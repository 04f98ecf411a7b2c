"""Match the columns of a table of studies: find the sets, pair them, then name the rest."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from stochdom_core.read.tables.columns import side_columns
from stochdom_core.read.tables.columns.names import distinct_names, readings_of
from stochdom_core.read.tables.columns.pairing import Candidate, Evidence, likeliest, pairs_of
from stochdom_core.read.tables.columns.roles import (
    FIELD_NAMES,
    SUFFIXES,
    Columns,
    Layout,
    missing_roles,
)
from stochdom_core.read.tables.columns.sets import ColumnSet, by_side, column_sets
from stochdom_core.read.tables.questions import (
    MOST_OPTIONS,
    SWAP,
    Doubt,
    Option,
    QuestionError,
    listed,
)
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.sides import CONTROL, PAIRED, guessed_order, leaning
from stochdom_core.read.tables.words.vocabulary import any_means, terms_of

_MOST_OUTCOMES = 30


@dataclass(frozen=True)
class _Matcher:
    table: Table
    names: list[str]
    free: list[int]  # the columns that are in no set
    arm: int | None  # with one row an arm

    def _sides(self, candidate: Candidate) -> dict[str, ColumnSet]:
        suffixes = SUFFIXES if len(candidate.sets) == 2 else [""]
        return dict(zip(suffixes, candidate.sets, strict=True))

    def _unsure(self, candidate: Candidate, one: ColumnSet) -> set[str]:
        """Besides the set's own: a size that does not name its arm may be the study's total."""
        unsure = {field for field, found in one.fields.items() if len(found) > 1} | one.unsure
        mark = by_side(one.words - candidate.outcome)
        sizes = [each.words for each in one.fields.get("n", ())]
        if mark and any(not (by_side(n) & mark or any_means(n, "each_group")) for n in sizes):
            unsure.add("n")
        return unsure

    def columns(self, candidate: Candidate) -> dict[str, int]:
        """The roles that are in no doubt."""
        sides = self._sides(candidate)
        found = {
            field + suffix: readings[0].column
            for suffix, one in sides.items()
            for field, readings in one.fields.items()
            if field not in self._unsure(candidate, one)
        }
        if not any("se" in one.fields for one in candidate.sets):
            words = {suffix: one.words for suffix, one in sides.items()}
            found |= side_columns.kind_columns(self.table, self.free, words)
        if self.arm is not None:
            found["arm"] = self.arm
        elif candidate.order.guess:
            marks = [one.words - candidate.outcome for one in candidate.sets]
            found |= side_columns.arm_name_columns(self.table, self.names, self.free, marks)
        return found

    def title(self, candidate: Candidate) -> str:
        return " against ".join(self.table.name(each.centre) for each in candidate.sets)

    def option(self, candidate: Candidate) -> Option:
        return Option(f"Use {self.title(candidate)}", self.columns(candidate))

    def field_question(self, candidate: Candidate) -> QuestionError | None:
        """About the first field that has rival columns, or only one that may be something else."""
        sides, settled = self._sides(candidate), self.columns(candidate)
        for field, name in FIELD_NAMES.items():
            rivals = {
                field + suffix: [each.column for each in one.fields[field]]
                for suffix, one in sides.items()
                if field in self._unsure(candidate, one)
            }
            if not rivals:
                continue
            even = len(set(map(len, rivals.values()))) == 1
            ways = list(zip(*rivals.values(), strict=True) if even else product(*rivals.values()))
            titles = [listed(map(self.table.title, dict.fromkeys(way))) for way in ways]
            options = [
                Option(f"Use {title}", settled | dict(zip(rivals, way, strict=True)))
                for title, way in zip(titles, ways, strict=True)
            ]
            asked = f"Is each group's {name} in {listed(titles, 'or in')}?"
            return QuestionError(asked, "columns", options, list(rivals))
        return None

    def _unused(self, used: Candidate, sets: Iterable[ColumnSet]) -> str:
        columns = {one.centre for one in sets} - {one.centre for one in used.sets}
        return listed(map(self.table.name, sorted(columns)))

    def _centres(self, candidate: Candidate) -> dict[str, int]:
        return {
            ("mean" if "mean" in one.fields else "median") + suffix: one.centre
            for suffix, one in self._sides(candidate).items()
        }

    def _order_doubts(self, used: Candidate) -> list[Doubt]:
        if not used.order.guess or "arm_t" in self.columns(used):
            return []
        treatment, control = (self.table.name(one.centre) for one in used.sets)
        text = guessed_order(treatment, control, used.order)
        text += " They must be two groups of different people." * (used.evidence <= Evidence.NONE)
        return [Doubt(text, [SWAP], self._centres(used))]

    def layout(self, candidates: Sequence[Candidate], sets: list[ColumnSet]) -> Layout:
        best = likeliest(candidates)
        whole = [each for each in candidates if all(one.whole for one in each.sets)][
            :_MOST_OUTCOMES
        ]
        outcomes = [self.option(each) for each in whole]
        offered = whole + [each for each in best[:MOST_OPTIONS] if each not in whole]
        doubts, notes = [doubt for each in offered for doubt in self._order_doubts(each)], []
        if reason := self._reason_to_ask(best):
            options = [self.option(each) for each in best[:MOST_OPTIONS]]
            return Layout(
                doubts=doubts, outcomes=outcomes, question=QuestionError(reason, "columns", options)
            )
        (used,) = best
        others = [each for each in whole if each is not used and not each.is_background]
        background = [one for one in sets if one.has_spread and Candidate((one,)).is_background]
        further = [one for each in others for one in each.sets]
        further += [one for one in sets if one.has_own_size and one not in background]
        further = [one for one in further if not any_means(one.words - used.outcome, "summary")]
        if names := self._unused(used, further):
            text = f"The outcome is read from {self.title(used)}. Further means were not used: "
            options = list(map(self.option, others[:MOST_OPTIONS]))
            doubts.append(Doubt(f"{text}{names}.", options, self._centres(used)))
        if names := self._unused(used, background):
            notes.append(f"Further means, which describe the people at the start: {names}.")
        question = self.field_question(used)
        return Layout(self.columns(used), notes, doubts, outcomes, question)

    def _reason_to_ask(self, best: Sequence[Candidate]) -> str:
        first = self.title(best[0])
        if best[0].evidence == Evidence.SAME_PEOPLE:
            return f"{listed(self.table.name(one.centre) for one in best[0].sets)} {PAIRED}"
        if len(best) > 1:
            return f"Which is meant: {listed(map(self.title, best), 'or', most=4)}?"
        if best[0].is_background:
            return f"The only means, {first}, seem to describe the people at the start. Use them?"
        return ""


def _by_values(table: Table) -> list[Option]:
    """Six columns of numbers under names that say nothing: the usual orders that they fit."""
    numeric = [i for i in table.indexes if table.contents(i).numeric]
    options = []
    for order in (("mean", "sd", "n"), ("n", "mean", "sd")) if len(numeric) == 6 else ():
        roles = (field + suffix for suffix in SUFFIXES for field in order)
        columns = dict(zip(roles, numeric, strict=True))
        sizes = all(table.contents(columns[f"n{each}"]).could_be_sizes for each in SUFFIXES)
        if sizes and all(
            table.contents(columns[f"sd{each}"]).could_be_spreads for each in SUFFIXES
        ):
            names = ", ".join("SD" if field == "sd" else FIELD_NAMES[field] for field in order)
            options.append(Option(f"The treatment's {names}, then the control's", columns))
    return options


def _with_side_columns(table: Table, columns: Columns, free: Sequence[int]) -> dict[str, int]:
    found = dict(columns)
    for role, find in (
        ("better", side_columns.direction_column),
        ("study", side_columns.study_column),
    ):
        if (index := find(table, [i for i in free if i not in found.values()])) is not None:
            found[role] = index
    return found


def guess_layout(table: Table) -> Layout:
    """What is in doubt stays unmatched, and is asked."""
    names = distinct_names(table)
    readings = readings_of(table, names)
    sets = column_sets(table, readings)
    in_sets = {each.column for one in sets for found in one.fields.values() for each in found}
    free = [index for index in table.indexes if index not in in_sets]
    pairs = pairs_of(sets)
    evidence = pairs[0].evidence if pairs else None
    by_study = any(
        leaning(terms_of(names[each.column])) >= CONTROL for each in readings if each.sure
    )
    singles = [Candidate((one,)) for one in sets if not (by_study and leaning(one.words))]
    arm, borne_out = None, False
    if singles and (evidence is None or evidence < Evidence.ONE_NAMED):
        arm, borne_out = side_columns.arm_column(table, free, evidence == Evidence.NUMBERED)
    if arm is not None and pairs:  # unless it names only one of them, as “arm 1” does
        borne_out = borne_out and not pairs[0].difference & set(terms_of(names[arm]))
    if singles and (borne_out or not pairs):
        layout = _Matcher(table, names, free, arm).layout(singles, sets)
    elif pairs:
        layout, arm = _Matcher(table, names, free, None).layout(pairs, sets), None
    else:
        layout = Layout(question=QuestionError("", "columns", _by_values(table)))
    free = [index for index in free if index != arm]
    columns = _with_side_columns(table, layout.columns, free)
    doubts = [*layout.doubts, *side_columns.doubts_about(table, columns)]
    return replace(layout, columns=columns, doubts=doubts)


def holds_studies(table: Table) -> bool:
    layout = guess_layout(table)
    return not missing_roles(layout.columns) or bool(layout.question and str(layout.question))
