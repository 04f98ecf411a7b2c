"""A visitor without a browser. It sends the server what Streamlit's own page would."""

import asyncio
import http.client
from collections.abc import AsyncIterator, Awaitable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, closing
from http.cookies import SimpleCookie
from typing import Any, TypeVar
from urllib.parse import urlencode, urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

T = TypeVar("T")

_CONFIRM = "Use this reading"


def played(scene: Awaitable[T]) -> T:
    """In a thread of its own, because Playwright's event loop may be running in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, asyncio.wait_for(scene, 180)).result()


def values(name: str, rows: int, note: str = "") -> bytes:
    lines = (f"{50 + i * 3 % 10},{40 + i * 7 % 30},{note}\n" for i in range(rows))
    return (f"{name},Placebo,\n" + "".join(lines)).encode()


def connection_to(address: str, **settings: Any) -> connect:
    return connect(
        f"{address.replace('http', 'ws')}/_stcore/stream",
        proxy=None,
        max_size=None,
        open_timeout=60,
        **settings,
    )


@asynccontextmanager
async def visiting(address: str, page: str = "") -> AsyncIterator["Client"]:
    async with connection_to(address) as connection:
        yield Client(connection, page)


def _put(host: str, port: int, path: str, name: str, data: bytes) -> None:
    with closing(http.client.HTTPConnection(host, port, timeout=120)) as server:
        server.request("GET", "/_stcore/health")
        answer = server.getresponse()
        answer.read()
        token = SimpleCookie(answer.headers["Set-Cookie"])["_streamlit_xsrf"].value
        head = f'--cut\r\nContent-Disposition: form-data; name="f"; filename="{name}"\r\n\r\n'
        parts = [head.encode(), data, b"\r\n--cut--\r\n"]
        headers = {
            "Cookie": f"_streamlit_xsrf={token}",
            "X-Xsrftoken": token,
            "Content-Type": "multipart/form-data; boundary=cut",
            "Content-Length": str(sum(map(len, parts))),
        }
        server.request("PUT", path, parts, headers)
        if (status := server.getresponse().status) != 204:
            raise RuntimeError(f"The upload failed with status {status}.")


class Client:
    """Each action returns the page's sentences, once all of the page has arrived."""

    def __init__(self, connection: ClientConnection, page: str) -> None:
        self._connection = connection
        self._request = BackMsg()
        self._request.rerun_script.page_name = page
        self._session_id = ""
        self._widget_ids: dict[str, str] = {}
        self._choices: dict[str, WidgetState] = {}
        self.seen: list[str] = []  # all that the last run has shown so far, its progress included

    async def open(self, **entries: object) -> str:
        self._request.rerun_script.query_string = urlencode(entries | {"v": 3})
        return await self.run()

    async def go_to(self, page: str) -> str:
        """As in a browser, the last page's widgets are forgotten, and no file is deleted."""
        self._request.rerun_script.page_name = page
        self._request.rerun_script.query_string = ""
        self._choices.clear()
        return await self.run()

    async def open_uploader(self) -> None:
        await self.run()
        if not self._request.rerun_script.page_name:
            await self.choose("Raw values")
        await self.choose("Upload")

    async def give_table(self, name: str, data: bytes) -> str:
        """Upload it, and confirm its reading if that is asked."""
        self._widget_ids.pop(_CONFIRM, None)
        page = await self.upload(name, data)
        if _CONFIRM not in self._widget_ids:
            return page
        seen = self.seen
        page = await self.run(WidgetState(id=self._widget_ids[_CONFIRM], trigger_value=True))
        self.seen[:0] = seen
        return page

    async def type(self, label: str, text: str) -> str:
        return await self.run(WidgetState(id=self._widget_ids[label], string_value=text))

    async def choose(self, option: str) -> str:
        """Pick the radio button or the menu's entry with this text."""
        chosen = WidgetState(id=self._widget_ids[option], string_value=option)
        self._choices[chosen.id] = chosen
        return await self.run()

    async def upload(self, name: str, data: bytes) -> str:
        asking = BackMsg()
        asking.file_urls_request.file_names.append(name)
        asking.file_urls_request.session_id = self._session_id
        await self._connection.send(asking.SerializeToString())
        while not (message := await self._receive()).HasField("file_urls_response"):
            pass
        (urls,) = message.file_urls_response.file_urls
        host, port = self._connection.remote_address[:2]
        await asyncio.to_thread(_put, host, port, urlsplit(urls.upload_url).path, name, data)
        chosen = self._choices["uploader"] = WidgetState(id=self._widget_ids["uploader"])
        files = chosen.file_uploader_state_value.uploaded_file_info
        files.add(name=name, size=len(data), file_id=urls.file_id, file_urls=urls)
        return await self.run()

    async def run(self, *changes: WidgetState) -> str:
        states = self._request.rerun_script.widget_states.widgets
        del states[:]
        states.extend([*self._choices.values(), *changes])
        self.seen = []
        self._widget_ids.pop("uploader", None)  # the page's first is meant
        await self._connection.send(self._request.SerializeToString())
        said: dict[tuple[int, ...], str] = {}
        while True:
            message = await self._receive()
            element = message.delta.new_element
            if message.HasField("delta"):
                said[tuple(message.metadata.delta_path)] = element.html.body
                self.seen.append(element.html.body or element.progress.text)
            elif message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                said.clear()
            elif message.HasField("script_finished"):
                return "".join(said.values())

    async def _receive(self) -> ForwardMsg:
        message = ForwardMsg.FromString(await self._connection.recv(decode=False))
        element = message.delta.new_element
        if element.HasField("exception"):
            raise RuntimeError(f"The page failed: {element.exception.message}")
        if element.HasField("text_input"):
            self._widget_ids[element.text_input.label] = element.text_input.id
        if element.HasField("file_uploader") and "uploader" not in self._widget_ids:
            self._widget_ids["uploader"] = element.file_uploader.id
        if element.HasField("button"):
            self._widget_ids[element.button.label] = element.button.id
        for choice in (element.radio, element.selectbox):
            self._widget_ids |= dict.fromkeys(choice.options, choice.id)
        self._session_id = message.new_session.initialize.session_id or self._session_id
        if message.HasField("page_info_changed"):
            self._request.rerun_script.query_string = message.page_info_changed.query_string
        return message
