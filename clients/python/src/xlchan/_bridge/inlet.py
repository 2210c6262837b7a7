"""The socket by which one transmitter's samples come in."""

from __future__ import annotations

import struct
import time

import numpy as np
import zmq

from .port import Port
from .samples import LevelMeter

SAMPLE_BYTES = 8
LARGEST_MESSAGE = 2**28
# It stops reading once it holds this many samples. A radio may run 4 ms ahead at any rate in use.
HELD = {"radio": 2**20, "flowgraph": 2**17}
# This many more samples cover all that the operating system can hold of a flowgraph that has ended.
READ_AHEAD = 2**22
# A radio answers one request after another, so it can work while the channel does.
REQUESTS = 4
RETRY_SECONDS, CONNECT_SECONDS = 0.1, 2


class Inlet(Port):
    """It asks a radio's REP socket for samples, or takes them from a flowgraph's PUSH socket.

    Each connection gets a socket of its own, so that two runs of a transmitter never mix.
    """

    def __init__(
        self, context: zmq.Context[zmq.Socket[bytes]], name: str, address: str, radio: bool
    ) -> None:
        super().__init__(context, name, address, radio)
        self.meter = LevelMeter()
        self._limit = self._usual_limit = HELD["radio" if radio else "flowgraph"]
        self._connect()

    @property
    def up(self) -> bool:
        """A short run may be over before the other ports are ready."""
        return self.connected or (self.fresh and len(self.queue) > 0)

    def polled(self) -> list[tuple[zmq.Socket[bytes], int]]:
        asking = self.radio and self._unanswered < REQUESTS
        wanted = (zmq.POLLIN | zmq.POLLOUT * asking) * self._has_room
        return [(self.monitor, zmq.POLLIN), (self.socket, wanted)]

    def read_ahead(self, on: bool) -> None:
        """The end of a run shows only once all its samples have been read."""
        self._limit = min(len(self.queue), READ_AHEAD) + READ_AHEAD if on else self._usual_limit

    def service(self, ready: set[zmq.Socket[bytes]]) -> None:
        if self.monitor in ready:
            self._watch()
        if self.connected:
            if self.socket in ready:
                while self._has_room and self._receive():
                    pass
            while self.radio and self._unanswered < REQUESTS and self._has_room:
                if not self.send(b"", b"\xff"):
                    break
                self._unanswered += 1
        elif time.monotonic() > self._retry_at:
            # ZeroMQ may report a connection's end just before its last message.
            while self._ran and self._receive():
                pass
            self.close()
            self._connect()

    @property
    def _has_room(self) -> bool:
        return self.connected and len(self.queue) < self._limit

    def _connect(self) -> None:
        # A DEALER is a REQ socket that may have several requests under way.
        self.open(zmq.DEALER if self.radio else zmq.PULL)
        self.socket.rcvhwm = 2 * REQUESTS if self.radio else 4
        self.socket.maxmsgsize = LARGEST_MESSAGE
        # Turning this off instead would make ZeroMQ drop the messages that are still unread.
        self.socket.reconnect_ivl = 2**30
        self.attach(self.socket.connect)
        self._retry_at = time.monotonic() + CONNECT_SECONDS
        self._ran, self._unanswered = False, 0

    def _watch(self) -> None:
        for event, _ in self.events():
            if event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                self.begin_run()
                self.connected = self._ran = self._first_message = True
                self._rest = b""
            elif event in (zmq.EVENT_DISCONNECTED, zmq.EVENT_CLOSED):
                self.connected = False
                self._retry_at = time.monotonic() + RETRY_SECONDS

    def _receive(self) -> bool:
        if not (frames := self.receive()):
            return False
        message = frames[-1]
        self._unanswered -= 1
        if self._first_message and not self.radio and _has_tag_header(message):
            raise ValueError(f'{self.address} sends stream tags; set "Pass Tags" to No')
        self._first_message = False
        # A flowgraph's message may end anywhere, even within a sample.
        data = self._rest + message
        count = len(data) // SAMPLE_BYTES
        self._rest = data[SAMPLE_BYTES * count :]
        self.queue.append(np.frombuffer(data, "<c8", count))
        return True


def _has_tag_header(message: bytes) -> bool:
    if len(message) < 19:
        return False
    magic, version, _offset, tags = struct.unpack_from("<HBQQ", message)
    return bool(magic == 0x5FF0 and version in (1, 2) and tags < 2**20)
