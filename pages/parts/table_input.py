"""A table from the user: uploaded, pasted or edited, and then read. It stays in memory only."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from pages.parts import outputs, text
from pages.parts.memory import remembered
from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import RowLimit
from stochdom_core.read.tables.header_rows import Table, column_letter
from stochdom_core.read.tables.opening import EXTENSIONS, FileChoices, SheetChoiceError, read_table

_ENCODINGS = (
    *("UTF-8", "UTF-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "cp932", "gbk", "cp949", "cp950", "mac_roman"),
)
_MARKS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}


@dataclass(frozen=True)
class Source:
    """`identity` changes with the data and with how they are read."""

    table: Table
    identity: object


def choose(key: str, label: str, options: Sequence[Any], start: Any = None, **settings: Any) -> Any:
    """A menu that starts on `start`, or on nothing, and keeps its choice for the visit."""
    index = options.index(start) if start in options else None
    return st.selectbox(label, options, index, key=key, persist_state="session", **settings)


def choose_column(table: Table, key: str, label: str, start: object) -> int | None:
    columns = range(min(len(table.names), 1000))
    titles = [f"{table.names[i]} ({column_letter(i)})" for i in columns]
    key = f"{key} {key_for((titles, start))}"  # other columns, a fresh choice
    chosen: int | None = choose(key, label, columns, start, format_func=titles.__getitem__)
    return chosen


def _fingerprint(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=12).hexdigest()


def key_for(options: object) -> str:
    """Part of a menu's key, so that other options make it a new menu."""
    return _fingerprint(repr(options).encode())


def uploaded(name: str) -> bytes | None:
    """The file's bytes. They outlast a visit to another page, which empties the uploader."""
    held, widget = f"{name} held file", f"{name} upload"
    file = st.file_uploader(
        "CSV, text, Excel, OpenDocument, Stata or SPSS",
        EXTENSIONS,
        key=widget,
        on_change=lambda: st.session_state.pop(held, None),
    )
    if file:
        st.session_state[held] = (file.name, file.getvalue())
    file_name, data = st.session_state.get(held, ("", None))
    if data is not None and not file:
        text.say(f"Still using {file_name}.", "small")
    return None if data is None else bytes(data)


def pasted(name: str, label: str, example: str) -> bytes | None:
    key = f"{name} pasted"
    typed = st.text_area(label, key=key, height=150, placeholder=example, persist_state="session")
    return typed.encode(errors="replace") if typed.strip() else None


def _choice_fields(key: str) -> None:
    automatic: dict[str, Any] = {"placeholder": "automatic"}
    choose(f"{key} decimal", "Decimal mark", list(_MARKS), format_func=_MARKS.get, **automatic)
    choose(f"{key} header_row", "Header row (0 for none)", range(101), **automatic)
    choose(f"{key} encoding", "Text encoding", _ENCODINGS, **automatic)


def read(name: str, data: bytes, limit: RowLimit, **hints: Callable[[Table], bool]) -> Source:
    """Show the choices about the file, and read it. Raises InputError if it cannot be read."""
    key = f"{name} {remembered(f'{name} fingerprint', data, lambda: _fingerprint(data))}"
    fields = ("sheet", "encoding", "header_row", "decimal")
    choices = FileChoices(*(st.session_state.get(f"{key} {field}") for field in fields))

    def attempt() -> Table | InputError:
        try:
            return read_table(data, limit, choices, **hints)
        except InputError as error:
            return error.with_traceback(None)

    with st.spinner("Reading the table"):
        table = remembered(f"{name} table", (key, choices), attempt)
    if isinstance(table, Table | SheetChoiceError) and table.sheets:
        st.session_state[f"{key} sheets"] = list(table.sheets)
    if len(sheets := st.session_state.get(f"{key} sheets", [])) > 1:
        choose(f"{key} sheet", "Sheet", sheets, placeholder=getattr(table, "sheet", None))
    outputs.folded("Decimal mark, header and encoding", lambda: _choice_fields(key))
    if isinstance(table, InputError):
        raise table
    return Source(table, (key, choices))
