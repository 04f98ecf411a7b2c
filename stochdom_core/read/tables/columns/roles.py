"""Which columns of a table of studies hold what."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from stochdom_core.groups import SPREAD_NAMES
from stochdom_core.read.tables.questions import Doubt, Option, QuestionError

# What a column can say of a group. With one row a study, its role ends in a suffix.
FIELD_NAMES = {
    "mean": "mean",
    "sd": "spread",
    "n": "size",
    "se": "standard error",  # for the rows that have no SD
    "median": "median",
    "q1": "lower quartile",
    "q3": "upper quartile",
    "quartiles": "quartiles",
    "range": "range",  # never used, but the reason is given
    "kind": "kind of spread",
    "arm": "arm name",
}
SUFFIXES = {"_t": "treatment", "_c": "control"}
ROLE_NAMES = {
    "study": "study name",
    **{
        role + suffix: f"{whose} {name}"
        for suffix, whose in SUFFIXES.items()
        for role, name in FIELD_NAMES.items()
    },
    **FIELD_NAMES,
    "better": "better direction",
}
ARM_ROLES = frozenset(FIELD_NAMES) - {"kind"}  # which suits either shape
STUDY_ROLES = frozenset(role + suffix for role in FIELD_NAMES for suffix in SUFFIXES)
TABLE_SPREADS: dict[str, str] = {
    **{str(k): v for k, v in SPREAD_NAMES.items()},
    "quartiles": "quartiles",
}

Columns = Mapping[str, int]


def suffixes_of(columns: Columns) -> tuple[str, ...]:
    return ("",) if ARM_ROLES & columns.keys() else tuple(SUFFIXES)


def missing_roles(columns: Columns) -> list[str]:
    missing = ["arm"] if suffixes_of(columns) == ("",) and "arm" not in columns else []
    for suffix in suffixes_of(columns):
        has = {role for role in FIELD_NAMES if role + suffix in columns}
        means = "mean" in has and has & {"sd", "se", "quartiles", "q1"}
        medians = "median" in has and (has & {"quartiles", "range", "sd"} or has >= {"q1", "q3"})
        needed = ("q1", "q3") if "median" in has and "mean" not in has else ("mean", "sd")
        wanted = ("n",) if means or medians else (*needed, "n")
        missing += [role + suffix for role in wanted if role not in has]
    return missing


@dataclass(frozen=True)
class Layout:
    """A column for each role. With the roles of `ARM_ROLES`, a row is an arm, not a study.

    A spread's column is the mean's own where the cells read “27.3 (7.1)”.
    """

    columns: Columns = field(default_factory=dict)
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    outcomes: Sequence[Option] = ()  # every set of means that could be compared
    question: QuestionError | None = None  # which must be answered before the rows can be read
    spread: str | None = None  # as the user stated it
    control_arm: str | None = None  # likewise
    swapped: bool = False

    @property
    def by_arm(self) -> bool:
        return suffixes_of(self.columns) == ("",)
