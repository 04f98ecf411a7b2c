import pandas as pd
import pyreadstat
import pytest

from stochdom_core import InputError
from tests.read.samples import raw_in, values_in


@pytest.mark.parametrize(
    "text",
    [
        "drug\tplacebo\n1.5\t4\n2\t5\n3\t",
        "Control;Drug\n4;1,5\n5;2\n;3",
        "1.5\t4\n2\t5\n3\t",
        "group,y\nplacebo,4\ndrug,1.5\nPlacebo,5\ndrug,2\ndrug,3",
        "y,treat\n4,0\n5,0\n1.5,1\n2,1\n3,1",
        "y,group\n#DIV/0!,drug\n4,placebo\n5,placebo\n1.5,drug\n2,drug\n3,drug",
        "drug,placebo\n<1,<1\n1.5,4\n2,5\n3,",
        "Trial\ny,treatment\n4,control\n5,control\n1.5,treatment\n2,treatment\n3,treatment",
        "y,group\n4,placebo\n5,placebo\n1.5,caf\u00e9\n2,cafe\u0301\n3,caf\u00e9",
    ],
)
def test_both_shapes(text):
    assert values_in(text) == [[1.5, 2, 3], [4, 5]]


def test_what_was_dropped_and_why():
    text = "arm,y\na,1\na,NA\na,<5\na,2\nb,3\nb,4\nc,9\n,7"
    raw = raw_in(text, treatment_group="a", control_group="b")
    notes = " ".join(raw.notes)
    assert [list(each) for each in raw.values.values()] == [[1, 2], [3, 4]]
    assert (
        "2 values used, 1 dropped as missing, 1 dropped as not a number (such as “<5” in row 4)"
        in notes
    )
    assert "no group: 1" in notes
    assert "other groups: 1" in notes
    with pytest.raises(InputError, match="Choose the treatment and the control"):
        raw_in(text)


@pytest.mark.parametrize("first", ["#DIV/0!", "about 4", "inf"])
def test_a_spoilt_first_value_is_not_the_header(first):
    raw = raw_in(f"y,group\n{first},a\n1,a\n2,a\n3,b\n4,b")
    assert raw.outcome == "y"
    assert f"“{first}” in row 2" in " ".join(raw.notes)


@pytest.mark.parametrize("negative", ["(1.5)", "1.5-"])
def test_negative_values_are_never_dropped(negative):
    with pytest.raises(InputError, match=r"Row 3: .* may be a negative number"):
        raw_in(f"drug,placebo\n1,2\n{negative},3\n4,5")


def test_groups_that_alternate_in_a_long_table():
    raw = raw_in("group,y\n" + "".join(f"drug,{i}\nplacebo,{-i}\n" for i in range(2000)))
    assert [list(each) for each in raw.values.values()] == [
        list(range(2000)),
        list(range(0, -2000, -1)),
    ]


def test_spss_labels_and_declared_missing_values(tmp_path):
    frame = pd.DataFrame({"group": [1, 1, 1, 2, 2, 2], "score": [4, 5, 999, 1.5, 2, 3]})
    pyreadstat.write_sav(
        frame,
        tmp_path / "a.sav",
        variable_value_labels={"group": {1: "Placebo", 2: "Drug"}},
        missing_ranges={"score": [999]},
    )
    raw = raw_in((tmp_path / "a.sav").read_bytes())
    assert [list(each) for each in raw.values.values()] == [[1.5, 2, 3], [4, 5]]
    assert raw.names == {"treatment": "Drug", "control": "Placebo"}
