"""The notebook's names say what the command line says, for each kind of result."""

import doctest
import io
import json

import numpy as np
import pandas as pd
import pytest

from stochdom_core import (
    Group,
    InputError,
    analyze,
    analyze_studies,
    analyze_values,
    answer,
    figure,
    pool,
    save,
    to_frame,
)
from stochdom_core.api import results
from stochdom_core.cli import main
from tests.support import EXAM, markup_text, pdf_pages, squeezed, word_text

NAME = "<b>A</b> & $x$"
TABLE = f"""study,mean_t,sd_t,n_t,mean_c,sd_c,n_c
{NAME},71.5,8.2,60,70.1,12.4,58
B,66,9.9,140,65.2,13.1,143
C,74.8,,35,72,10.8,33
D,69.3,10.2,210,69.5,13,205
"""
COMMANDS = {
    "analysis": "analyze --treatment 72 8 120 --control 70 13 120",
    "batch": "batch studies.csv",
    "pool": "pool studies.csv",
}


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "studies.csv").write_text(TABLE)


@pytest.fixture(params=COMMANDS)
def kind(request):
    return request.param


@pytest.fixture
def result(kind):
    if kind == "analysis":
        return analyze(*EXAM, treatment_name=NAME)
    return (pool if kind == "pool" else analyze_studies)("studies.csv", treatment_name=NAME)


def command_writes(kind, file, tmp_path):
    assert main([*COMMANDS[kind].split(), "--treatment-name", NAME, "--output", file]) == 0
    return (tmp_path / file).read_bytes()


def test_the_docstrings_examples(tmp_path):
    assert doctest.testmod(results) == (0, 10)
    assert "75.1" in pdf_pages((tmp_path / "report.pdf").read_bytes())[0]


def test_the_answer_is_the_commands(kind, result, tmp_path, capsys):
    if kind == "batch":
        command_writes(kind, "out.csv", tmp_path)
        assert squeezed(answer(result)) in squeezed(capsys.readouterr().err)
        assert "1 row could not be analysed." in answer(result)
    else:
        assert answer(result) == json.loads(command_writes(kind, "out.json", tmp_path))["answer"]


def test_the_frame_and_the_saved_file_are_the_commands_csv(kind, result, tmp_path):
    written = command_writes(kind, "out.csv", tmp_path)
    save(result, tmp_path / "saved.CSV")
    assert (tmp_path / "saved.CSV").read_bytes() == written
    expected = pd.read_csv(io.BytesIO(written))
    frame = to_frame(result)
    assert list(frame) == list(expected)
    numbers = expected.dropna(axis=1, how="all").select_dtypes("number")
    assert "estimate" in numbers
    pd.testing.assert_frame_equal(frame[list(numbers)], numbers, check_dtype=False, rtol=1e-14)


def test_a_missing_estimate_is_a_missing_number():
    frame = to_frame(analyze(Group(12, 4.5, 40), Group(9, 4.5, 38)))
    assert np.isnan(frame["estimate"].round(1)).all()


def test_a_saved_report_names_the_group(result, tmp_path):
    save(result, "report.docx")
    assert NAME in word_text((tmp_path / "report.docx").read_bytes())


def test_a_figure_keeps_names_as_text_and_takes_changes(result):
    chart = figure(result).update_layout(title="Mine", xaxis_title="Score")
    assert (chart.layout.title.text, chart.layout.xaxis.title.text) == ("Mine", "Score")
    words = json.dumps(json.loads(chart.to_json()))
    assert "&lt;b&gt;A&lt;/b&gt;" in words
    assert "<b>A" not in words
    assert "$x$" not in words  # a notebook would typeset it


def test_a_result_shows_its_answer_and_a_table_with_names_as_text(kind, result):
    shown = result._repr_html_()
    assert answer(result) in markup_text(shown.encode())
    assert NAME in markup_text(shown.encode())
    assert "<b>A" not in shown
    assert 3 < shown.count("<tr>") < 13
    assert len(repr(result)) < 160
    assert ("cannot_tell" if kind == "pool" else "crossing") in repr(result)


def test_raw_values_are_shown_like_any_result():
    result = analyze_values([1, 1, 1, 1], [2, 5, 9, 4, 7], shape="distribution_free")
    assert answer(result) in markup_text(result._repr_html_().encode())
    assert to_frame(result)["n_c"].tolist() == [5]
    assert figure(result).data


def test_a_long_batch_shows_its_first_rows():
    batch = analyze_studies([(f"S{i}", *EXAM) for i in range(13)], n_resamples=200)
    shown = markup_text(batch._repr_html_().encode())
    assert ("S9" in shown, "S10" in shown, "3 more" in shown) == (True, False, True)


def test_a_batch_with_nothing_analysed_says_so():
    batch = analyze_studies(pd.read_csv("studies.csv").assign(sd_t=-1))
    assert "4 rows could not be analysed." in batch._repr_html_()
    with pytest.raises(InputError, match="No row could be analysed"):
        figure(batch)


@pytest.mark.parametrize("show", [answer, figure, to_frame, lambda each: save(each, "a.pdf")])
def test_what_is_no_result_is_named(show):
    with pytest.raises(InputError, match=r"Give the result of analyze.* Group"):
        show(EXAM[0])


@pytest.mark.parametrize(
    ("path", "why"),
    [("a.txt", r"one of: \.pdf, \.docx"), ("no/a.pdf", "folder does not exist"), (3, "as text")],
)
def test_a_bad_path_is_refused(path, why):
    with pytest.raises(InputError, match=why):
        save(analyze(*EXAM), path)


def test_a_name_that_no_font_prints_is_warned_of():
    with pytest.warns(UserWarning, match=r"U\+3134A"):
        save(analyze(*EXAM, treatment_name="\U0003134a"), "figure.svg")


def test_a_figures_curve_is_there_to_read():
    curves = [each for each in figure(analyze(*EXAM)).data if each.type == "scatter"]
    shares = [np.interp(80, each.x, each.y) for each in curves if len(each.x) > 20]
    assert pytest.approx(0.1587, abs=0.002) in shares  # 80 is one SD above the treatment's mean
