"""The threads on which every visitor of a process takes their turns, and who goes next."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from quotalab_app.live.visit import Visit


class Turns:
    """First come, first served, except that a visitor who waits for an answer goes ahead of those
    still dragging, whose next drawing will soon be replaced.

    A turn reads the visit's messages only once it has a thread, so waiting never makes a drawing
    out of date.
    """

    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads, "turn")
        self._waiting: dict[Future[str], Visit] = {}
        self._lock = threading.Lock()

    @property
    def are_queued(self) -> bool:
        return bool(self._waiting)

    def take(self, visit: Visit) -> Future[str]:
        drawing: Future[str] = Future()
        with self._lock:
            self._waiting[drawing] = visit
        self._pool.submit(self._serve_next)
        return drawing

    def _serve_next(self) -> None:
        with self._lock:
            drawing = max(self._waiting, key=lambda each: self._waiting[each].awaits_answer)
            visit = self._waiting.pop(drawing)
        if drawing.set_running_or_notify_cancel():
            try:
                drawing.set_result(visit.turn())
            except Exception as error:
                drawing.set_exception(error)
