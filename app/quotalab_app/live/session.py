"""Joins a visit to its browser, through Panel.

The latest value wins: messages only mark the visit as changed, and one loop takes a turn from the
newest state in a thread and sends the result. So drawings are never out of order, a drag redraws
as fast as the server can, and the last value is always drawn.
"""

import asyncio
import ctypes
import gc
import json
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from quotalab.cache import forget_all
from quotalab_app.live.turns import Turns
from quotalab_app.live.visit import Visit

_TURNS = Turns(2)
_JOBS = ThreadPoolExecutor(2, "job")
_MOST_WAITING_MESSAGES = 200
_LONGEST_GIVE_WAY = 1.0  # seconds


class Bridge(JSComponent):
    """Carries messages between a session and `assets/main.js`."""

    _esm = "export function render({model}) { window.quotalabConnect(model) }"

    def send(self, text: str) -> None:
        self._send_msg(text)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        """As Panel's own, less the count for its busy indicator, which is costly and unused."""
        self._process_event(event)


def _send_at_once(document: Any) -> None:
    """Bokeh writes a message in three pieces. By default TCP would hold back the second until the
    first is acknowledged, which adds a round trip or 40 ms to every drawing."""
    for connection in document.session_context.session._subscribed_connections:
        connection._socket.set_nodelay(True)


def _log_failure(loop: asyncio.Task[None]) -> None:
    if not loop.cancelled():
        logging.getLogger("quotalab").error("A session stopped", exc_info=loop.exception())


def _release_memory() -> None:
    forget_all()
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # only glibc has it, or needs it
        ctypes.CDLL(None).malloc_trim(0)


class Session:
    open_sessions = 0

    def __init__(self) -> None:
        self.visit = Visit()
        self.bridge = Bridge(width=0, height=0, margin=0)
        self.bridge.on_msg(self._receive)
        self._document = pn.state.curdoc
        self._changed, self._work_waits = asyncio.Event(), asyncio.Event()
        self._loops: list[asyncio.Task[None]] = []
        self._document.on_session_destroyed(self._close)
        Session.open_sessions += 1

    def _receive(self, event: Any) -> None:
        if len(self.visit.inbox) < _MOST_WAITING_MESSAGES:
            self.visit.inbox.append(json.loads(event.data) | {"came": time.monotonic()})
        self._changed.set()
        if not self._loops:
            _send_at_once(self._document)
            self._loops = [asyncio.create_task(loop()) for loop in (self._draw, self._work)]
            for loop in self._loops:
                loop.add_done_callback(_log_failure)

    def _close(self, context: Any) -> None:
        for loop in self._loops:
            loop.cancel()
        Session.open_sessions -= 1
        if not Session.open_sessions:  # a moment later, when Bokeh too has let go of this one
            asyncio.get_running_loop().call_later(1, _release_memory)

    async def _draw(self) -> None:
        while True:
            try:
                await asyncio.wait_for(self._changed.wait(), self.visit.page.refresh_seconds)
            except TimeoutError:
                if not await asyncio.to_thread(self.visit.page.has_news):
                    continue
            self._changed.clear()
            text = await asyncio.wrap_future(_TURNS.take(self.visit))
            with set_curdoc(self._document):
                self.bridge.send(text)
            self._work_waits.set()

    async def _work(self) -> None:
        while True:
            await self._work_waits.wait()
            self._work_waits.clear()
            while (tasks := self.visit.tasks).unfinished:
                patience = time.monotonic() + _LONGEST_GIVE_WAY
                while _TURNS.are_queued and time.monotonic() < patience:
                    await asyncio.sleep(0.05)
                if await asyncio.get_running_loop().run_in_executor(_JOBS, tasks.step):
                    self._changed.set()
