import re

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from stochdom_core import Group, analyze, analyze_values
from stochdom_core.present.charts.analysis.strip import segments
from stochdom_core.present.words.analysis import basis, explanations, sentences
from tests.support import EXAM, SHAPES, on_basis, ordinary_groups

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
    assert "below" not in text
    assert text.count("with fewer above") == (len(claims) if better == "lower" else 0)
    assert ("The curves cross" in text) == (len({claim[2] for claim in claims}) == 2)
    assert better or "better" not in sentences.results_text(result)


@settings(max_examples=200)
@given(ordinary_groups, ordinary_groups, directions)
@example(*EXAM, "lower")
def test_each_claims_case_lies_inside_it_and_gives_the_true_shares(treatment, control, better):
    result = analyze(treatment, control, better=better, n_resamples=200, **NAMES)
    for line, stretch in zip(sentences.claims(result), result.stretches, strict=True):
        for cutoff in map(number, re.findall(r"^at (\S+),", line.detail)):
            assert stretch.low <= cutoff <= stretch.high
            cases = re.findall(r"([\d,]+) in ([\d,]+) (?:are above it )?with (\w+)", line.detail)
            assert len(cases) == 2
            for count, people, name in cases:
                group = treatment if name == "Tea" else control
                true_count = number(people) * stats.norm.sf(cutoff, group.mean, group.sd)
                assert abs(number(count) - true_count) <= 1


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        ("crossing", "The curves cross at about 75.1"),
        ("crossing", "at 60, 93 in 100 are above it with Treatment and 78 in 100 with Control"),
        ("one group", "No crossing is shown within the data's likely range (0 to 234)"),
        ("one group", "holds for normal and for skewed curves"),
        ("whole reach", "an extrapolation"),
        ("two rays", "not to be relied on: these data cannot say where, or whether"),
        ("cannot tell", "not evidence that the groups are alike"),
        ("equal SDs", "At other cut-offs these data cannot tell"),
        ("equal SDs", "There is no estimate"),
        ("identical", "coincide"),
    ],
)
def test_each_shape_of_answer(shape, words):
    assert words in sentences.results_text(analyze(*SHAPES[shape]))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("normal", "This assumes that the data are normal."),
        ("skewed", "skewed curves, with their limit at 0."),
        ("ceiling", "skewed curves, with their limit at 100."),
        ("logs", "the logs are normal"),
        ("free", "no assumption about their shape, because they are far from normal"),
        ("two values", "80 in 100 are above it with Treatment and 20 in 100 with Control"),
        ("no spread", "and 0 in 100 with Treatment"),
    ],
)
def test_each_basis_is_named(name, words):
    assert words in sentences.results_text(on_basis(name))


def test_the_second_reading_replaces_the_warning_about_skew():
    uppsala = Group(30, 27, 60), Group(23, 20, 52)
    default, normal = (analyze(*uppsala, shape=shape) for shape in ("unknown", "normal"))
    assert "Normal curves alone would show Treatment higher" in sentences.results_text(default)
    assert "probably skewed" not in sentences.results_text(default)
    assert "likely_skew" in [caution.code for caution in default.cautions]
    assert "probably skewed" in sentences.results_text(normal)


def test_no_note_discusses_a_crossing_that_is_not_claimed():
    assert explanations.notes(analyze(Group(52, 45, 34), Group(41, 34, 33))) == []
    assert "75.2" not in " ".join(explanations.notes(analyze(*EXAM)))


def test_disagreement_with_welch_is_explained_both_ways():
    assert "finds no difference in means" in explanations.against_welch(analyze(*EXAM))
    borderline = analyze(Group(51.9, 18.5, 11), Group(74.3, 18.5, 11), shape="normal")
    assert "every cut-off" in explanations.against_welch(borderline)
    assert explanations.against_welch(analyze(*SHAPES["one group"])) == ""


def test_a_claim_in_many_pieces_is_one_line():
    rng = np.random.default_rng(3)
    results = (analyze_values(*rng.exponential([[1.4], [1]], (2, 200))) for _ in range(40))
    result = next(each for each in results if len(each.stretches) > 3)
    (line,) = sentences.claims(result)
    assert f"and in {len(result.stretches) - 1} more places between" in line.finding


def test_an_observed_cutoff_loses_its_tail_and_keeps_its_counts():
    low = float(np.float32(16988.18))
    result = analyze_values([low] * 10 + [20000] * 40, [low] * 40 + [20000] * 10)
    assert sentences.headline(result)[0].startswith(
        "For a cut-off at 16,988.18, Treatment is higher: 80 in"
    )


def test_a_claim_from_means_asks_for_the_scales_top():
    assert "highest possible value" in basis.unknown_ceiling(analyze(*EXAM))
    assert basis.unknown_ceiling(analyze(*EXAM, highest=100)) == ""
    assert basis.unknown_ceiling(analyze(*SHAPES["cannot tell"])) == ""
