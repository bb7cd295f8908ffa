"""Visitors with no browser. They speak Bokeh's protocol to a server on loopback, so many fit."""

import asyncio
import json
import os
import re
import time
from collections.abc import Iterator
from itertools import count
from typing import Any, Self

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

PATIENCE = int(os.environ.get("QMCVIZ_PATIENCE", "180"))  # seconds; a class may arrive at once


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict) and "attributes" in value:
        yield value
    for item in (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    ):
        yield from _objects(item)


class Guest:
    """`texts` holds the newest markup of each piece of text on the page."""

    socket: WebSocketClientConnection

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self.errors: list[str] = []
        self._forms: dict[str, str] = {}  # the id of the form that shows each control
        self._numbers = count()
        self._news = asyncio.Event()

    async def open(self, url: str, origin: str | None = None) -> Self:
        page = await AsyncHTTPClient(max_clients=100).fetch(url, request_timeout=PATIENCE)
        (token,) = set(re.findall(r'"token":\s*"([^"]+)"', page.body.decode()))
        address = url.split("?")[0].replace("http", "ws", 1).rstrip("/") + "/ws"
        request = HTTPRequest(
            address,
            headers={"Origin": origin} if origin else None,
            connect_timeout=PATIENCE,
            request_timeout=PATIENCE,
        )
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        async with asyncio.timeout(PATIENCE):
            await self._receive()
            self._send("PULL-DOC-REQ", {})
            while (message := await self._receive()) and message[0] != "PULL-DOC-REPLY":
                pass
        for model in _objects(message):
            if "markup" in model["attributes"]:
                self.texts[model["id"]] = model["attributes"]["markup"]
            if model["name"] == "panel.models.markup.HTML":
                self.texts[model["id"]] = model["attributes"].get("text", "")
            if model["attributes"].get("class_name") == "Form":
                shown = model["attributes"]["data"].get("attributes", {})
                for field in json.loads(shown.get("fields", "[]")):
                    self._forms[field["name"]] = model["id"]
        self._tell("document_ready")
        self._listener = asyncio.create_task(self._listen())
        return self

    def type(self, name: str, value: object) -> None:
        request = {"id": str(next(self._numbers)), "name": name, "text": str(value)}
        data = {"type": "map", "entries": list(request.items())}
        self._tell("data_event", model={"id": self._forms[name]}, data=data)

    def shows(self, phrase: str) -> bool:
        return any(phrase in text for text in self.texts.values())

    async def sees(self, *phrases: str) -> float:
        """Wait until the page shows all of `phrases`, and give the seconds that it took."""
        start = time.perf_counter()
        async with asyncio.timeout(PATIENCE):
            while not all(map(self.shows, phrases)):
                self._news.clear()
                await self._news.wait()
        return time.perf_counter() - start

    def leave(self) -> None:
        self.socket.close()

    def _tell(self, name: str, **values: Any) -> None:
        entries = {"type": "map", "entries": list(values.items())}
        event = {"type": "event", "name": name, "values": entries}
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._send("PATCH-DOC", {"events": [message]})

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            self.socket.write_message(json.dumps(part))

    async def _receive(self) -> list[Any] | None:
        """The kind and the content of the next message, without its binary buffers."""
        if (text := await self.socket.read_message()) is None:
            return None
        header = json.loads(text)
        parts = [
            await self.socket.read_message() for _ in range(2 + 2 * header.get("num_buffers", 0))
        ]
        return (parts[1] and [header["msgtype"], json.loads(parts[1])]) or None

    async def _listen(self) -> None:
        while message := await self._receive():
            kind, content = message
            if kind == "ERROR":
                self.errors.append(str(content))
            for event in content.get("events", []):
                if event.get("attr") == "markup":
                    self.texts[event["model"]["id"]] = event["new"]
            self._news.set()
