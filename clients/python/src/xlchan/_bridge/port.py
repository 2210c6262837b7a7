"""What the sockets towards transmitters and towards receivers share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import zmq
from zmq.utils.monitor import recv_monitor_message

from .samples import SampleQueue

WATCHED = (
    zmq.EVENT_ACCEPTED | zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_DISCONNECTED | zmq.EVENT_CLOSED
)


class Port(ABC):
    """One ZeroMQ socket, which knows when its peer comes and goes."""

    socket: zmq.Socket[bytes]
    monitor: zmq.Socket[bytes]

    def __init__(
        self, context: zmq.Context[zmq.Socket[bytes]], name: str, address: str, radio: bool
    ) -> None:
        self.name, self.address, self.radio = name, address, radio
        self.queue = SampleQueue()
        self.connected = False
        self.runs = 0
        """How often its peer has started."""
        self.fresh = False
        """Its peer has started, and has not yet been given its place in time."""
        self._context = context
        self._sockets = 0

    @property
    @abstractmethod
    def up(self) -> bool:
        """Its peer is ready to take part."""

    @abstractmethod
    def polled(self) -> list[tuple[zmq.Socket[bytes], int]]:
        """What it waits for."""

    @abstractmethod
    def service(self, ready: set[zmq.Socket[bytes]]) -> None:
        """Does all that it can without waiting."""

    def begin_run(self) -> None:
        self.queue.clear()
        self.runs += 1
        self.fresh = True

    def open(self, kind: int) -> None:
        self._sockets += 1
        self.socket = self._context.socket(kind)
        self.socket.linger = 0
        self.monitor = self.socket.get_monitor_socket(
            WATCHED, f"inproc://{id(self)}-{self._sockets}"
        )

    def attach(self, connect_or_bind: Callable[[str], object]) -> None:
        try:
            connect_or_bind(self.address)
        except zmq.ZMQError as error:
            raise ValueError(
                f"cannot use {self.address}: {zmq.strerror(error.errno or 0)}"
            ) from None

    def close(self) -> None:
        self.socket.disable_monitor()
        self.monitor.close(0)
        self.socket.close()

    def events(self) -> Iterator[tuple[int, int]]:
        """Each with the descriptor of its connection, if it has one."""
        while self.monitor.poll(0):
            message = recv_monitor_message(self.monitor)
            yield message["event"], message["value"]

    def receive(self) -> list[bytes]:
        """The frames of a message, or none if no message has come."""
        try:
            return self.socket.recv_multipart(zmq.DONTWAIT)
        except zmq.Again:
            return []

    def send(self, *frames: bytes) -> bool:
        try:
            self.socket.send_multipart(frames, zmq.DONTWAIT)
        except zmq.Again:
            return False
        return True
