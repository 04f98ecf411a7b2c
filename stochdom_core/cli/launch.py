"""`stochdom`: start the app on this computer."""

import argparse
import runpy
import sys
from pathlib import Path

from stochdom_core.groups import check_whole


def add_to(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="the app's port (default 8501)")
    parser.set_defaults(run=_run)


def _app_file() -> Path:
    package = Path(__file__).parents[1]
    installed = package / "_app" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def _run(given: argparse.Namespace) -> None:
    arguments = ["run", str(_app_file())]
    if given.port is not None:
        port = check_whole(given.port, "The port", 1, 65_535, "port")
        arguments += ["--server.port", str(port)]
    sys.argv[1:] = arguments
    runpy.run_module("streamlit", run_name="__main__")
