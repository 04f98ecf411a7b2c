"""The pooled answer: the familiar effect first, then how it changes across the percentiles."""

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.pooling import checks
from stochdom_core.estimate.pooling.claims import form_of
from stochdom_core.estimate.pooling.result import Pooled
from stochdom_core.estimate.pooling.subgroups import Subgroups, pools_of
from stochdom_core.groups import ARMS, other_arm
from stochdom_core.present.words.choices import conditions, quoted_label, value_title
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.formats import counted
from stochdom_core.present.words.pooling import phrases
from stochdom_core.present.words.pooling.phrases import gap, in_brief, place
from stochdom_core.present.words.statement import Statement
from stochdom_core.present.words.terms import comparative, favoured, named

MOST_SUBGROUP_LINES = 6
_SAME_SHAPE = "if the groups have the same shape"
_UNCONFIRMED = {
    "tail": "it lies in a tail, where the result hangs on the shape",
    "skew": "some means lie near a limit of the scale, and skew could fake it",
}
_WHY = {
    "tail": "A treatment that helps only some people raises both the mean and the SD. Normal "
    "curves then cross in a tail, although nobody is worse off, and means and SDs cannot tell the "
    "two apart. So a crossing outside the middle half of people is not claimed. It is not shown to "
    "be absent: raw values or a known shape would settle it.",
    "skew": "Near a limit of the scale an outcome is often skewed. The studies were pooled as "
    "normal and as skewed curves, and only what holds both ways is claimed.",
}


def _sentence(clause: str) -> str:
    """A group's name keeps its own capitals."""
    return clause.replace("neither", "Neither", clause.startswith("neither")) + "."


def _size(pooled: Pooled, percentile: int, named_level: bool = False) -> str:
    found = pooled.at(percentile)
    level = f"{phrases.pooled_level(pooled)} interval " if named_level else ""
    size = phrases.with_unit(gap(found.estimate, pooled), pooled)
    return f"{size} ({level}{gap(found.low, pooled)} to {gap(found.high, pooled)})"


def _on_average(pooled: Pooled) -> Statement:
    labels, middle = pooled.labels, pooled.at(50)
    over = "Pooled over" if pooled.plan.model == "random" else "Within these"
    kept = f" where {conditions(pooled.review)}" if pooled.review.kept else ""
    name = phrases.effect_name(pooled)
    detail = (
        f"{over} {pooled.count:,} studies{kept}, {'the ' * name.islower()}{name} is "
        f"{_size(pooled, 50, named_level=True)}."
    )
    if middle.low <= 0 <= middle.high:
        return Statement(f"On average, neither group is clearly {comparative(labels)}.", detail)
    arm = favoured("treatment" if middle.estimate > 0 else "control", labels)
    other = named(other_arm(arm), labels)
    return Statement(
        f"On average, {named(arm, labels)} is {comparative(labels)} than {other}.", detail
    )


def _claim(stretch: Stretch, pooled: Pooled) -> Statement:
    """With the gap at its outermost landmark."""
    inside = [p for p in (10, 90, 25, 75) if stretch.low <= p <= stretch.high]
    at = inside[0] if inside else round((stretch.low + stretch.high) / 2)
    return Statement(
        f"{phrases.claim(stretch, pooled.labels)}.",
        f"The gap is {_size(pooled, at)} at {place(at)}.",
        favoured(stretch.higher, pooled.labels),
    )


def _blind_spot(pooled: Pooled) -> str:
    minority = "harmed minority" if pooled.labels.better else "minority who go the other way"
    return f"Means and SDs cannot reveal a small {minority}."


def _across_percentiles(pooled: Pooled) -> list[Statement]:
    stretches, labels, form = pooled.stretches, pooled.labels, form_of(pooled.stretches)
    if form == "crossing":
        assert pooled.crossing is not None
        crossing = f"The curves cross at about {place(round(pooled.crossing))}, {_SAME_SHAPE}."
        return [Statement(crossing), *(_claim(each, pooled) for each in stretches)]
    if form == "cannot_tell":
        return [
            Statement("", f"{_sentence(in_brief((), labels))} That does not show them to be alike.")
        ]
    ends = f"The gap is {_size(pooled, 10)} at the 10th, and {_size(pooled, 90)} at the 90th."
    finding, rest = f"{in_brief(stretches, labels)}.", "Elsewhere these data cannot tell."
    if form == "everywhere":
        finding, rest = f"{in_brief(stretches, labels)}, {_SAME_SHAPE}.", _blind_spot(pooled)
    return [Statement(finding, f"{ends} {rest}", favoured(stretches[0].higher, labels))]


