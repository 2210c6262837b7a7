"""A WebSocket behind coroutines, so that one client serves both plain and asyncio programs."""

from __future__ import annotations

import asyncio
import ipaddress
import math
import re
import socket
import time
from collections.abc import Coroutine, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager, nullcontext, suppress
from typing import Any, TypeVar
from urllib.parse import urlsplit

import websockets.asyncio.client
import websockets.sync.client
import websockets.version
from websockets.exceptions import ConnectionClosed, InvalidProxy, InvalidStatus, WebSocketException

from .._errors import InputError, StreamError
from . import interrupts

T = TypeVar("T")

# The server closes with these when it has failed, or has found fault with the client.
FINAL_CODES = (1003, 1007, 1008, 1009, 1011)
# How long Ctrl-C may wait for a read, and for a send before a second one breaks the connection.
POLL_SECONDS, SEND_SECONDS = 0.05, 1
# An earlier websockets can lose a message in fragments if its read is cancelled. There the read is
# a task that outlasts its caller, which is slower.
CANCELS_SAFELY = tuple(map(int, re.findall(r"\d+", websockets.version.version))) >= (17, 4)


class Transport:
    """It blocks, and its coroutines never suspend. `run` drives them without an event loop."""

    socket: Any = None

    def __init__(self, address: str, token: str | None) -> None:
        url = re.sub("(?i)^http", "ws", address) if "://" in address else f"ws://{address}"
        parts = urlsplit(url)
        if parts.scheme not in ("ws", "wss") or not parts.hostname:
            raise InputError(f"{address!r} is not an address such as ws://127.0.0.1:7420")
        self.url = parts._replace(fragment="").geturl()
        self.origin = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        self.host = parts.hostname
        self.turn: AbstractAsyncContextManager[None] = nullcontext()
        """Held by whoever reads."""
        self.settings: dict[str, Any] = {
            "additional_headers": {"Authorization": f"Bearer {token}"} if token else {},
            "compression": None,
            # A program at a breakpoint could not see the answer to a ping.
            "ping_interval": None,
            # The most that protobuf allows. H, its estimate and the paths can pass 512 MiB.
            "max_size": 2**31 - 1,
            # The window bounds the frames among these, and the rest are small.
            "max_queue": 4096,
            "close_timeout": 2,
            "proxy": None if _is_loopback(parts.hostname) else True,
        }

    async def open(self) -> None:
        with self.explained("cannot connect to"), interrupts.allowed():
            self.socket = websockets.sync.client.connect(self.url, **self.settings).__enter__()

    async def receive(self, timeout: float | None = None) -> bytes:
        """An exception within `recv` would lose the message that it has taken."""
        deadline = time.monotonic() + (timeout or math.inf)
        while True:
            interrupts.check()
            with self.explained():
                try:
                    data: bytes = self.socket.recv(POLL_SECONDS, decode=False)
                    return data
                except TimeoutError:
                    if time.monotonic() > deadline:
                        raise

    async def send(self, data: bytes) -> None:
        try:
            with self.explained(), interrupts.allowed(SEND_SECONDS):
                self.socket.send(data)
        except StreamError:
            raise
        except BaseException:
            # Nothing can follow half a message. The next read connects again.
            with suppress(OSError):
                self.socket.socket.shutdown(socket.SHUT_RDWR)
            raise

    async def close(self, code: int) -> None:
        if self.socket:
            self.socket.close(code)

    async def sleep(self, seconds: float) -> None:
        with interrupts.allowed():
            time.sleep(seconds)

    def bad_proxy(self, problem: str) -> StreamError:
        """A proxy's address may hold a password, so the message leaves it out."""
        return StreamError(
            f"cannot connect to {self.origin}: the proxy in the environment {problem}, "
            f"or add {self.host} to the variable no_proxy",
            permanent=True,
        )

    @contextmanager
    def explained(self, what: str = "lost the connection to") -> Iterator[None]:
        try:
            yield
        except InvalidStatus as error:
            code, body = error.response.status_code, bytes(error.response.body or b"")
            reason = re.sub("[^ -~]+", " ", body[:200].decode("latin-1")).strip()
            message = f"{self.origin} refused the connection (HTTP {code}): {reason}"
            raise StreamError(message, code < 500) from None
        except ConnectionClosed as error:
            why = f": {error.rcvd.reason}" if error.rcvd and error.rcvd.reason else ""
            final = error.rcvd is not None and error.rcvd.code in FINAL_CODES
            raise StreamError(f"{what} {self.origin}{why}", final) from None
        except ImportError:
            raise self.bad_proxy("is for SOCKS; run pip install 'python-socks[asyncio]'") from None
        except InvalidProxy as error:
            raise self.bad_proxy(f"is not valid ({error.msg}); correct it") from None
        except ConnectionRefusedError:
            raise StreamError(f"{what} {self.origin}: no server is listening there") from None
        except (OSError, WebSocketException, asyncio.TimeoutError) as error:
            raise StreamError(f"{what} {self.origin}: {str(error) or 'no answer'}") from None


class AsyncTransport(Transport):
    def __init__(self, address: str, token: str | None) -> None:
        super().__init__(address, token)
        self.turn = asyncio.Lock()
        self._reading: asyncio.Task[bytes] | None = None

    async def open(self) -> None:
        with self.explained("cannot connect to"):
            self.socket = await websockets.asyncio.client.connect(self.url, **self.settings)
        self._reading = None

    async def receive(self, timeout: float | None = None) -> bytes:
        with self.explained():
            if CANCELS_SAFELY:
                data: bytes = await asyncio.wait_for(self.socket.recv(decode=False), timeout)
                return data
            if not self._reading:
                self._reading = asyncio.create_task(self.socket.recv(decode=False))
                # Otherwise asyncio logs the failure of a read that nobody waits for any more.
                self._reading.add_done_callback(lambda task: task.cancelled() or task.exception())
            if not (await asyncio.wait([self._reading], timeout=timeout))[0]:
                raise TimeoutError
            reading, self._reading = self._reading, None
            return reading.result()

    async def send(self, data: bytes) -> None:
        with self.explained():
            await self.socket.send(data)

    async def close(self, code: int) -> None:
        if self.socket:
            await self.socket.close(code)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)


def run(coroutine: Coroutine[Any, Any, T]) -> T:
    """Runs a coroutine that uses a blocking transport. A notebook's own loop is left alone."""
    try:
        coroutine.send(None)
    except StopIteration as done:
        result: T = done.value
        return result
    raise RuntimeError("a blocking transport cannot suspend")


def _is_loopback(host: str) -> bool:
    """However it is written. The address that a server binds to for all interfaces also counts."""
    if re.fullmatch(r"((.+\.|ip6-)?localhost|localhost\.localdomain|ip6-loopback)\.?", host):
        return True
    try:
        # Unlike ipaddress, the system takes short forms such as 127.1.
        address = ipaddress.ip_address(host if ":" in host else socket.inet_aton(host))
    except (OSError, ValueError):
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified
