"""Start the app and a browser on this computer, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

from playwright.sync_api import sync_playwright

from tests.support import ROOT


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def streamlit_command(script, port):
    return [sys.executable, "-m", "streamlit", "run", str(script), "--server.port", str(port)]


@contextmanager
def serving(command, port, folder=ROOT, **environment):
    """Yield the app's address and its process."""
    settings = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | environment
    server = subprocess.Popen(command, cwd=folder, env=settings, stdout=subprocess.DEVNULL)
    address, direct = (
        f"http://127.0.0.1:{port}",
        urllib.request.build_opener(urllib.request.ProxyHandler({})),
    )
    try:
        for _ in range(600):
            assert server.poll() is None, "The server stopped."
            with suppress(OSError), direct.open(f"{address}/_stcore/health", timeout=5):
                break
            time.sleep(0.1)
        yield address, server
    finally:
        server.kill()
        server.wait()


@contextmanager
def fresh_server():
    port = free_port()
    with serving(streamlit_command("app.py", port), port) as (address, _):
        yield address


@contextmanager
def chromium():
    """The system's Chromium, or else Playwright's. With neither, this fails."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
