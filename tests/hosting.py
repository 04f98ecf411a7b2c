"""Start the app and a browser on this computer, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

Served = tuple[str, subprocess.Popen[bytes]]  # the app's address, and its process
# The start of a watched program: a look-up or connection is noted in the file $CALLS, and not made.
NO_CONNECTIONS = """
import os, runpy, sys

def note(*words):
    with open(os.environ["CALLS"], "a") as calls:
        print(*words, file=calls)

def refuse_connections(event, arguments):
    looks_up = event in ("socket.getaddrinfo", "socket.gethostbyname")
    if event in ("socket.connect", "socket.sendto") or (looks_up and arguments[0] != "127.0.0.1"):
        if not sys._getframe(1).f_code.co_name.endswith("socketpair"):  # asyncio's, on Windows
            note(event)
            raise OSError("No connections.")

sys.addaudithook(refuse_connections)
"""
RUN_MODULE = "runpy.run_module(sys.argv.pop(1), run_name='__main__')"
_NO_EMULATED_GPU = ["--disable-gpu", "--disable-software-rasterizer"]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str | Path], port: int, folder: Path, **environment: str
) -> Iterator[Served]:
    settings = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | environment
    server = subprocess.Popen(command, cwd=folder, env=settings, stdout=subprocess.DEVNULL)
    address = f"http://127.0.0.1:{port}/{settings.get('STREAMLIT_SERVER_BASE_URL_PATH', '')}"
    address = address.rstrip("/")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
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


def fresh_server(script: str = "app.py", **environment: str) -> AbstractContextManager[Served]:
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", script, "--server.port", str(port)]
    return serving(command, port, Path(__file__).parents[1], **environment)


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's Chromium, or else Playwright's. The headless shell takes far less time."""
    installed = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=installed, args=_NO_EMULATED_GPU)
