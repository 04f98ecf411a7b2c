import pandas as pd
import pyreadstat
import pytest

from stochdom_core import InputError
from stochdom_core.read.files.cell_grid import VALUE_LIMIT
from stochdom_core.read.tables.opening import read_table
from stochdom_core.read.tables.raw_values import RawChoices, guess_raw, read_raw


def read(data, choices=None):
    table = read_table(data.encode() if isinstance(data, str) else data, VALUE_LIMIT)
    return read_raw(table, choices or guess_raw(table))


def values(raw):
    return [list(raw.values[arm]) for arm in ("treatment", "control")]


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
    assert values(read(text)) == [[1.5, 2, 3], [4, 5]]


def test_what_was_dropped_and_why():
    text = "arm,y\na,1\na,NA\na,<5\na,2\nb,3\nb,4\nc,9\n,7"
    raw = read(text, RawChoices(0, 1, "a", "b"))
    notes = " ".join(raw.notes)
    assert values(raw) == [[1, 2], [3, 4]]
    assert (
        "2 values used, 1 dropped as missing, 1 dropped as not a number (such as “<5” in row 4)"
        in notes
    )
    assert "no group: 1" in notes
    assert "other groups: 1" in notes
    with pytest.raises(InputError, match="Choose the treatment and the control"):
        read(text, RawChoices(0, 1))


@pytest.mark.parametrize("first", ["#DIV/0!", "about 4", "inf"])
def test_a_spoilt_first_value_is_not_the_header(first):
    raw = read(f"y,group\n{first},a\n1,a\n2,a\n3,b\n4,b")
    assert raw.outcome == "y"
    assert f"“{first}” in row 2" in " ".join(raw.notes)


@pytest.mark.parametrize("negative", ["(1.5)", "1.5-"])
def test_negative_values_are_never_dropped(negative):
    with pytest.raises(InputError, match=r"Row 3: .* may be a negative number"):
        read(f"drug,placebo\n1,2\n{negative},3\n4,5")


def test_groups_that_alternate_in_a_long_table():
    raw = read("group,y\n" + "".join(f"drug,{i}\nplacebo,{-i}\n" for i in range(2000)))
    assert values(raw) == [list(range(2000)), list(range(0, -2000, -1))]


def test_spss_labels_and_declared_missing_values(tmp_path):
    frame = pd.DataFrame({"group": [1, 1, 1, 2, 2, 2], "score": [4, 5, 999, 1.5, 2, 3]})
    pyreadstat.write_sav(
        frame,
        tmp_path / "a.sav",
        variable_value_labels={"group": {1: "Placebo", 2: "Drug"}},
        missing_ranges={"score": [999]},
    )
    raw = read((tmp_path / "a.sav").read_bytes())
    assert values(raw) == [[1.5, 2, 3], [4, 5]]
    assert raw.names == {"treatment": "Drug", "control": "Placebo"}
