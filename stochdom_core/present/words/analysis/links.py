"""Whether a link, which holds only summaries, gives the answer that raw values gave."""

from stochdom_core.estimate.analysis import run
from stochdom_core.estimate.result import Analysis
from stochdom_core.present.words.analysis.sentences import headline
from stochdom_core.read.typed.analysis_form import link_entries, read_entries

_INSTEAD = "To share this answer, download “Results (JSON)”, which holds no raw values either."


def what_a_link_loses(result: Analysis) -> str:
    if not result.request.observed:
        return ""
    if not result.request.has_curves:
        return f"No link can hold a group whose values are all the same. {_INSTEAD}"
    linked = read_entries(link_entries(result.request)).request
    if linked and headline(run(linked)) == headline(result):
        return ""
    return f"A link holds only the means, SDs and sizes, so it gives another answer. {_INSTEAD}"
