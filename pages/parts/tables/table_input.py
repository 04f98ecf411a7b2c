"""A table from the user: uploaded, pasted or edited, and then read. It stays in memory only."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st

from pages.parts import text
from pages.parts.memory import remembered
from pages.parts.tables import table_preview
from stochdom_core.groups import InputError
from stochdom_core.read.files.binary import binary_kind
from stochdom_core.read.files.cell_grid import RowLimit
from stochdom_core.read.tables.columns.choices import with_settings
from stochdom_core.read.tables.opening import EXTENSIONS, FileChoices, SheetChoiceError, read_table
from stochdom_core.read.tables.questions import SWAP, Option, QuestionError, Setting
from stochdom_core.read.tables.table import Table

_ENCODINGS = (
    *("UTF-8", "UTF-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "cp932", "gbk", "cp949", "cp950", "mac_roman"),
)
_MARKS = {".": "Point: 1,250.5", ",": "Comma: 1.250,5"}
_FILE_FIELDS = frozenset(each.name for each in fields(FileChoices))
_GUARD = Path(__file__).with_name("paste_guard.js").read_text(encoding="utf-8")
_GUARD_HTML = '<p class="said problem paste-guard" role="alert" hidden></p>'
MAX_PASTE_BYTES = 20 * 2**20

T = TypeVar("T")


@dataclass(frozen=True)
class Answers:
    """What the user has said about one table. It lasts while `about` stays the same."""

    key: str
    about: object

    @property
    def given(self) -> dict[str, Any]:
        about, given = st.session_state.get(self.key, (None, {}))
        return dict(given) if about == self.about else {}

    def keep(self, given: Mapping[str, Setting]) -> None:
        st.session_state[self.key] = (self.about, given)

    def bound(self, setting: str, blank: object = None) -> dict[str, Any]:
        """The arguments that make a widget show and change one setting."""
        key = f"{self.key} {setting}"
        st.session_state[key] = self.given.get(setting, blank)
        return {
            "key": key,
            "on_change": lambda: self.keep(self.given | {setting: st.session_state[key]}),
        }

    def menu(self, setting: str, label: str, options: Sequence[Any], **more: Any) -> None:
        more = {"placeholder": "automatic"} | more
        known = self.given.get(setting)
        options = [*options, *([] if known is None or known in options else [known])]
        st.selectbox(label, options, None, **self.bound(setting), **more)


@dataclass(frozen=True)
class Said:
    """All of a user's answers. Streamlit keeps callbacks, so they must not lead to the table."""

    file: Answers
    columns: Answers

    def undo(self) -> None:
        self.file.keep({})
        self.columns.keep({})

    def take(self, option: Option) -> None:
        if option.settings.keys() <= _FILE_FIELDS:
            self.file.keep(self.file.given | dict(option.settings))
        else:
            self.columns.keep(with_settings(self.columns.given, option.settings))


@dataclass(frozen=True)
class Source:
    """`identity` changes with the data and with how they are read."""

    table: Table | InputError
    identity: object
    said: Said


def choose(key: str, label: str, options: Sequence[Any], start: Any = None, **settings: Any) -> Any:
    """A menu that starts on `start`, or on nothing, and keeps its choice for the visit."""
    index = options.index(start) if start in options else None
    return st.selectbox(label, options, index, key=key, persist_state="session", **settings)


def _fingerprint(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=12).hexdigest()


def key_for(options: object) -> str:
    """Part of a menu's key, so that other options make it a new menu."""
    return _fingerprint(repr(options).encode())


def uploaded(
    name: str,
    label: str = "CSV, text, Excel, OpenDocument, Stata or SPSS",
    extensions: Sequence[str] = EXTENSIONS,
) -> bytes | None:
    """The file's bytes. They outlast a visit to another page, which empties the uploader."""
    held, widget = f"{name} held file", f"{name} upload"
    file = st.file_uploader(
        label,
        extensions,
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
    refusal = (
        f"That is too much to paste: the limit is {MAX_PASTE_BYTES // 2**20} MB. Nothing has "
        "changed. Save the table as a file, and upload it."
    )
    guard = st.components.v2.component(
        "paste_guard", html=_GUARD_HTML, js=_GUARD, isolate_styles=False
    )
    guard(data={"field": key.replace(" ", "-"), "limit": MAX_PASTE_BYTES, "refusal": refusal})
    return typed.encode(errors="replace") if typed.strip() else None


def _attempt(work: Callable[[], T]) -> T | InputError:
    try:
        return work()
    except InputError as error:
        error.__context__ = None  # its frames would keep the table's cells
        return error.with_traceback(None)


def remembered_or_refused(slot: str, inputs: object, work: Callable[[], T]) -> T | InputError:
    return remembered(slot, inputs, lambda: _attempt(work))


def read(name: str, data: bytes, limit: RowLimit, **hints: Callable[[Table], bool]) -> Source:
    """Answers outlast an edit of the rows: they go with a text's first line, or with the header."""
    whole = _attempt(lambda: remembered(f"{name} fingerprint", data, lambda: _fingerprint(data)))
    head = whole if binary_kind(data) else _fingerprint(data[:10_000].partition(b"\n")[0])
    file = Answers(f"{name} file", head)
    choices = FileChoices(**file.given)
    if isinstance(whole, InputError):
        return Source(whole, None, Said(file, Answers(f"{name} columns", None)))
    with st.spinner("Reading the table"):
        table = remembered_or_refused(
            f"{name} table", (whole, choices), lambda: read_table(data, limit, choices, **hints)
        )
    if isinstance(table, Table | SheetChoiceError) and table.sheets:
        st.session_state[f"{name} sheets"] = (head, list(table.sheets))
    about, sheets = st.session_state.get(f"{name} sheets", (None, []))
    if about == head and len(sheets) > 1:
        file.menu("sheet", "Sheet", sheets, placeholder=getattr(table, "sheet", "choose"))
    names = key_for(table.names) if isinstance(table, Table) else None
    return Source(table, (whole, choices), Said(file, Answers(f"{name} columns", names)))


def choices(
    source: Source, corrections: Sequence[Option], more: Callable[[], None] | None = None
) -> None:
    """A button for each way to correct a guess; and, folded, what can be said about the file."""
    options = [each for each in corrections if each != SWAP]
    table_preview.option_buttons(f"{source.said.file.key} doubt", options, source.said.take)
    file = source.said.file
    if isinstance(source.table, Table):
        st.html(table_preview.LINK)
        st.toggle("Swap treatment and control", **source.said.columns.bound("swap", False))
    refused = not isinstance(source.table, Table | SheetChoiceError)
    guessed = isinstance(source.table, Table) and bool(source.table.doubts)
    with st.expander("Missing values and format", expanded=refused or guessed):
        st.text_input(
            "Missing-value codes", placeholder="such as -99, 999", **file.bound("missing", "")
        )
        if more:
            more()
        file.menu("decimal", "Decimal mark", list(_MARKS), format_func=_MARKS.get)
        file.menu("header_row", "Header row (0 for none)", range(101))
        file.menu("encoding", "Text encoding", _ENCODINGS)
    if file.given or source.said.columns.given:
        st.button(
            "Undo my choices", key=f"{file.key} undo", type="tertiary", on_click=source.said.undo
        )


def answer_buttons(source: Source, problem: object) -> None:
    if isinstance(problem, QuestionError):
        table_preview.option_buttons(
            f"{source.said.file.key} question", problem.options, source.said.take
        )
