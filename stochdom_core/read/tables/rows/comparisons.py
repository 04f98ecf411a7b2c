"""Which rows and which of their columns are compared: the treatment's place and the control's."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from stochdom_core.inputs.text import listed, quoted
from stochdom_core.read.tables.cells.contents import distinct
from stochdom_core.read.tables.columns.roles import Layout
from stochdom_core.read.tables.questions import SWAP, Doubt, Option, QuestionError
from stochdom_core.read.tables.words.sides import (
    BY_NAMES,
    CONTROL,
    PAIRED,
    are_times,
    label_leanings,
    label_order,
)
from stochdom_core.read.tables.words.vocabulary import says_only

Place = tuple[int, str]  # a row's index, and the suffix of the roles to read in it

SUMS_UP = "This row sums up others. If it is a study, rename it."
_NO_COMMON_ARM = (
    "The table has one row an arm, but no arm is named as a control, and no two studies share an "
    "arm's name. Add “control” to the name of each study's control arm."
)


class Key(NamedTuple):
    """A column that may tell an arm's rows apart."""

    cells: Sequence[str]
    named: bool  # as an outcome, a time or a study


@dataclass(frozen=True, slots=True)
class Comparison:
    """Without places, `problem` says why."""

    row: int
    places: tuple[Place, ...] = ()
    arm: str = ""  # the name that it adds to its study's
    problem: str = ""
    remark: str = ""  # on how its control was found


@dataclass(frozen=True)
class Comparisons:
    found: list[Comparison]
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()


def sums_up(name: str, is_arm: bool = False) -> bool:
    """“Overall” and “Total (95% CI)” do. “Overall 1998” is a study, “Combined” an arm."""
    words, beside = () if is_arm else ("summary?", "mean"), ("summary?", "ci", "mean")
    return len(name) < 60 and says_only(name, "summary", *words, beside=beside)


def by_study(rows: Sequence[int], labels: Mapping[str, Sequence[str]]) -> Comparisons:
    """Where cells name the arms, the one that names a control is the control."""
    if not {"arm_t", "arm_c"} <= labels.keys():
        return Comparisons([Comparison(row, ((row, "_t"), (row, "_c"))) for row in rows])
    named = list(zip(labels["arm_t"], labels["arm_c"], strict=True))
    orders = {pair: label_order(*pair) for pair in set(named)}
    found = []
    for row in rows:
        order = orders[named[row]]
        turn = order.guess in ("", BY_NAMES) and not order.first_is_treatment
        remark = "turned" if turn else "no control" if order.guess != BY_NAMES else ""
        places = ((row, "_t"), (row, "_c"))[:: -1 if turn else 1]
        found.append(Comparison(row, places, remark=remark if order.guess else ""))
    return Comparisons(found, ["In each row, the control is the arm that is named as one."])


def _control_question(labels: Sequence[str]) -> QuestionError:
    text = "The table has one row an arm. Which arm is the control: "
    text += f"{listed(map(quoted, labels), 'or', most=20)}?"
    if len(labels) == 2 and are_times(labels[0], labels[1]):
        text = f"{listed(map(quoted, labels))} {PAIRED}"
    options = [Option(f"{quoted(each)} is the control", {"control_arm": each}) for each in labels]
    return QuestionError(text, "control_arm", options)


class _Controls:
    """Finds each study's control among its arms' labels, which are in lower case."""

    def __init__(self, labels: Sequence[str], header: str, chosen: str | None) -> None:
        names = distinct(labels)
        self.shown = {name.casefold(): name for name in names}
        self.counts = Counter(label.casefold() for label in labels)
        self.chosen = " ".join(chosen.split()).casefold() if chosen else None
        self.leanings = dict(zip(self.shown, label_leanings(names, header), strict=True))
        self.named = {k for k, lean in self.leanings.items() if lean >= CONTROL and len(names) != 2}
        if self.chosen:
            self.chosen = next((k for k in self.shown if self.chosen in (k, *k.split(" = "))), "")
            self.leanings = {key: CONTROL * (key == self.chosen) for key in self.shown}
        if len(names) == 2 and self.chosen is None:
            order = label_order(names[0], names[1], header)
            if len(set(self.leanings.values())) == 2:  # as “Intervention” and “Education”
                control = names[order.first_is_treatment].casefold()
                self.leanings = dict.fromkeys(self.shown, 0)
                self.leanings[control] = 1 if order.guess else CONTROL
        self.least = CONTROL if len(names) > 2 else 1
        if max(self.leanings.values(), default=0) < self.least:
            raise _control_question(names)
        self.guessed: set[str] = set()

    def of(self, arms: set[str]) -> str | None:
        ranks = {arm: (self.leanings.get(arm, 0), self.counts[arm]) for arm in sorted(arms)}
        controls = sorted((a for a in ranks if ranks[a][0] >= self.least), key=ranks.__getitem__)
        if controls and (len(controls) > 1 or ranks[controls[0]][0] < CONTROL):
            self.guessed.add(controls[-1])
        return controls[-1] if controls else None

    def wanted(self) -> str:
        """The control, for a message about a study that lacks it."""
        found = [key for key, lean in self.leanings.items() if lean >= self.least]
        return quoted(self.shown[found[0]]) if len(found) == 1 else "a control"


