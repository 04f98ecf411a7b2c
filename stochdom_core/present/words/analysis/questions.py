"""What to ask beside an answer that hangs on something which the user has not said."""

from dataclasses import dataclass

from stochdom_core.estimate.claims.unsaid_limits import likely_ceiling, zero_matters
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.read.typed.analysis_form import YES, Entries
from stochdom_core.read.typed.numbers import as_typed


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


def other_threshold(result: Analysis, entries: Entries) -> str:
    """A cut-off of 10 means above 10, but a score's threshold of 10 usually includes it."""
    cutoff, steps = result.request.options.cutoff, steps_of(result.request)
    if cutoff is None or steps is None or steps.at_or_below(cutoff) != cutoff:
        return ""
    return f"{as_typed(cutoff)} or more" if entries["cutoff"].strip() == as_typed(cutoff) else ""
