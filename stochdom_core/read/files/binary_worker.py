"""Read a spreadsheet, Stata or SPSS file from standard input, in a process of its own.

The readers are native code, and a damaged file can make them abort or ask for all the memory.
Here that costs one file, not the server. It imports nothing from stochdom, so it starts quickly.
"""

import contextlib
import io
import json
import marshal
import math
import sys
from collections.abc import Iterable, Iterator
from typing import Any

_MAX_MEMORY = 4 * 2**30


def _cell(value: object) -> str | float:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value) if math.isfinite(value) else str(value)
    return "" if value is None else str(value)


def _rows(records: Iterable[Iterable[object]], most: int) -> list[tuple[int, tuple[Any, ...]]]:
    kept = []
    for number, record in enumerate(records, start=1):
        row = tuple(map(_cell, record))
        if row.count("") < len(row):
            kept.append((number, row))
        if len(kept) >= most:
            break
    return kept


def _sheets(data: bytes, wanted: str | None, most: int) -> dict[str, Any]:
    """Every visible sheet with something on it, or the wanted one and the others' names."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for about in book.sheets_metadata:
        shown = about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet
        if about.name == wanted or (shown and wanted is None):
            sheet = book.get_sheet_by_name(about.name)
            sheets[about.name] = _rows(sheet.to_python(skip_empty_area=False), most)
        elif shown:
            sheets[about.name] = []
    return sheets


def _records(frame: Any) -> Iterator[Iterable[object]]:
    yield frame.columns
    yield from frame.astype(object).where(frame.notna(), None).itertuples(index=False)


def _labelled(frame: Any, labels: dict[str, dict[Any, str]]) -> Any:
    """Use value labels where every value has one, as groups do; a scale keeps its numbers."""
    for name, words in labels.items():
        values = set(frame[name].dropna())
        if values <= words.keys() and len({words[value] for value in values}) == len(values):
            frame[name] = frame[name].map(
                {
                    value: f"{value:g} = {words[value]}"
                    for value in values
                    if not isinstance(value, str)
                }
                | {value: words[value] for value in values if isinstance(value, str)}
            )
    return frame


def _stata(data: bytes, most: int) -> Any:
    import pandas as pd

    reader: Any = pd.read_stata(io.BytesIO(data), convert_categoricals=False, iterator=True)
    with reader:
        frame = reader.read(most)
        sets = reader.value_labels()
        names = zip(frame.columns, reader._lbllist, strict=True)
    return _labelled(frame, {column: sets[name] for column, name in names if name in sets})


def _spss(data: bytes, most: int) -> Any:
    import pyreadstat

    frame, about = pyreadstat.read_sav(io.BytesIO(data), row_limit=most)
    return _labelled(frame, about.variable_value_labels)


def main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would put data on disk
        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MAX_MEMORY, _MAX_MEMORY))
    kind, sheet, most = json.loads(sys.stdin.buffer.readline())
    data = sys.stdin.buffer.read()
    if kind == "spreadsheet":
        sheets = _sheets(data, sheet, most)
    else:
        frame = _stata(data, most) if kind == "Stata" else _spss(data, most)
        sheets = {"": _rows(_records(frame), most)}
    sys.stdout.buffer.write(marshal.dumps(sheets))


if __name__ == "__main__":
    main()
