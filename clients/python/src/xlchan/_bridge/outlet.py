"""The socket by which one receiver's samples go out."""

from __future__ import annotations

import math
import time

import zmq

from .._data.arrays import Complex
from .inlet import HELD, Inlet
from .port import Port

# OpenAirInterface takes at most 300,000 samples in a message.
MESSAGE_SAMPLES = 2**16
# A radio that has not asked after this long gets an empty reply. If it asks at once, it was
# waiting for a reply from an earlier bridge.
NUDGE_SECONDS, AT_ONCE_SECONDS = 0.5, 0.25


class Outlet(Port):
    """It answers a radio's REQ socket, or feeds a flowgraph's PULL socket."""

    def __init__(
        self,
        context: zmq.Context[zmq.Socket[bytes]],
        name: str,
        address: str,
        radio: bool,
        transmitter: Inlet | None = None,
        optional: bool = False,
    ) -> None:
        super().__init__(context, name, address, radio)
        self.transmitter = transmitter
        """The same radio's. Its connection then tells when the radio starts and stops."""
        self.optional = optional
        """Once it has run, the others go on without it."""
        self.skip = 0
        """Samples that are from before its peer's start."""
        self.outlived_a_bridge = False
        self.asker = b""
        """The routing id of the request that waits for its reply."""
        self._has_asked = False
        self._connections = 0
        self._accepted = self._peer = -1
        self._nudge_at, self._nudged_at = math.inf, -math.inf
        # A ROUTER is a REP socket that may also speak unasked.
        self.open(zmq.ROUTER if radio else zmq.PUSH)
        self.socket.hwm = 8
        self.socket.maxmsgsize = 1024
        self._first_id = self._next_routing_id() if radio else 0
        self.attach(self.socket.bind)

    @property
    def up(self) -> bool:
        if self.transmitter:
            return self.transmitter.connected and self._has_asked
        return self._has_asked if self.radio else self.connected

    @property
    def excused(self) -> bool:
        return self.optional and self.runs > 0 and not self.connected

    @property
    def has_room(self) -> bool:
        return len(self.queue) < HELD["radio" if self.radio else "flowgraph"]

    def put(self, row: Complex) -> None:
        """A block that was under way when its receiver stopped is dropped."""
        if not self.fresh and (self.transmitter or self).connected:
            self.queue.append(row[self.skip :])
            self.skip = max(0, self.skip - len(row))

    def polled(self) -> list[tuple[zmq.Socket[bytes], int]]:
        sending = len(self.queue) > 0 and (self.asker != b"" or not self.radio)
        wanted = zmq.POLLIN * self.radio | zmq.POLLOUT * sending
        return [(self.monitor, zmq.POLLIN), (self.socket, wanted)]

    def service(self, ready: set[zmq.Socket[bytes]]) -> None:
        request = self.receive() if self.radio and self.socket in ready else []
        if request or self.monitor in ready:
            self._watch()
        if transmitter := self.transmitter:
            if transmitter.runs != self.runs:
                self.begin_run()
            if not transmitter.connected:
                self.queue.clear()
        if request and self.connected:
            self.asker, self._has_asked = request[0], True
            self._nudge_at = math.inf
            self.outlived_a_bridge |= time.monotonic() - self._nudged_at < AT_ONCE_SECONDS
            self._nudged_at = -math.inf
        if time.monotonic() > self._nudge_at:
            self._nudge_at, self._nudged_at = math.inf, time.monotonic()
            for number in range(self._first_id, self._first_id + self._connections):
                self.send(b"\0" + (number % 2**32).to_bytes(4, "big"), b"", b"")
        if not self.radio:
            while len(self.queue) and self.socket.poll(0, zmq.POLLOUT):
                # The room may be a new peer's. The monitor then has the end of the last one.
                self._watch()
                if len(self.queue):
                    self.send(self._message())
        elif len(self.queue) and self.asker:
            self.send(self.asker, b"", self._message())
            self.asker = b""

    def _message(self) -> bytes:
        return self.queue.take(MESSAGE_SAMPLES).astype("<c8", copy=False).tobytes()

    def _next_routing_id(self) -> int:
        """A silent peer never shows its id. ZeroMQ counts ids up, so our own peer tells it."""
        address = f"inproc://{id(self)}-router"
        self.socket.bind(address)
        with self._context.socket(zmq.DEALER) as probe:
            probe.connect(address)
            probe.send(b"")
            return int.from_bytes(self.socket.recv_multipart()[0], "big") + 1

    def _watch(self) -> None:
        for event, descriptor in self.events():
            if event == zmq.EVENT_ACCEPTED:
                self._accepted = descriptor
                self._connections += 1
            elif event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                if self.radio and self._peer < 0:
                    self._nudge_at = time.monotonic() + NUDGE_SECONDS
                self._peer, self.connected = self._accepted, True
                self.asker, self._has_asked = b"", False
                if not self.transmitter:
                    self.begin_run()
            elif event == zmq.EVENT_DISCONNECTED and descriptor == self._peer and self.connected:
                self.connected, self.asker, self._has_asked = False, b"", False
                self._nudge_at = math.inf
                if not self.transmitter:
                    self.queue.clear()
