"""Spreadsheets, Stata and SPSS files, known by their content and not by their name."""

import io
import json
import marshal
import re
import subprocess
import sys
import zipfile
from pathlib import Path

from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import HEADER_ROOM, MAX_UNPACKED_BYTES, Grid, RowLimit
from stochdom_core.read.typed.numbers import quoted

_WORKER = Path(__file__).with_name("binary_worker.py")
_SECONDS = 120
_SIGNATURES = {
    "spreadsheet": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "Stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "SPSS": rb"\$FL[23]",
}


def binary_kind(data: bytes) -> str | None:
    return next((kind for kind, start in _SIGNATURES.items() if re.match(start, data)), None)


def _damaged(kind: str) -> InputError:
    return InputError(
        f"This looks like a {kind} file, but it cannot be read. It may be damaged, protected by "
        "a password, too large once unpacked, or another kind of document. Save it again, or as "
        "CSV."
    )


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise _damaged("spreadsheet") from None
    if size > MAX_UNPACKED_BYTES:
        raise InputError("The file is too large: the limit is 250 MB unpacked.")


def read_binary(data: bytes, kind: str, sheet: str | None, limit: RowLimit) -> list[Grid]:
    """A grid for each sheet that has something on it, or for the named sheet."""
    if data.startswith(b"PK"):
        _check_unpacked_size(data)
    order = json.dumps([kind, sheet, limit.rows + HEADER_ROOM + 1]).encode() + b"\n"
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(_WORKER)],
            input=order + data,
            capture_output=True,
            timeout=_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError:
        raise _damaged(kind) from None

    sheets = marshal.loads(done.stdout)
    names = [name for name in sheets if name]
    if names and sheet is not None and sheet not in names:
        known = ", ".join(map(quoted, names))
        raise InputError(f"There is no sheet {quoted(sheet)}. The sheets are {known}.", "sheet")
    return [
        Grid(
            rows=[row for _, row in rows],
            row_numbers=[number for number, _ in rows],
            notes=[f"Sheet {quoted(name)}." if name else f"A {kind} file."],
            sheet=name or None,
            sheets=names,
            starts_with_header=kind != "spreadsheet",
        )
        for name, rows in sheets.items()
        if rows
    ]