def _partners(rows: Sequence[int], controls: Sequence[int], keys: Sequence[Key]) -> list[list[int]]:
    """For each of an arm's rows, the control's rows with the same outcome, time or subgroup.

    A column that is not named as one of those counts only while it is needed to tell rows apart.
    """

    def shared(key: Key) -> int:
        return len({key.cells[row] for row in rows} & {key.cells[row] for row in controls} - {""})

    def count(marks: Mapping[int, object]) -> int:
        return len({marks[row] for row in rows}) + len({marks[row] for row in controls})

    marks: dict[int, tuple[str, ...]] = dict.fromkeys([*rows, *controls], ())
    telling = filter(shared, keys) if len(marks) > 2 else ()
    for key in sorted(telling, key=lambda key: (key.named, shared(key)), reverse=True):
        finer = {row: (*mark, key.cells[row]) for row, mark in marks.items()}
        marks = finer if key.named or count(finer) > count(marks) else marks
    by_mark = defaultdict(list)
    for control in controls:
        by_mark[marks[control]].append(control)
    return [by_mark[marks[row]] for row in rows]


def by_arm(
    header: str, layout: Layout, arms: Mapping[int, tuple[str, str]], keys: Sequence[Key]
) -> Comparisons:
    """Each arm against its study's control. `arms` has each row's study and arm."""
    studies: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    totals = {label for _, label in set(arms.values()) if sums_up(label, is_arm=True)}
    found, used = [], set()
    for row, (trial, label) in arms.items():
        if label in totals or not label:
            found.append(Comparison(row, (), label, SUMS_UP if label else "The arm has no name."))
        else:
            studies[trial][label.casefold()].append(row)
    compared = [own for own in studies.values() if len(own) > 1] or studies.values()
    labels = [arms[row][1] for own in compared for rows in own.values() for row in rows]
    try:
        controls = _Controls(labels, header, layout.control_arm)
    except QuestionError:
        if len(compared) > 2 and max(Counter(chain(*compared)).values()) == 1:
            raise QuestionError(_NO_COMMON_ARM, "columns") from None
        raise
    for own in studies.values():
        control = controls.of(set(own))
        theirs = own.pop(control) if control else []
        wanted = quoted(controls.shown[control]) if control else controls.wanted()
        used |= {wanted} if control else set()
        unmatched = set(theirs)
        for arm, rows in own.items():
            for row, partners in zip(rows, _partners(rows, theirs, keys), strict=True):
                unmatched -= set(partners[:2])
                problem = ""
                if control and arm in controls.named:
                    problem = f"This is a second control arm, beside {wanted}, and no treatment."
                elif len(partners) != 1:
                    problem = f"The study has {len(partners) or 'no'} rows for {wanted} to go with "
                    problem += "this one; it needs one."
                places = () if problem else ((row, ""), (partners[0], ""))
                found.append(Comparison(row, places, arms[row][1], problem))
        alone = "The study has no other arm to go with this row."
        found += [Comparison(row, (), arms[row][1], alone) for row in unmatched]
    note = (
        f"One row is one arm. Each is compared with its study's {listed(sorted(used), 'or')} arm, "
        f"taken as the {'treatment' if layout.swap else 'control'}. Comparisons that share that "
        "arm are not independent."
    )
    return Comparisons(sorted(found, key=lambda each: each.row), [note], _doubts(controls, layout))


def _doubts(controls: _Controls, layout: Layout) -> list[Doubt]:
    if not controls.guessed or layout.swap:
        return []
    names = listed((quoted(controls.shown[key]) for key in sorted(controls.guessed)), "or")
    if len(controls.shown) == 2:
        return [Doubt(f"{names} is taken as the control, going by the arms' names.", [SWAP])]
    rivals = [name for key, name in controls.shown.items() if controls.leanings[key] >= CONTROL]
    text = f"Where a study has several arms that could be the control, {names} is taken as it."
    return [Doubt(text, _control_question(rivals).options)]
