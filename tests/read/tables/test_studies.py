import pytest

from tests.read.samples import HEADER, numbers_in, studies_in

GOOD = "A,27,8,16,29,4,25"


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        *(
            (f"B,27,{gap},16,29,4,25", "treatment SD is missing")
            for gap in ("", "NA", "NR", "*", "-")
        ),
        ("B,27,8,16,about 29,4,25", "control mean “about 29” is not a number"),
        ("B,27,8,16,29,4,1", "control size must be from 2"),
        ("B,0,0,16,0,0,25", "no measured outcome"),
        ("B,(27),8,16,29,4,25", "may be a negative number"),
        ("Total,27,8,16,29,4,25", "sums up others"),
        ("Subtotal (95% CI),27,8,16,29,4,25", "sums up others"),
        ("Smith, 2001,27,8,16,29,4,25", "wrong columns"),
    ],
)
def test_a_bad_row_keeps_its_place(row, reason):
    studies = studies_in(f"Title\n{HEADER}\n{GOOD}\n\n{row}\n{GOOD}").studies
    assert [(study.row, bool(study.problem)) for study in studies] == [(3, 0), (5, 1), (6, 0)]
    assert reason in studies[1].problem


def test_direction_by_column():
    text = f"{HEADER},better\n{GOOD},Higher\n{GOOD},lower is better\n{GOOD},\n{GOOD},left"
    studies = studies_in(text).studies
    assert [study.better for study in studies] == ["higher", "lower", None, None]
    assert "“left”" in studies[3].problem


def test_one_row_an_arm():
    text = "study,arm,mean,sd,n\nA,x,1,2,10\nA,y,3,4,11\nA,Placebo,5,6,12\nB,x,1,2,10\nB,y,7,8,13"
    found = numbers_in(text)
    assert found[:2] == [(1, 2, 10, 5, 6, 12), (3, 4, 11, 5, 6, 12)]
    assert all("no rows for “Placebo”" in problem for problem in found[2:])
    assert numbers_in(text, control_arm="y")[-1] == (1, 2, 10, 7, 8, 13)
