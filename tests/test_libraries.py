"""Each place that leans on an unpublished part of a library, tested by what it promises.

Raise a bound in pyproject.toml only when these pass.
"""

import asyncio
import io
import re
import socket
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from websockets.exceptions import InvalidStatus

from stochdom_core import Group, InputError, analyze, save
from stochdom_core.read.files import binary
from stochdom_core.read.files.cell_grid import VALUE_LIMIT
from tests.client import connection_to, played, values, visiting
from tests.hosting import NO_CONNECTIONS, RUN_MODULE, free_port, fresh_server, serving
from tests.support import ROOT

TEMPORARY_FILES = """
def note_temporary_files(event, arguments):
    if event == "open" and str(arguments[0]).startswith(os.environ["TMPDIR"]):
        note("temporary file")

sys.addaudithook(note_temporary_files)
"""
TWO_MEGABYTES = values("Aspirin", 200, "x" * 10_000)
TURNED_AWAY = "has not taken this one"


def noted_during(visit, script, folder):
    port, calls, temporary = free_port(), folder / "calls", folder / "temporary"
    calls.touch()
    temporary.mkdir()
    program = NO_CONNECTIONS + TEMPORARY_FILES + RUN_MODULE
    command = [sys.executable, "-c", program, "streamlit", "run", script, f"--server.port={port}"]
    with serving(command, port, ROOT, CALLS=str(calls), TMPDIR=str(temporary)) as (address, _):
        played(visit(address))
    return set(calls.read_text().splitlines())


def test_the_server_connects_to_nothing_and_keeps_an_upload_off_its_disk(tmp_path):
    async def visit(address):
        with pytest.raises(InvalidStatus, match="403"):
            await connection_to(address, origin="http://elsewhere.invalid")
        async with visiting(address) as client:
            await client.open_uploader()
            assert "Aspirin" in await client.give_table("a.csv", TWO_MEGABYTES)

    assert noted_during(visit, "app.py", tmp_path) == set()


def test_streamlit_alone_would_put_an_upload_on_disk(tmp_path):
    async def visit(address):
        async with visiting(address) as client:
            await client.open()
            await client.upload("a.csv", TWO_MEGABYTES)

    (tmp_path / "bare.py").write_text("import streamlit as st\nst.file_uploader('File')")
    assert noted_during(visit, tmp_path / "bare.py", tmp_path) == {"temporary file"}


def test_a_connection_would_be_noted(tmp_path, monkeypatch):
    monkeypatch.setenv("CALLS", str(tmp_path / "calls"))
    with socket.create_server(("127.0.0.1", 0)) as ours:
        program = f"{NO_CONNECTIONS}import socket; socket.socket().connect({ours.getsockname()})"
        done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert done.returncode
    assert (tmp_path / "calls").read_text().split() == ["socket.connect"]


def test_uploads_count_only_while_someone_can_reach_them():
    """The bound holds two of these files."""

    async def visit(address):
        async with visiting(address) as stays, visiting(address) as waits:
            for _ in range(4):
                await stays.open_uploader()
                assert "Aspirin" in await stays.give_table("a.csv", TWO_MEGABYTES)
                await stays.go_to("method")
                await stays.go_to("")
            await waits.open_uploader()
            async with visiting(address) as leaves:
                await leaves.open_uploader()
                assert "Aspirin" in await leaves.give_table("a.csv", TWO_MEGABYTES)
                assert TURNED_AWAY in await waits.give_table("a.csv", TWO_MEGABYTES)
            await asyncio.sleep(2)
            assert "Aspirin" in await waits.give_table("a.csv", TWO_MEGABYTES)
            assert "Aspirin" in await stays.run()

    settings = {"STOCHDOM_UPLOADS_MB": "5", "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with fresh_server(**settings) as (address, _):
        played(visit(address))


def stata_file():
    file = io.BytesIO()
    frame = pd.DataFrame({"pain": [1, 2, 2], "wxyz": [1, 2, 1]})
    frame.to_stata(file, write_index=False, version=114, value_labels={"wxyz": {1: "Drug"}})
    # The name stands for the variable first, and later for its set of labels.
    return file.getvalue().replace(b"wxyz", b"arms", 1)


def test_statas_labels_are_found_under_another_name_than_the_variables():
    (grid,) = binary.read_binary(stata_file(), "Stata", None, VALUE_LIMIT)
    assert list(grid.rows) == [("pain", "arms"), (1, "1 = Drug"), (2, 2), (2, "1 = Drug")]


def test_statas_rows_are_counted_against_the_limit(monkeypatch):
    monkeypatch.setattr(binary, "MAX_DATASET_CELLS", 5)
    with pytest.raises(InputError, match="the limit is 5 cells"):
        binary.read_binary(stata_file(), "Stata", None, VALUE_LIMIT)


def test_a_word_report_has_what_python_docx_has_no_name_for(tmp_path):
    save(analyze(Group(72, 8, 120), Group(70, 13, 120)), tmp_path / "report.docx")
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        body, footer = (
            archive.read(f"word/{part}.xml").decode() for part in ("document", "footer1")
        )
    for mark in ("<w:tblHeader/>", "<w:cantSplit/>", "<w:tblBorders>", "<w:tcBorders>"):
        assert mark in body
    assert re.search(r'<wp:docPr [^>]*descr="[^"]*Treatment', body)
    assert 'w:instr="PAGE"' in footer
