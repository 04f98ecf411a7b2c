import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from stochdom_core import Group, analyze
from stochdom_core.present.charts.strip import segments
from stochdom_core.present.words import explanations, sentences
from tests.support import EXAM, SHAPES, ordinary_groups

NAMES = {"treatment_name": "Tea", "control_name": "Coffee"}
directions = st.sampled_from(["higher", "lower", None])


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def who_leads(groups, cutoff, better):
    """From the shares themselves: the larger share on the good side, or else above."""
    tail = stats.norm.cdf if better == "lower" else stats.norm.sf
    tea, coffee = (tail(cutoff, group.mean, group.sd) for group in groups)
    if min(tea, coffee) > 0.99:  # compare the other tails, which keep their digits
        return who_leads(groups[::-1], cutoff, "higher" if better == "lower" else "lower")
    return "Tea" if tea > coffee else "Coffee"


@settings(max_examples=300)
@given(ordinary_groups, ordinary_groups, directions)
@example(*EXAM, "higher")
@example(*EXAM, "lower")
@example(*EXAM, None)
def test_every_claim_points_the_way_the_shares_do(treatment, control, better):
    result = analyze(treatment, control, better=better, n_resamples=200, **NAMES)
    text = " ".join(sentences.headline(result))
    claims = re.findall(r"from (\S+) to (\S+), (\w+) is (\w+)", text)
    strip = [part for part in segments(result) if part.text != "Cannot tell"]
    for (low, high, name, word), stretch, part in zip(claims, result.stretches, strip, strict=True):
        assert stretch.low <= number(low) < number(high) <= stretch.high
        assert word == ("better" if better else "higher")
        assert part.text == f"{name} {word}"
        assert part.colour == ("treatment" if name == "Tea" else "control")
        middle = (stretch.low + stretch.high) / 2
        if all(abs(middle - group.mean) < 30 * group.sd for group in (treatment, control)):
            assert name == who_leads((treatment, control), middle, better)
    if claims:
        assert f"larger share {'below' if better == 'lower' else 'above'} the cut-off" in text
    assert ("The curves cross" in text) == (len({claim[2] for claim in claims}) == 2)
    assert better or "better" not in sentences.results_text(result)


@pytest.mark.parametrize(
    ("better", "expected"),
    [
        ("higher", "93.3% of Tea and 77.9% of Coffee are above 60. Tea is better there"),
        ("lower", "6.7% of Tea and 22.1% of Coffee are below 60. Coffee is better there"),
        (None, "93.3% of Tea and 77.9% of Coffee are above 60. Tea is higher there"),
    ],
)
def test_a_named_cutoff(better, expected):
    assert expected in explanations.at_cutoff(analyze(*EXAM, cutoff=60, better=better, **NAMES))


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ("crossing", "The curves cross at about 75.1"),
        ("one group", "No crossing is shown within the data's reach (0 to 234)"),
        ("one group", "probably skewed"),
        ("whole reach", "an extrapolation"),
        ("two rays", "not to be relied on: the confidence set is unbounded"),
        ("cannot tell", "not evidence that the groups are alike"),
        ("equal SDs", "At other cut-offs these data cannot tell"),
        ("equal SDs", "there is no estimate"),
        ("identical", "coincide"),
    ],
)
def test_each_shape_of_answer(shape, words):
    assert words in sentences.results_text(analyze(*SHAPES[shape]))


def test_disagreement_with_welch_is_explained_both_ways():
    assert "finds no difference in means" in explanations.against_welch(analyze(*EXAM))
    borderline = analyze(Group(51.9, 18.5, 11), Group(74.3, 18.5, 11))
    assert "every cut-off" in explanations.against_welch(borderline)
    assert explanations.against_welch(analyze(*SHAPES["one group"])) == ""
