from __future__ import annotations

import asyncio
import socket
import threading
from collections.abc import Coroutine
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")


class Background:
    """Talks to the server on a thread of its own, so that the radios are served meanwhile."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._bell, self._button = socket.socketpair()
        self._bell.setblocking(False)
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    @property
    def descriptor(self) -> int:
        """It becomes readable when a job is done, until `quiet` is called."""
        return self._bell.fileno()

    def quiet(self) -> None:
        with suppress(BlockingIOError):
            self._bell.recv(4096)

    def start(self, job: Coroutine[Any, Any, T]) -> Future[T]:
        future = asyncio.run_coroutine_threadsafe(job, self._loop)
        future.add_done_callback(lambda _: self._button.send(b"!"))
        return future

    def run(self, job: Coroutine[Any, Any, T]) -> T:
        return self.start(job).result()

    def close(self) -> None:
        self.run(_cancel_others())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        self._bell.close()
        self._button.close()


async def _cancel_others() -> None:
    tasks = asyncio.all_tasks() - {asyncio.current_task()}
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
