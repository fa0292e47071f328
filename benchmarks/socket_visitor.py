"""A visitor without a browser, speaking Bokeh's websocket protocol as `assets/main.js` does."""

import asyncio
import json
import math
import re
import time

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

TIMEOUT = 180


class SocketVisitor:
    def __init__(self):
        self.sent = self.acknowledged = self.drawings = 0
        self.in_order, self.busy, self.round_trip = True, True, math.inf
        self.parts, self.sent_at, self.held_back = {}, {}, None
        self.news = asyncio.Event()

    async def arrive(self, url, link, *, with_scripts=False):
        http = AsyncHTTPClient(max_clients=200)
        page = (await http.fetch(url + link, request_timeout=TIMEOUT)).body.decode()
        for path in re.findall(r'"/(assets/[^"]+)"', page) if with_scripts else ():
            gzipped = {"headers": {"Accept-Encoding": "gzip"}, "decompress_response": False}
            await http.fetch(url + path, request_timeout=TIMEOUT, **gzipped)
        request = HTTPRequest(url.replace("http", "ws") + "ws", headers={"Origin": url[:-1]})
        token = re.search(r'"token":"([^"]+)"', page)[1]
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # as browsers do
        await self._read()
        self._write("PULL-DOC-REQ", {})
        roots = json.loads((await self._read())[1])["doc"]["roots"]
        self.bridge = next(root["id"] for root in roots if "ReactiveESM" in root["name"])
        self._event("document_ready", [])
        self.listening = asyncio.create_task(self._listen())
        self.send(link=link)
        await self.answered()
        return self

    def leave(self):
        self.listening.cancel()
        self.socket.close()

    async def _read(self):
        header = json.loads(await self.socket.read_message())
        _, content = [await self.socket.read_message() for _ in range(2)]
        return header["msgtype"], content

    def _write(self, kind, content):
        for frame in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            self.socket.write_message(json.dumps(frame))

    def _event(self, name, entries):
        data = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._write("PATCH-DOC", {"events": [event]})

    def send(self, **message):
        self.sent, self.held_back = self.sent + 1, None
        self.sent_at[self.sent] = time.perf_counter()
        text = json.dumps(message | {"number": self.sent})
        self._event("data_event", [["model", {"id": self.bridge}], ["data", text]])

    def _has_room(self):
        return self.sent - self.acknowledged <= min(self.round_trip // 0.016 + 1, 20)

    def move(self, key, value):
        self.held_back = self.last_move = {"key": key, "value": value}
        self._catch_up()

    def _catch_up(self):
        if self.held_back and self._has_room():
            self.send(**self.held_back, dragging=True)

    def release(self):
        if self.held_back or self.acknowledged < self.sent:
            self.send(**self.last_move)

    async def _listen(self):
        while True:
            kind, content = await self._read()
            for event in json.loads(content)["events"] if kind == "PATCH-DOC" else ():
                if event["kind"] == "MessageSent":
                    self._take(json.loads(dict(event["msg_data"]["values"]["entries"])["data"]))

    def _take(self, drawing):
        number = drawing["acknowledged"]
        self.in_order &= number >= self.acknowledged
        if number > self.acknowledged:
            travelled = time.perf_counter() - self.sent_at.pop(number) - drawing["waited"] / 1000
            self.round_trip = max(min(self.round_trip, travelled), 0)
        self.acknowledged, self.busy = number, drawing["busy"]
        self.parts |= drawing["parts"]
        self.drawings += 1
        self._catch_up()
        self.news.set()

    async def answered(self, *, and_finished=False):
        async with asyncio.timeout(TIMEOUT):
            while self.acknowledged < self.sent or (and_finished and self.busy):
                self.news.clear()
                await self.news.wait()