def not_confirmed(pooled: Pooled) -> str:
    """What only normal curves show, and why it is not claimed."""
    reason = checks.unconfirmed_by(pooled)
    if reason is None:
        return ""
    if pooled.standing == "not_confirmed" and pooled.crossing is not None:
        shown = f"Normal curves would cross at about {place(round(pooled.crossing))}"
    else:
        claims = in_brief(pooled.found.normal_stretches, pooled.labels)
        shown = f"Normal curves alone would show that {claims}"
    return f"{shown}. Not confirmed: {_UNCONFIRMED[reason]}."


def finding(pooled: Pooled) -> str:
    """What holds across the percentiles, for a subgroup's line or a table."""
    claims = _sentence(in_brief(pooled.stretches, pooled.labels))
    crossing = "The curves cross: " * (pooled.verdict == "crossing")
    return f"{crossing}{claims} {not_confirmed(pooled)}".rstrip()


def between_subgroups(result: Subgroups) -> Statement:
    first, test, column = pools_of(result)[0], result.between_subgroups, quoted_label(result.column)
    if test:
        differ = test.p_value < 1 - first.plan.options.confidence_level
        verb = "differs" if differ else "does not clearly differ"
        detail = f"Test between subgroups: {phrases.q_test(test, first)}."
        return Statement(f"The average effect {verb} by {column}.", detail)
    why = "only some of them say which values are better"
    if len(result.pools) == 1:
        why = "only one has two studies or more"
    elif shared := result.shared_studies:
        why = f"{counted(len(shared), 'study is', 'studies are')} in more than one"
    return Statement("", f"There is no test between the subgroups of {column}, because {why}.")


def _subgroup_lines(result: Subgroups) -> list[Statement]:
    pools = pools_of(result)
    first, listed = pools[0], result.pools if len(pools) <= MOST_SUBGROUP_LINES else {}
    kept = f" where {conditions(result.review)}" if result.review.kept else ""
    treatment, control = (named(arm, first.labels) for arm in ARMS)
    opening = (
        f"{treatment} against {control} in {counted(len(pools), 'subgroup')}{kept}, "
        f"as {phrases.effect_name(first)} with its {phrases.pooled_level(first)} interval."
    )
    each = [
        Statement(
            f"{isolated(value_title(label))}: {_size(pooled, 50)}, {pooled.count:,} studies.",
            finding(pooled),
        )
        for label, pooled in listed.items()
    ]
    limit = f"What is said of percentiles holds {_SAME_SHAPE}. {_blind_spot(first)}"
    claimed = any(pooled.stretches for pooled in pools)
    return [
        Statement("", opening),
        *each,
        between_subgroups(result),
        Statement("", limit * claimed),
    ]


def lines(result: Pooled | Subgroups) -> list[Statement]:
    if isinstance(result, Subgroups):
        found = _subgroup_lines(result)
    else:
        found = [
            _on_average(result),
            *_across_percentiles(result),
            Statement("", not_confirmed(result)),
        ]
    return [line for line in found if line.text]


def headline(result: Pooled | Subgroups) -> list[str]:
    return [line.text for line in lines(result)]


def _rests_on(pools: list[Pooled]) -> str:
    claiming = [pooled for pooled in pools if pooled.stretches]
    if not any(pooled.basis != "normal" for pooled in claiming):
        return "The percentiles assume that each study's data are normal." * bool(claiming)
    near = ", near a limit of the scale," * any(each.basis == "normal" for each in claiming)
    return f"The numbers are for normal curves. The claims hold{near} for skewed ones too."


def why(result: Pooled | Subgroups) -> list[str]:
    """What the answer means, and what it rests on."""
    pools = pools_of(result)
    reasons = dict.fromkeys(filter(None, map(checks.unconfirmed_by, pools)))
    return list(filter(None, [*map(_WHY.__getitem__, reasons), _rests_on(pools)]))


def gap_meaning(result: Pooled | Subgroups) -> str:
    pools = pools_of(result)
    labels, turned = pools[0].labels, any(pooled.turned for pooled in pools)
    treatment, control = named("treatment", labels), named("control", labels)
    side = "below" if labels.better == "lower" else "above"
    favours = f", so {side} 0 favours {treatment}" if phrases.shared_direction(pools) else ""
    turning = ", turned where lower is better" * turned
    return f"A gap is {treatment} minus {control}{turning}{favours}."


def what_it_is_about(result: Pooled | Subgroups) -> str:
    return (
        f"The 10th percentile is the outcome that 10 in 100 of a group fall below. "
        f"{gap_meaning(result)} The answer compares groups; it does not say which people benefit."
    )
