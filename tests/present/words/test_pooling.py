import re

import pytest

from stochdom_core import Group, analyze_studies, pool
from stochdom_core.present.words import studies
from stochdom_core.present.words.pooling import answer, methods, notes
from tests.read.samples import HEADER
from tests.reviews import CROSSING, EVERYWHERE, SKEWED, STRETCH, STROKE, alike
from tests.support import AWKWARD_NAMES

MEDIANS = ("Medians", Group.from_quartiles(65, 70, 75, 90), Group.from_quartiles(60, 69, 77, 90))


@pytest.mark.parametrize(
    ("review", "better", "words"),
    [
        (EVERYWHERE, None, "Treatment is higher at every percentile from the 5th to the 95th"),
        (EVERYWHERE, "higher", "Treatment is better at every percentile"),
        (EVERYWHERE, "lower", "Control is better at every percentile"),
        (EVERYWHERE, "lower", "so below 0 favours Treatment"),
        (STRETCH, None, "Treatment is higher from the 5th to the 7"),
        (CROSSING, "higher", "Treatment is better from the 5th to the 45th percentile"),
        (CROSSING, "lower", "Treatment is better from the 77th to the 95th percentile"),
        (CROSSING, None, "0.49 (0.28 to 0.69) at the 10th percentile, 0.09 (−0.02 to 0.21) at the"),
        (STROKE, "lower", "no percentile is singled out at which one group is better"),
    ],
)
def test_the_four_forms_in_each_direction(review, better, words):
    assert words in notes.results_text(pool(review, better=better))


@pytest.mark.parametrize("review", [EVERYWHERE, STRETCH, CROSSING, STROKE, SKEWED])
def test_favour_and_better_need_a_direction(review):
    batch = analyze_studies(review, n_resamples=200)
    text = " ".join([notes.results_text(pool(review)), *studies.summary(batch)])
    assert not re.search("favour|better|best|worst", text)


def test_ordinals():
    numbers = (11, 12, 13, 21, 22, 23, 59.6)
    assert " ".join(map(answer.ordinal, numbers)) == "11th 12th 13th 21st 22nd 23rd 60th"


BIG = [*alike((50.5, 10, 40), (50, 10, 40), 3), ("Big", Group(53, 10, 900), Group(50, 10, 900))]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((STROKE, "md"), "may be on different scales"),
        ((EVERYWHERE[:4],), "With 4 studies"),
        ((EVERYWHERE, "smd", "common"), "these studies only"),
        ((BIG, "smd", "common"), "The verdict hangs on a single study. Without “Big”, no perc"),
    ],
)
def test_cautions(arguments, words):
    assert words in " ".join(notes.cautions(pool(*arguments)))


def test_a_sound_review_gets_no_caution():
    assert notes.cautions(pool(EVERYWHERE, "md")) == []


def test_the_methods_credit_what_was_used_and_nothing_else():
    def cited(pooled):
        text = methods.methods_paragraph(pooled)
        assert "this software's own, and not part of that paper" in text
        listed = {each.authors[0].partition(",")[0] for each in methods.references_for(pooled)}
        assert all(name in text for name in listed)
        return {name for name in ("Hedges", "Knapp", "Wan", "Wilson") if name in text} & listed

    assert cited(pool(EVERYWHERE, "md", "common")) == set()
    assert cited(pool([*STROKE, MEDIANS])) == {"Hedges", "Knapp", "Wan", "Wilson"}


def test_the_python_call_reproduces_the_pooling():
    rows = [*CROSSING, MEDIANS, *((name, *STROKE[0][1:], "lower") for name in AWKWARD_NAMES)]
    pooled = pool(rows, "md", confidence_level=0.9, highest=500, better="higher", unit="it's")
    exec(methods.python_call(pooled), made := {})
    assert notes.results_text(made["pooled"]) == notes.results_text(pooled)
    assert made["pooled"].at(33) == pooled.at(33)


def test_the_call_for_a_long_table_reads_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(
        f"\nS{i},{50 + i % 7},9,40,50,10,40,{'pain' if i else 'mood'}" for i in range(202)
    )
    (tmp_path / "review.csv").write_text(f"{HEADER},outcome{rows}")
    pooled = pool("review.csv", where={"outcome": "pain"})
    exec(call := methods.python_call(pooled), made := {})
    assert (made["pooled"].count, "Group(" in call) == (201, False)
    assert f"should be {made['pooled'].at(50).estimate:.6g}" in call


def test_a_gap_that_suggests_standard_errors():
    assert "“Orpington moderate” the means are more than two" in notes.results_text(pool(STROKE))
    assert "standard errors" not in notes.results_text(pool(EVERYWHERE))
