"""The answer in words: a few short lines, the largest finding first."""

from itertools import groupby

from stochdom_core.estimate.claims.claiming import attainable
from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.examples import example_in
from stochdom_core.present.words.analysis import basis, estimate, gaps
from stochdom_core.present.words.analysis.comparison import groups_differ, usual_comparison
from stochdom_core.present.words.analysis.explanations import headline_cautions
from stochdom_core.present.words.statement import Statement, paragraph
from stochdom_core.present.words.terms import (
    CANNOT_TELL,
    ahead,
    comparative,
    cutoffs_between,
    favoured,
    range_name,
)


def _where(result: Analysis, pieces: list[Stretch]) -> str:
    """One group's claim can come in pieces. The strip and the table of estimates show each."""
    low, high = pieces[0].low, pieces[-1].high
    span = cutoffs_between(result, low, high)
    if low == high:
        return f"For a cut-off of {span}"
    is_most = 2 * sum(each.high - each.low for each in pieces) > high - low
    how_many = ("most " if is_most else "some ") if pieces[1:] else ""
    return f"For {how_many}cut-offs from {span}"


def _where_ahead(result: Analysis, pieces: list[Stretch], past: bool = False) -> str:
    who = ahead(pieces[0].higher, result.request.labels, "was" if past else "is")
    return f"{_where(result, pieces)}, {who}."


def _runs(result: Analysis) -> list[list[Stretch]]:
    """The neighbouring stretches on which one group is higher."""
    stretches = attainable(result.stretches, result.request)
    return [list(pieces) for _, pieces in groupby(stretches, key=lambda each: each.higher)]


def _claim(result: Analysis, pieces: list[Stretch], past: bool) -> tuple[float, Statement]:
    """With the size of its gap."""
    labels, own = result.request.labels, result.at_cutoff
    arm = favoured(pieces[0].higher, labels)
    finding = _where_ahead(result, pieces, past)
    examples = (example for each in pieces if (example := example_in(result, each)))
    example = max(examples, key=lambda each: each.lead(pieces[0]), default=None)
    if example is None:
        return 0, Statement(finding, "", arm)
    detail = f"{gaps.shares(result, example, arm, past=past)}."
    detail = paragraph(detail, gaps.lacks_counts(result, example.counted))
    has_its_own = own is not None and own.higher == pieces[0].higher
    return example.lead(pieces[0]), Statement(finding, "" if has_its_own else detail, arm)


def claims(result: Analysis, past: bool = False) -> list[Statement]:
    """The largest gap first."""
    found = [_claim(result, pieces, past) for pieces in _runs(result)]
    return [statement for _, statement in sorted(found, key=lambda each: -each[0])]


def _cannot_say(result: Analysis) -> str:
    return f"These data cannot say where either group is {comparative(result.request.labels)}."


def _nowhere(result: Analysis, with_bound: bool) -> list[Statement]:
    """With no claim. Groups that plainly differ on average are said to, first."""
    better, (finding, interval) = comparative(result.request.labels), usual_comparison(result)
    if result.at_cutoff and result.at_cutoff.higher:
        elsewhere = f"At other cut-offs, these data cannot say which group is {better}."
        return [Statement("", elsewhere), Statement("", paragraph(finding, interval))]
    if groups_differ(result):
        where = f"These data cannot say at which cut-offs a group is {better}."
        return [Statement(finding, interval), Statement("", where)]
    not_alike = "That does not show that they are alike"
    left_open = gaps.left_open(result) if with_bound and not result.at_cutoff else ""
    return [
        Statement(
            _cannot_say(result),
            f"{not_alike}: {left_open}" if left_open else f"{not_alike}.",
        ),
        Statement("", paragraph(finding, interval)),
    ]


def findings(result: Analysis, with_bound: bool = True) -> list[Statement]:
    """The user's own cut-off, each group's claim, and the usual comparison.

    The bound on a gap that is left open takes longer than the analysis, so rows go without it.
    """
    found = []
    if own := gaps.at_cutoff(result):
        detail = paragraph(own.detail, gaps.only_in_advance(result))
        found.append(Statement(own.finding, detail, own.arm))
    if result.verdict == "cannot_tell":
        found += _nowhere(result, with_bound)
    else:
        found += [*claims(result), Statement("", paragraph(*usual_comparison(result)))]
    return [each for each in found if each.text]


def headline(result: Analysis, with_bound: bool = True) -> list[str]:
    return [line.text for line in (*findings(result, with_bound), estimate.crossing(result))]


def elsewhere(result: Analysis, past: bool = False) -> str:
    """What the strip shows in grey, for where there is no strip."""
    spans = [(each.low, each.high) for each in result.stretches]
    if result.verdict == "cannot_tell":
        return ""
    if spans == [(result.reach.low, result.reach.high)]:
        return f"That {'covered' if past else 'covers'} all of {range_name(result)}."
    return f"At other cut-offs the data {'could not' if past else 'cannot'} tell."


def results_text(result: Analysis, with_bound: bool = True) -> str:
    """The answer with all that must travel with it."""
    return paragraph(
        *headline(result, with_bound),
        elsewhere(result),
        *basis.assumptions(result),
        *headline_cautions(result),
    )


def what_the_chart_shows(result: Analysis) -> str:
    """Without the shares: their intervals take random draws, and a chart is made at every edit."""
    return paragraph(
        *(_where_ahead(result, pieces) for pieces in _runs(result)),
        elsewhere(result) or _cannot_say(result),
        estimate.crossing(result).text,
        *headline_cautions(result),
    )


def finding(result: Analysis) -> str:
    """The verdict in two or three words, for a table of studies."""
    if result.verdict == "one_group":
        return ahead(_runs(result)[0][0].higher, result.request.labels)
    return "Crossing" if result.verdict == "crossing" else CANNOT_TELL
