"""What is put right in Streamlit before it answers its first request."""

import gc
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from streamlit import net_util
from threadpoolctl import threadpool_limits

from pages.parts.hosting.uploads import BoundedUploads
from stochdom_core.read.files.cell_grid import MAX_FILE_BYTES

MIDDLEWARE = [Middleware(BoundedUploads)]


def _address() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host, port = st.get_option("browser.serverAddress"), st.get_option("browser.serverPort")
    return f"{scheme}://{host}:{port}/{st.get_option('server.baseUrlPath').strip('/')}"


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # For an unknown origin Streamlit asks the internet for this machine's addresses, to allow them
    # too. With no answer, it allows only the origins that it already knows.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
    # By default an upload of over 1 MB passes through a file on the server's disk.
    MultiPartParser.spool_max_size = 2 * MAX_FILE_BYTES
    # An edit gives up Python's lock hundreds of times, and waits this long for each while another
    # visitor's table is being read. The default is 5 ms. Windows waits in whole milliseconds.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    # Our matrices are small. On a busy machine, threads that share one spin while they wait for
    # each other, and a simulation takes twenty times as long.
    threadpool_limits(1, "blas")
    # A full collection stops every visitor, and need not look through the libraries.
    gc.freeze()
    # Streamlit opens the browser only for an app without a lifespan. Some browsers do not return.
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=[_address()], daemon=True).start()
    yield
