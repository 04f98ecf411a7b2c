"""The built-in reviews, each with the words that go with it and with nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

from stochdom_core.inputs.study import Study
from stochdom_core.read.typed.analysis_form import Entries
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_HEADER, STUDIES_SOURCE


@dataclass(frozen=True)
class ReviewExample:
    table: str  # as CSV
    source: str
    names: tuple[str, str]
    words: Entries

    def names_for(self, studies: Sequence[Study]) -> tuple[str, str] | None:
        """The groups' names follow their numbers, which the user may have swapped or rematched."""
        _, mean_t, _, _, mean_c, _, _ = self.table.splitlines()[1].split(",")
        means = [group.mean for group in (studies[0].treatment, studies[0].control) if group]
        if means == [float(mean_c), float(mean_t)]:
            return self.names[::-1]
        return self.names if means == [float(mean_t), float(mean_c)] else None


_CLASSES = f"""{STUDIES_HEADER}
School A,71.5,8.2,60,70.1,12.4,58
School B,66.0,9.9,140,65.2,13.1,143
School C,74.8,7.0,35,72.0,10.8,33
School D,69.3,10.2,210,69.5,13.0,205
School E,70.9,8.8,90,68.4,12.7,88
School F,63.2,9.4,75,62.8,11.9,80
School G,67.7,8.6,110,67.1,11.5,104
School H,72.4,9.1,48,72.9,10.6,50
"""

REVIEW_EXAMPLES = {
    "A pooled crossing (made up)": ReviewExample(
        _CLASSES,
        "A made-up illustration, not real data: exam scores in eight schools.",
        ("New method", "Usual method"),
        {"outcome": "Exam score", "unit": "points", "better": "higher"},
    ),
    "Stroke units": ReviewExample(
        STUDIES_EXAMPLE,
        STUDIES_SOURCE,
        ("Specialist care", "Routine care"),
        {"outcome": "Hospital stay", "unit": "days", "better": "lower"},
    ),
}
