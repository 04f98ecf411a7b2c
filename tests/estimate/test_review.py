import pytest

from stochdom_core import InputError
from stochdom_core.estimate.review import Review
from tests.read.samples import studies_in
from tests.reviews import SHEET

NUMBERS = "mean_t,sd_t,n_t,mean_c,sd_c,n_c"


def review_of(header, *rows):
    lines = [f"{header},{NUMBERS}", *(f"{row},50,9,40,52,10,40" for row in rows)]
    return Review(studies_in("\n".join(lines)).studies)


@pytest.fixture(scope="module")
def sheet():
    return Review(studies_in(SHEET).studies)


def test_values_of_a_column_add_up_and_columns_narrow_down(sheet):
    kept = sheet.where({"Outcome": ["PAIN", "mood"], "dose": ["low"]})
    assert [row.row for row in kept.rows] == [2, 4, 5, 11]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"outcom": ["pain"]}, "no column “outcom” to choose by. Use “outcome”"),
        ({"outcome": ["itch"]}, "No row has “itch”.*It has “mood”, “pain”, “sleep”"),
        ({"outcome": ["mood"], "dose": ["high"]}, "No row meets the conditions"),
    ],
)
def test_a_filter_that_matches_nothing(sheet, conditions, message):
    with pytest.raises(InputError, match=message):
        sheet.where(conditions)


def test_numbers_sort_by_size_and_blanks_last():
    review = review_of("study,visit", "A,week 12", "B,", "C,12.0", "D,week 4", "E,9", "F,12")
    assert [row.name for row in review.sorted_by("visit").rows] == list("ECFDAB")
    assert [row.name for row in review.where({"visit": ["12"]}).rows] == ["C", "F"]


def test_columns_that_mix_outcomes_are_pointed_to(sheet):
    assert sheet.mixed_columns == {"outcome": ["mood", "pain", "sleep"]}
    assert sheet.where({"outcome": ["pain"]}).mixed_columns == {}
    assert review_of("study,country", "A,Peru", "B,Chad").mixed_columns == {}


def test_such_a_column_is_found_under_any_header():
    review = review_of(
        "study,Zielgröße,id", "A,Schmerz,1", "A,Schlaf,2", "B,Schmerz,1", "B,Schlaf,2"
    )
    assert review.mixed_columns == {"Zielgröße": ["Schlaf", "Schmerz"]}


def test_a_studys_rows_are_told_apart(sheet):
    assert sheet.titles()[:4] == [
        "Aarhus (pain, low)",
        "Aarhus (pain, high)",
        "Bern (pain)",
        "Cork (pain)",
    ]
    assert review_of("study,weeks", "A,4", "A,8", "A,8", "B,8").titles() == [
        "A (weeks 4)",
        "A (weeks 8, row 3)",
        "A (weeks 8, row 4)",
        "B",
    ]
