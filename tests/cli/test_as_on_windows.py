"""On any system, these set up what Python's documentation says that Windows does."""

import errno
import io
import subprocess
import sys
from pathlib import Path

import pytest

from stochdom_core.cli import main
from tests.support import ROOT

TABLE = "study,mean_t,sd_t,n_t,mean_c,sd_c,n_c\n对照 Größe,72,8,120,70,13,120\n"
ANALYZE = "analyze --treatment 72 8 120 --control 70 13 120"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "studies.csv"
    path.write_text(TABLE, encoding="utf-8")
    return str(path)


def test_redirected_csv_is_the_saved_files(table, tmp_path, monkeypatch):
    redirected = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n")
    monkeypatch.setattr(sys, "stdout", redirected)
    assert main(["batch", table]) == main(["batch", table, "--output", f"{tmp_path}/o.csv"]) == 0
    printed = redirected.buffer.getvalue()
    assert "\n对照 Größe,72,".encode() in printed
    assert printed == (tmp_path / "o.csv").read_bytes().removeprefix("\ufeff".encode())


def test_a_closed_pipe_is_an_invalid_argument_on_windows_only(tmp_path, monkeypatch):
    class ClosedPipe(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe(tmp_path / "pipe", "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "platform", "linux")
        with pytest.raises(OSError, match="Invalid argument"):
            main([*ANALYZE.split(), "--json"])
        patch.setattr(sys, "platform", "win32")
        assert main([*ANALYZE.split(), "--json"]) == 0


def test_a_file_that_excel_holds_is_refused_before_the_work(table, tmp_path, monkeypatch, capsys):
    held = tmp_path / "results.xlsx"
    held.write_bytes(b"as it was")

    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        assert main(["batch", table, "--output", str(held)]) == 2
    assert capsys.readouterr().err == (
        f"stochdom: Cannot write {held}: Permission denied. "
        "If it is open in another program, close it there.\n"
    )
    assert held.read_bytes() == b"as it was"


def test_nothing_of_ours_is_read_in_the_systems_encoding(table, tmp_path):
    script = f"""
import importlib, warnings
warnings.filterwarnings("error", category=EncodingWarning, module="stochdom_core|pages")
from pages.parts import router
from stochdom_core.cli import main
from stochdom_core.read.paper_simulation import stored_cells
for page in router.TITLES:
    importlib.import_module(f"pages.{{page}}")
importlib.import_module("pages.method").render()
assert stored_cells()
assert main(["batch", {table!r}, "--output", {str(tmp_path / "report.html")!r}]) == 0
"""
    subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-c", script], cwd=ROOT, check=True
    )
