"""Match the columns of a table of studies by the meaning of their names."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations

from stochdom_core.read.files.cell_grid import HEADER_ROOM
from stochdom_core.read.tables.cell_values import is_missing, is_number
from stochdom_core.read.tables.column_names import BEFORE_WORDS, meanings_of, se_is_an_sd, words_of
from stochdom_core.read.tables.column_roles import TABLE_SPREADS, Layout
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.typed.numbers import quoted
from stochdom_core.read.typed.spreads import MEDIAN_REFUSAL

Words = frozenset[str]

_ARM_PAIRS = ({"treatment", "control"}, {"1", "2"}, {"0", "1"})
_STUDY_WORDS = {"study", "studyid", "studlab", "slab", "author", "authors", "trial", "source"}
_LOOSE_STUDY_WORDS = {"name", "label", "id", "reference", "citation", "paper", "studie", "etude"}
_ARM_COLUMN_WORDS = {
    "arm",
    "group",
    "treatment",
    "treat",
    "trt",
    "drug",
    "condition",
    "intervention",
}


def _candidates(table: Table) -> dict[Words, dict[str, list[int]]]:
    """For each set of further words, the columns that each quantity could be."""
    found: dict[Words, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    se_is_sd = se_is_an_sd(table.names)
    for index, name in enumerate(table.full_names[:1000]):
        for meaning in meanings_of(name, se_is_sd):
            for quantity in meaning.quantity.split("+"):
                found[meaning.words][quantity].append(index)
    return found


def _arms(table: Table) -> dict[Words, Layout]:
    """Each set of words that has a mean and a spread, with the roles it fills without doubt."""
    candidates = _candidates(table)
    arms = {}
    for words, found in candidates.items():
        kind = next((kind for kind in TABLE_SPREADS if kind in found), None)
        if "mean" not in found or not (kind or "n" in found):
            continue
        # “post_mean_t” may rely on a plain “n_t”, but never on the study's total.
        wider = [each for key, each in candidates.items() if key < words and _is_marked(key)]
        sizes = next((each[q] for each in (found, *wider) for q in ("n", "count") if q in each), [])
        options = {"mean": found["mean"], "sd": found[kind] if kind else [], "n": sizes}
        twice = next((indexes for indexes in options.values() if len(indexes) > 1), None)
        arms[words] = Layout(
            {role: indexes[0] for role, indexes in options.items() if len(indexes) == 1},
            {"sd": kind or "sd"},
            doubt=f"{' and '.join(map(table.title, twice[:4]))} mean the same." if twice else None,
        )
    return {words: arm for words, arm in arms.items() if "sd" in arm.columns or arm.doubt} or arms


def _is_marked(words: Words) -> bool:
    return bool(words & {"treatment", "control", "0", "1", "2"})


def _orient(first: Words, second: Words) -> tuple[bool, str] | None:
    """Whether `first` is the treatment and what to say about it, or None if these are no pair."""
    own, other = first - second, second - first
    if (own | other) & BEFORE_WORDS:
        return None
    for word, is_treatment in (("control", False), ("treatment", True)):
        if word in own | other:
            return (word in own) == is_treatment, ""
    if {*own, *other} in ({"1", "2"}, {"0", "1"}) and len(own) == 1:
        return "1" in own, "The arms are numbered, and arm 1 is taken as the treatment."
    if own and other:
        return (
            True,
            f"{quoted(' '.join(sorted(own)))} comes first, so it is taken as the treatment.",
        )
    return None


def _differ_by_arm_alone(first: Words, second: Words) -> bool:
    return (
        first ^ second in _ARM_PAIRS
        and len(first) == len(second)
        and not _is_marked(first & second)
    )


def _pair(arms: dict[Words, Layout]) -> Layout:
    """The one pair of arms that is meant: whole, not at baseline, and with the plainest names."""
    keys = list(arms)[:60]
    for narrowed in (
        [key for key in keys if "n" in arms[key].columns],
        [key for key in keys if "n" in arms[key].columns and not key & BEFORE_WORDS],
    ):
        keys = narrowed if len(narrowed) >= 2 else keys
    pairs = list(combinations(keys, 2))
    if len(keys) > 2:
        pairs = [pair for pair in pairs if _differ_by_arm_alone(*pair)]
        pairs = [pair for pair in pairs if not pair[0] & pair[1]] or pairs
    if len(pairs) != 1 or any("3" in key for key in keys if len(keys) > 2):
        return Layout(doubt="Several sets of columns could be the two groups.")
    first, second = pairs[0]
    oriented = _orient(first, second)
    if oriented is None:
        return Layout(doubt="The two sets of columns do not look like two independent groups.")

    first_is_treatment, note = oriented
    treatment, control = (first, second) if first_is_treatment else (second, first)
    notes = [f"{note} Swap the groups if that is wrong."] if note else []
    if len(arms) > 2:
        notes.append("The table has further means and spreads, which were not used.")
    sides = (("t", arms[treatment]), ("c", arms[control]))
    return Layout(
        {f"{role}_{side}": index for side, arm in sides for role, index in arm.columns.items()},
        {f"sd_{side}": arm.spreads["sd"] for side, arm in sides},
        notes=tuple(notes),
        doubt=arms[treatment].doubt or arms[control].doubt,
    )


def _is_wordy(table: Table, index: int) -> bool:
    cells = [row[index] for row in table.rows[:HEADER_ROOM] if index < len(row)]
    present = [cell for cell in cells if not is_missing(cell)]
    return sum(not is_number(cell) for cell in present) > len(present) / 2


def _side_columns(table: Table, layout: Layout, by_arm: bool) -> dict[str, int]:
    """The columns of study names, arm names and directions."""
    free = {
        index: set(words_of(name))
        for index, name in enumerate(table.names[:1000])
        if index not in layout.columns.values()
    }
    found = {}
    arm_columns = [
        i for i, words in free.items() if words and words - {"name"} <= _ARM_COLUMN_WORDS
    ]
    if by_arm and len(arm_columns) == 1:
        found["arm"] = arm_columns[0]
    directions = [
        i for i, words in free.items() if words and words <= {"better", "direction", "is"}
    ]
    if len(directions) == 1 and _is_wordy(table, directions[0]):
        found["better"] = directions[0]
    ranks = {}
    for index, words in free.items():
        named, wordy = bool(words & (_STUDY_WORDS | _LOOSE_STUDY_WORDS)), _is_wordy(table, index)
        if (named or wordy) and index not in found.values():
            brevity = -len(words) if named else 0
            ranks[index] = (named and wordy, bool(words & _STUDY_WORDS), brevity, -index)
    if ranks:
        found["study"] = max(ranks, key=lambda index: ranks[index])
    return found


def guess_layout(table: Table) -> Layout:
    """Match the columns by meaning. What is in doubt stays unmatched."""
    arms = _arms(table)
    by_arm = len(arms) == 1 and not _is_marked(next(iter(arms)))
    if by_arm:
        layout = next(iter(arms.values()))
    elif len(arms) > 1:
        layout = _pair(arms)
    else:
        medians = any("median" in found for found in _candidates(table).values())
        layout = Layout(doubt=MEDIAN_REFUSAL if medians else None)
    return replace(layout, columns=layout.columns | _side_columns(table, layout, by_arm))


def holds_studies(table: Table) -> bool:
    return not guess_layout(table).missing
