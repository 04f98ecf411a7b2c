"""A visitor without a browser. It sends the server what Streamlit's own page would."""

from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect


def connection_to(address: str) -> connect:
    return connect(
        f"{address.replace('http', 'ws')}/_stcore/stream",
        proxy=None,
        max_size=None,
        open_timeout=60,
    )


class Client:
    def __init__(self, connection: ClientConnection, page: str) -> None:
        self._connection = connection
        self._request = BackMsg()
        self._request.rerun_script.page_name = page
        self._field_ids: dict[str, str] = {}

    async def open(self, **entries: object) -> str:
        self._request.rerun_script.query_string = urlencode(entries | {"v": 1})
        return await self._run()

    async def type(self, label: str, text: str) -> str:
        fields = self._request.rerun_script.widget_states.widgets
        del fields[:]
        fields.add(id=self._field_ids[label], string_value=text)
        return await self._run()

    async def _run(self) -> str:
        """The page's sentences, once all of it has arrived."""
        await self._connection.send(self._request.SerializeToString())
        said = []
        while True:
            message = ForwardMsg.FromString(await self._connection.recv(decode=False))
            element = message.delta.new_element
            if element.HasField("exception"):
                raise RuntimeError(f"The page failed: {element.exception.message}")
            if element.HasField("text_input"):
                self._field_ids[element.text_input.label] = element.text_input.id
            if message.HasField("page_info_changed"):
                self._request.rerun_script.query_string = message.page_info_changed.query_string
            said.append(element.html.body)
            if message.HasField("script_finished"):
                return "".join(said)
