"""A table from the user: uploaded, pasted or edited, and then read. It stays in memory only."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import TypeVar

import streamlit as st

from pages.parts import text, widgets
from pages.parts.memory import remembered
from pages.parts.tables.choices import Choices, TableChoices
from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import RowLimit
from stochdom_core.read.tables.opening import EXTENSIONS, FileChoices, SheetChoiceError, read_table
from stochdom_core.read.tables.table import Table

_ENCODINGS = (
    *("UTF-8", "UTF-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "cp932", "gbk", "cp949", "cp950", "mac_roman"),
)
_MARKS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
_GUARD = Path(__file__).with_name("paste_guard.js").read_text(encoding="utf-8")
_GUARD_HTML = '<p class="said problem paste-guard" role="alert" hidden></p>'
_MAX_PASTE_BYTES = 20 * 2**20

T = TypeVar("T")


@dataclass(frozen=True)
class Arrival:
    """A table's bytes. `token` changes with each new table, but not when a cell is mended."""

    data: bytes
    way: str
    token: str
    file_name: str = ""


@dataclass(frozen=True)
class Source:
    table: Table | InputError
    identity: object  # changes with the data and with how they are read
    token: str  # another sheet is another table
    choices: TableChoices


def _fingerprint(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=12).hexdigest()


def key_for(options: object) -> str:
    """Part of a menu's key, so that other options make it a new menu."""
    return _fingerprint(repr(options).encode())


def _count_arrival(way: str, is_new: bool) -> str:
    key = f"{way} arrivals"
    st.session_state[key] = st.session_state.get(key, 0) + is_new
    return f"{way} {st.session_state[key]}"


def uploaded(
    name: str,
    label: str = "CSV, text, Excel, OpenDocument, Stata or SPSS",
    extensions: Sequence[str] = EXTENSIONS,
) -> Arrival | None:
    """The file outlasts a visit to another page, which empties the uploader."""
    held, way = f"{name} held file", f"{name} upload"
    file = st.file_uploader(
        label, extensions, key=way, on_change=lambda: st.session_state.pop(held, None)
    )
    if file and st.session_state.get(held, (None,))[0] != file.file_id:
        arrival = Arrival(file.getvalue(), way, _count_arrival(way, True), file.name)
        st.session_state[held] = (file.file_id, arrival)
    found: Arrival | None = st.session_state.get(held, (None, None))[1]
    if found and not file:
        text.say(f"Still using {found.file_name}.", "small")
    return found


def _typed(way: str, content: str) -> Arrival | None:
    """The table is new unless most of its first rows were there before."""
    rows = [hash(line) for line in content[:50_000].splitlines()[1:200] if line.strip()]
    before = st.session_state.get(f"{way} rows", [])
    st.session_state[f"{way} rows"] = rows
    if not content.strip():
        return None
    matcher = SequenceMatcher(None, before, rows, autojunk=False)
    kept = len(rows) if rows == before else sum(m.size for m in matcher.get_matching_blocks())
    is_new = rows != before and (not before or 2 * kept < min(len(before), len(rows)))
    return Arrival(content.encode(errors="replace"), way, _count_arrival(way, is_new))


def pasted(name: str, label: str, example: str) -> Arrival | None:
    key = f"{name} pasted"
    held = st.session_state.get(key, "")
    content = st.text_area(
        label,
        held if len(held) < 100_000 else "",
        key=key,
        height=150,
        placeholder=example,
        persist_state="session",
    )
    refusal = (
        f"That is too much to paste: the limit is {_MAX_PASTE_BYTES // 2**20} MB. Nothing has "
        "changed. Save the table as a file, and upload it."
    )
    guard = st.components.v2.component(
        "paste_guard", html=_GUARD_HTML, js=_GUARD, isolate_styles=False
    )
    guard(data={"field": key.replace(" ", "-"), "limit": _MAX_PASTE_BYTES, "refusal": refusal})
    return _typed(key, content)


def _attempt(work: Callable[[], T]) -> T | InputError:
    try:
        return work()
    except InputError as error:
        error.__context__ = None  # its frames would keep the table's cells
        return error.with_traceback(None)


def remembered_or_refused(slot: str, inputs: object, work: Callable[[], T]) -> T | InputError:
    return remembered(slot, inputs, lambda: _attempt(work))


def _format_fields(file: Choices, unfold: bool) -> None:
    settings, automatic = file.settings, {None: "automatic"}
    with st.expander("Missing values and format", expanded=unfold):
        codes = file.bound("missing", settings.get("missing", ""))
        widgets.field(
            label="Missing-value codes", placeholder="such as -99, 999", live=False, **codes
        )
        for name, label, titles in (
            ("decimal", "Decimal mark", _MARKS),
            ("header_row", "Header row", {row: str(row or "none") for row in range(101)}),
            ("encoding", "Text encoding", {each: each for each in _ENCODINGS}),
        ):
            file.menu(name, label, {**automatic, **titles}, settings.get(name))


def read(name: str, arrival: Arrival, limit: RowLimit, **hints: Callable[[Table], int]) -> Source:
    """Read the table, and show what can be said about its file."""
    data, file = arrival.data, Choices(f"{arrival.way} file", arrival.token)
    wanted = FileChoices(**file.settings)
    whole = _attempt(lambda: remembered(f"{name} fingerprint", data, lambda: _fingerprint(data)))
    with st.container(), st.spinner("Reading the table"):
        table = (
            whole
            if isinstance(whole, InputError)
            else remembered_or_refused(
                f"{name} table", (whole, wanted), lambda: read_table(data, limit, wanted, **hints)
            )
        )
    book = Choices(f"{arrival.way} book", arrival.token)
    if isinstance(table, Table | SheetChoiceError) and table.sheets:
        book.replace({each: each for each in table.sheets})
    sheet = wanted.sheet or getattr(table, "sheet", None)
    with st.container():
        if len(book.settings) > 1:
            file.menu("sheet", "Sheet", book.settings, sheet)
    is_read = isinstance(table, Table)
    _format_fields(file, not is_read and not isinstance(table, SheetChoiceError))
    token = f"{arrival.token} {key_for(sheet)}"
    about = f"{token} {key_for(table.names if isinstance(table, Table) else None)}"
    columns, step = (Choices(f"{arrival.way} {each}", about) for each in ("columns", "step"))
    return Source(table, (whole, wanted), token, TableChoices(file, columns, step))
