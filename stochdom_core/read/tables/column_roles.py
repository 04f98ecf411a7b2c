"""Which columns of a table of studies hold what."""

from dataclasses import dataclass, field

from stochdom_core.groups import SpreadKind

STUDY_ROLES = ("mean_t", "sd_t", "n_t", "mean_c", "sd_c", "n_c")
ARM_ROLES = ("arm", "mean", "sd", "n")
ROLE_NAMES = {
    "study": "study name",
    "mean_t": "treatment mean",
    "sd_t": "treatment spread",
    "n_t": "treatment size",
    "mean_c": "control mean",
    "sd_c": "control spread",
    "n_c": "control size",
    "arm": "arm name",
    "mean": "mean",
    "sd": "spread",
    "n": "size",
    "better": "better direction",
}
TABLE_SPREADS: tuple[SpreadKind, ...] = ("sd", "se", "variance")


@dataclass(frozen=True)
class Layout:
    """A column for each role. With the roles of `ARM_ROLES`, a row is an arm, not a study.

    A spread's column is the mean's own where the cells read “27.3 (7.1)”.
    """

    columns: dict[str, int] = field(default_factory=dict)
    spreads: dict[str, SpreadKind] = field(default_factory=dict)
    control_arm: str | None = None
    notes: tuple[str, ...] = ()
    swapped: bool = False
    doubt: str | None = None  # why the columns could not be matched

    @property
    def by_arm(self) -> bool:
        return any(role in self.columns for role in ARM_ROLES)

    @property
    def needed(self) -> tuple[str, ...]:
        return ("study", *ARM_ROLES) if self.by_arm else STUDY_ROLES

    @property
    def missing(self) -> list[str]:
        return [role for role in self.needed if role not in self.columns]
