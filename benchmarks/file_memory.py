"""The memory that odd files take to read, with the reader's child process. Linux only.

Files within the stated limits must stay under 700 MB, and those past them be refused quickly.
"""

import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from benchmarks.measuring import report

MOST_MEGABYTES = 700
REFUSAL_SECONDS = 10
_SIZE = 49 * 2**20
_STUDIES = "study,mean_t,sd_t,n_t,mean_c,sd_c,n_c"
_READ = """
import argparse, pathlib, sys
from stochdom_core import InputError
from stochdom_core.cli import tables
parser, raw = argparse.ArgumentParser(), "values" in pathlib.Path(sys.argv[1]).name
(tables.add_raw_flags if raw else tables.add_studies_flags)(parser)
given = parser.parse_args([])
given.file = given.raw = pathlib.Path(sys.argv[1])
try:
    (tables.read_raw_file if raw else tables.read_studies_file)(given)
except InputError as error:
    print(error)
"""
_SCHEMAS = "http://schemas.openxmlformats.org"

Writer = Callable[[Path], object]


def _text(header: str, row: Callable[[int], str], most: int = 2_000_000) -> Writer:
    def write(path: Path) -> None:
        with path.open("wb") as file:
            for line in chain([header], map(row, range(most))):
                content = f"{line}\n".encode()
                if file.tell() + len(content) > _SIZE:
                    break
                file.write(content)

    return write


def _workbook(rows: Callable[[], Iterable[str]], shared: str = "") -> Writer:
    """Written as XML, since a library would take minutes."""
    kind = f"{_SCHEMAS}/officeDocument/2006/relationships"
    links = (
        f'<Relationships><Relationship Id="a" Type="{kind}/{{}}" Target="{{}}"/></Relationships>'
    )
    parts = {
        "_rels/.rels": links.format("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links.format("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": '<workbook><sheets><sheet name="Data" r:id="a"/></sheets></workbook>',
        "xl/sharedStrings.xml": "<sst>"
        + "".join(f"<si><t>{x}</t></si>" for x in ("group", "score", "drug", "placebo", shared))
        + "</sst>",
    }

    def write(path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
            for name, content in parts.items():
                book.writestr(name, content)
            with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
                start = f"<worksheet><sheetData><row>{_word(0)}{_word(1)}</row>"
                for piece in chain([start], rows(), ["</sheetData></worksheet>"]):
                    sheet.write(piece.encode())

    return write


def _word(number: int) -> str:
    return f'<c t="s"><v>{number}</v></c>'


def _people(count: int, more: str = "") -> Iterator[str]:
    return (f"<row>{_word(2 + i % 2)}<c><v>{i % 977}.5</v></c>{more}</row>" for i in range(count))


def _stray(column: str, row: int) -> Writer:
    cell = f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row>'
    return _workbook(lambda: chain(_people(20), [cell]))


def _dataset(rows: int, columns: int) -> Writer:
    def write(path: Path) -> None:
        import numpy as np
        import pandas as pd
        import pyreadstat

        rng = np.random.default_rng(0)
        frame = pd.DataFrame(rng.integers(0, 2, (rows, columns), dtype=np.int8)).add_prefix("item")
        frame = frame.assign(group=frame["item0"], score=rng.normal(size=rows))
        if path.suffix == ".dta":
            frame.to_stata(path, write_index=False, version=118)
        else:
            pyreadstat.write_sav(frame, path, row_compress=True)

    return write


def _arm(number: int) -> str:
    return ("drug", "placebo")[number % 2]


def _study(number: int) -> str:
    return f"S{number},2{number % 997}.5,6.1,40,26.{number},6.4,42"


def _filler(count: int, cell: str = "") -> str:
    return "".join(f",{cell or f'x{i}'}" for i in range(count))


_WIDE, _MEDIUM = _filler(16_000, "ab"), _filler(320, "ab")
WITHIN: dict[str, Writer] = {
    "2,000,000 values.csv": _text("id,group,score", lambda i: f"{i},{_arm(i)},{i / 7:.2f}"),
    "2,000,000 values in two columns.csv": _text(
        "drug,placebo😀", lambda i: f"{i / 7:.4f},{i % 9973 / 3:.4f}"
    ),
    "values in 16,002 columns.csv": _text(
        "group,score" + _filler(16_000), lambda i: f"{_arm(i)},{i}.5{_WIDE}"
    ),
    "50,000 studies in 327 columns.csv": _text(
        _STUDIES + _filler(320), lambda i: _study(i) + _MEDIUM, 50_000
    ),
    "studies with long cells.csv": _text(
        f"{_STUDIES},note", lambda i: f"{_study(i)},😀{'x' * 130_000}"
    ),
    "1,000,000 values in 4 columns.xlsx": _workbook(
        lambda: _people(1_000_000, "<c><v>1</v></c>" * 2)
    ),
    "values in 4,190,000 cells.xlsx": _workbook(lambda: _people(4_189, "<c><v>1</v></c>" * 998)),
    "values and a cell at AO100000.xlsx": _stray("AO", 100_000),
    "values in 24,000,000 cells.dta": _dataset(40_000, 600),
    "values in 24,000,000 cells.sav": _dataset(40_000, 600),
}
PAST: dict[str, Writer] = {
    "values in one line.csv": _text("group,score", lambda _: "," * (_SIZE - 20)),
    "values and a cell at XFD1048576.xlsx": _stray("XFD", 1_048_576),
    "values and a cell at CV100000.xlsx": _stray("CV", 100_000),
    "values with one long text in each row.xlsx": _workbook(
        lambda: _people(100_000, _word(4)), "x" * 32_000
    ),
    "values in 10,000,000 cells.xlsx": _workbook(lambda: _people(10_000, "<c><v>1</v></c>" * 998)),
    "values in 40,000,000 cells.dta": _dataset(40_000, 1000),
}


def _kilobytes(process: int, measure: str) -> int:
    with suppress(OSError, IndexError):  # it has just ended
        return int(Path(f"/proc/{process}/status").read_text().split(f"{measure}:")[1].split()[0])
    return 0


def read(path: Path) -> tuple[float, float, str]:
    """Seconds, peak megabytes, and the refusal if there is one."""
    start, peak = time.perf_counter(), 0
    command = [sys.executable, "-c", _READ, str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(OSError):
                children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
                child = sum(_kilobytes(int(each), "VmHWM") for each in children.split())
                own = _kilobytes(process.pid, "VmRSS")
                peak = max(peak, own + child, _kilobytes(process.pid, "VmHWM"))
            time.sleep(0.005)
        said = process.communicate()[0].decode().strip()
    return time.perf_counter() - start, peak / 1024, "it crashed" if process.returncode else said


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, write in (WITHIN | PAST).items():
            if sys.argv[1:] and sys.argv[1] not in name:
                continue
            write(path := Path(folder, name))
            seconds, megabytes, refusal = read(path)
            path.unlink()
            target, met = "read", not refusal
            if name in PAST:
                target = f"the limit named in {REFUSAL_SECONDS} s"
                met = "the limit is" in refusal and seconds < REFUSAL_SECONDS
            figures = f"{megabytes:.0f} MB, {seconds:.1f} s. {refusal[:100]}".rstrip(". ")
            met = met and megabytes < MOST_MEGABYTES
            report(name, figures, f"{target}, under {MOST_MEGABYTES} MB", met)


if __name__ == "__main__":
    main()
