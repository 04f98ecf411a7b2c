"""Which rows and which of their columns are compared: the treatment's place and the control's."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from stochdom_core.read.tables.cells.contents import distinct
from stochdom_core.read.tables.columns.roles import Layout
from stochdom_core.read.tables.questions import SWAP, Doubt, Option, QuestionError, in_rows, listed
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.sides import (
    BY_NAMES,
    CONTROL,
    PAIRED,
    are_times,
    label_leanings,
    label_order,
)
from stochdom_core.read.tables.words.vocabulary import says_only
from stochdom_core.read.typed.numbers import quoted

Place = tuple[int, str]  # a row's index, and the suffix of the roles to read in it

SUMS_UP = "This row sums up others. If it is a study, rename it."


@dataclass(frozen=True, slots=True)
class Comparison:
    """Without places, `problem` says why."""

    row: int
    places: tuple[Place, ...] = ()
    arm: str = ""  # the name that it adds to its study's
    problem: str = ""


@dataclass(frozen=True)
class Comparisons:
    found: list[Comparison]
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()


def sums_up(name: str, is_arm: bool = False) -> bool:
    """“Overall” and “Total (95% CI)” do. “Overall 1998” is a study, “Combined” an arm."""
    words, beside = () if is_arm else ("summary?", "mean"), ("summary?", "ci", "mean")
    return len(name) < 60 and says_only(name, "summary", *words, beside=beside)


def by_study(table: Table, labels: Mapping[str, Sequence[str]]) -> Comparisons:
    """Where cells name the arms, the one that names a control is the control."""
    rows = range(len(table.row_numbers))
    if not {"arm_t", "arm_c"} <= labels.keys():
        return Comparisons([Comparison(row, ((row, "_t"), (row, "_c"))) for row in rows])
    named = list(zip(labels["arm_t"], labels["arm_c"], strict=True))
    orders = {pair: label_order(*pair) for pair in set(named)}
    found, turned, guessed = [], [], []
    for row, pair in enumerate(named):
        order, number = orders[pair], table.row_numbers[row]
        turn = order.guess in ("", BY_NAMES) and not order.first_is_treatment
        found.append(Comparison(row, ((row, "_t"), (row, "_c"))[:: -1 if turn else 1]))
        turned += [number] * turn
        guessed += [number] * bool(order.guess and (turn or order.guess != BY_NAMES))
    notes = [f"The control's columns come first, as the cells name it, in {in_rows(turned)}."]
    text = f"Which arm is the control is a guess in {in_rows(guessed)}."
    if not set(guessed) & set(turned):
        text = f"Neither arm is named as a control in {in_rows(guessed)}, so the second is used."
    return Comparisons(found, notes * bool(turned), [Doubt(text)] * bool(guessed))


def _control_question(labels: Sequence[str]) -> QuestionError:
    text = "The table has one row an arm. Which arm is the control: "
    text += f"{listed(map(quoted, labels), 'or', most=20)}?"
    if len(labels) == 2 and are_times(labels[0], labels[1]):
        text = f"{listed(map(quoted, labels))} {PAIRED}"
    return QuestionError(
        text,
        "control_arm",
        [Option(f"{quoted(each)} is the control", {"control_arm": each}) for each in labels],
    )


class _Controls:
    """Finds each study's control among its arms' labels, which are in lower case."""

    def __init__(self, labels: Sequence[str], header: str, chosen: str | None) -> None:
        names = distinct(labels)
        self.shown = {name.casefold(): name for name in names}
        self.counts = Counter(label.casefold() for label in labels)
        self.chosen = chosen and " ".join(chosen.split()).casefold()
        self.leanings = dict(zip(self.shown, label_leanings(names, header), strict=True))
        if self.chosen:
            self.chosen = next((k for k in self.shown if self.chosen in (k, *k.split(" = "))), "")
            self.leanings = {key: CONTROL * (key == self.chosen) for key in self.shown}
        elif len(names) == 2:
            order = label_order(names[0], names[1], header)
            if len(set(self.leanings.values())) == 2:  # as “Intervention” and “Education”
                control = names[order.first_is_treatment].casefold()
                self.leanings = dict.fromkeys(self.shown, 0) | {
                    control: 1 if order.guess else CONTROL
                }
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


def _partners(
    rows: Sequence[int], controls: Sequence[int], keys: Sequence[Sequence[str]]
) -> Iterator[list[int]]:
    """For each of an arm's rows, the control's rows with the same outcome, time or subgroup."""
    telling = []
    for cells in keys if len(rows) + len(controls) > 2 else ():
        own, theirs = ({cells[row] for row in each} for each in (rows, controls))
        if len(own | theirs) > 1 and own & theirs - {""}:
            telling.append(cells)
    by_key = defaultdict(list)
    for control in controls:
        by_key[tuple(cells[control] for cells in telling)].append(control)
    return (by_key[tuple(cells[row] for cells in telling)] for row in rows)


def by_arm(
    table: Table,
    layout: Layout,
    trials: Sequence[str],
    labels: Sequence[str],
    keys: Sequence[Sequence[str]],
) -> Comparisons:
    """Each arm against its study's control. `keys` are the columns that may tell rows apart."""
    controls = _Controls(labels, table.names[layout.columns["arm"]], layout.control_arm)
    totals = {label for label in set(labels) if sums_up(label, is_arm=True)}
    studies: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    found, used = [], set()
    for row, (trial, label) in enumerate(zip(trials, labels, strict=True)):
        if label in totals or not label:
            found.append(Comparison(row, (), label, SUMS_UP if label else "The arm has no name."))
        else:
            studies[trial][label.casefold()].append(row)
    for arms in studies.values():
        control = controls.of(set(arms))
        theirs = arms.pop(control) if control else []
        wanted = quoted(controls.shown[control]) if control else controls.wanted()
        used |= {wanted} if control else set()
        unmatched = set(theirs)
        for rows in arms.values():
            for row, partners in zip(rows, _partners(rows, theirs, keys), strict=True):
                unmatched -= set(partners[:2])
                if len(partners) == 1:
                    found.append(Comparison(row, ((row, ""), (partners[0], "")), labels[row]))
                else:
                    problem = f"The study has {len(partners) or 'no'} rows for {wanted} to go with "
                    found.append(
                        Comparison(row, (), labels[row], f"{problem}this one; it needs one.")
                    )
        alone = "The study has no other arm to go with this row."
        found += [Comparison(row, (), labels[row], alone) for row in unmatched]
    note = (
        f"One row is one arm. Each is compared with its study's {listed(sorted(used), 'or')} arm, "
        f"taken as the {'treatment' if layout.swapped else 'control'}. Comparisons that share that "
        "arm are not independent."
    )
    return Comparisons(sorted(found, key=lambda each: each.row), [note], _doubts(controls, layout))


def _doubts(controls: _Controls, layout: Layout) -> list[Doubt]:
    if not controls.guessed or layout.swapped:
        return []
    names = listed((quoted(controls.shown[key]) for key in sorted(controls.guessed)), "or")
    if len(controls.shown) == 2:
        return [Doubt(f"{names} is taken as the control, going by the arms' names.", [SWAP])]
    rivals = [name for key, name in controls.shown.items() if controls.leanings[key] >= CONTROL]
    text = f"Where a study has several arms that could be the control, {names} is taken as it."
    return [Doubt(text, _control_question(rivals).options)]
