"""The one question about the outcome's scale on which an answer hangs, with its two replies."""

from dataclasses import dataclass

from stochdom_core.estimate.claims.unsaid_limits import likely_ceiling, zero_matters
from stochdom_core.estimate.result import Analysis
from stochdom_core.read.typed.analysis_form import YES, Entries


@dataclass(frozen=True)
class ScaleQuestion:
    text: str
    replies: dict[str, Entries]  # what each reply enters in the form


def scale_question(result: Analysis) -> ScaleQuestion | None:
    if ceiling := likely_ceiling(result):
        return ScaleQuestion(
            f"Is this a score that stops at {ceiling}? The answer depends on it.",
            {
                f"Yes, from 0 to {ceiling}": {"lowest": "0", "highest": str(ceiling)},
                "No, it can go higher": {"lowest": "0"},
            },
        )
    if zero_matters(result):
        return ScaleQuestion(
            "Can this outcome be negative, as a change score can? The answer depends on it.",
            {"Yes, it can": {"negative": YES}, "No, 0 is the lowest": {"lowest": "0"}},
        )
    return None
