"""The calculator's input as raw values."""

from streamlit.delta_generator import DeltaGenerator

from pages.parts import analysis_fields
from pages.parts.calculator import raw_table
from pages.parts.memory import remembered
from stochdom_core.estimate.analysis import Analysis
from stochdom_core.estimate.raw_values import run_values
from stochdom_core.read.typed.analysis_form import Problems, noting
from stochdom_core.read.typed.values_form import values_request

FORM = analysis_fields.analysis_form("raw")


def show(problems: Problems, wide: DeltaGenerator | None = None) -> Analysis | None:
    """Show the fields. Without a result, `problems` says what is missing."""
    entries = FORM.entries
    raw = raw_table.values(problems, wide)
    if raw is None:
        problems.setdefault("start", "Paste or upload the values. They are never stored or linked.")
        return None

    def analyse() -> tuple[Analysis | None, Problems]:
        found: Problems = {}
        if request := values_request(raw, entries, found):
            with noting(found):
                return run_values(request), found
        return None, found

    result, found = remembered("raw result", (raw, entries), analyse)
    problems |= found
    about = "For positive, skewed values. The answer comes back in the original units."
    FORM.check_box("log", "Analyse on the log scale", help=about)
    analysis_fields.pair(FORM, problems, name_t="Treatment name", name_c="Control name")
    analysis_fields.pair(FORM, problems, outcome="Outcome", unit="Unit")
    analysis_fields.cutoff_field(FORM, problems)
    analysis_fields.options(FORM, problems, has_values=True)
    return result
