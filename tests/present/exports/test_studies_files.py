import csv
import io

import openpyxl

from stochdom_core.estimate.batch import analyze_rows
from stochdom_core.estimate.review import Review
from stochdom_core.present.exports.studies import for_batch
from stochdom_core.present.words import studies
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE
from stochdom_core.request import Labels, Options
from tests.present.exports.test_downloads import TEXT_OF, built
from tests.read.samples import HEADER, studies_in
from tests.support import squeezed


def batch_of(text, **labels):
    return analyze_rows(
        Review(studies_in(text).studies, ["A note."]), Options(shape="normal"), Labels(**labels)
    )


def test_no_cell_can_run_as_a_formula():
    names = ["=1+1", "+1", "-2+3", "@SUM(A1)", "＝1"]
    batch = batch_of(HEADER + "".join(f"\n{name},-27,7,31,-29,4,32" for name in names))
    text, excel = built(for_batch(batch), "Results (CSV)", "Results (Excel)")
    rows = list(csv.DictReader(text.decode("utf-8-sig").splitlines()))
    assert [(row["study"], row["mean_t"]) for row in rows] == [(f"'{x}", "-27") for x in names]
    sheet = openpyxl.load_workbook(io.BytesIO(excel))["Results"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(x, "s") for x in names]
    assert sheet["B2"].value == -27


def test_the_report_on_many_studies():
    batch = batch_of(STUDIES_EXAMPLE + "Lost,1,NA,3,4,5,6\n").directed("lower")
    lines = studies.summary(batch)
    assert "9 studies, 1 shows a crossing, 6 favour" in lines[0]
    assert "Treatment better: 5, Control better: 1" in lines[0]
    assert "0.45 crossings on average, and seldom more than 2" in lines[1]  # binomial(9, 0.05)
    for file in for_batch(batch)[:3]:
        text = squeezed(TEXT_OF[file.extension](file.build()))
        assert all(squeezed(x) in text for x in (lines[0], "Umeå", "SD is missing", "A note."))
