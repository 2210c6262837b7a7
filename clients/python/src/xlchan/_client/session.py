"""The protocol: joining, credit, replies, and joining again after a lost connection."""

from __future__ import annotations

import itertools
import logging
import os
import re
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from google.protobuf.message import DecodeError

from .._data.status import describe_wait
from .._errors import InputError, RefusalError, StreamError
from ..v1 import link_pb2
from ..v1 import stream_pb2 as pb
from .interrupts import unless_returned
from .transport import Transport

NORMAL, KEEP_PLACE = 1000, 4000
MAX_REQUEST_BYTES = 2**23
GREETING_SECONDS = 10
# A viewer's default window holds about this much.
VIEWER_BYTES = 2**25
# The size of a frame's paths is not known beforehand, and is often several times that of H.
PATHS_WINDOW = 8
QUIET_SECONDS = 2

log = logging.getLogger("xlchan")


def default_name(status: pb.Status) -> str:
    """The script's, with a number if that is in use. The place of a lost copy comes first."""
    stem = Path(sys.argv[0] if sys.argv else "").stem
    script = re.sub(r"^-.*|[^\w -]", "", stem.replace("ipykernel_launcher", "notebook"))
    script = script[:30] or "python"
    for client in status.lockstep_clients:
        if not client.connected and re.fullmatch(re.escape(script) + r"(-\d+)?", client.name):
            return client.name
    taken = {client.name for client in status.lockstep_clients}
    names = itertools.chain([script], (f"{script}-{n}" for n in itertools.count(2)))
    return next(name for name in names if name not in taken)


def viewer_window(info: pb.StreamInfo, wanted: pb.Subscribe) -> int:
    if wanted.newest:
        return 1
    columns = info.users
    if wanted.HasField("link"):
        columns = 2 * (info.users + (wanted.link.pilots or info.users) + wanted.link.symbols)
    columns += info.users * info.estimated
    most = PATHS_WINDOW if pb.TOPIC_PATHS in wanted.topics else 64
    return max(2, min(most, VIEWER_BYTES // (8 * info.subcarriers * info.antennas * columns)))


class _Wait:
    """Says why the server is quiet, once that has lasted and whenever the reason changes."""

    def __init__(self, what: str) -> None:
        self._what, self._since = what, time.monotonic()
        self._told: str | None = None

    def explain(self, status: pb.Status) -> None:
        if time.monotonic() - self._since > QUIET_SECONDS:
            if (reason := describe_wait(status)) and reason != self._told:
                log.warning("xlchan: %s: %s", self._what, reason)
            self._told = reason


class Session:
    """It reads only when something is awaited, so nothing times out while the caller is away."""

    def __init__(
        self, transport: Transport, wanted: pb.Subscribe, lockstep: bool, patience: float
    ) -> None:
        self.transport = transport
        self.wanted = wanted
        self.lockstep = lockstep
        self.patience = patience
        self.hello = pb.Hello()
        self.status = pb.Status()
        self.scoreboard = link_pb2.Scoreboard()
        self.closed = False
        self._owner = os.getpid()
        self._connections = 0
        self._failure: Exception | None = None
        self._queue: deque[pb.Delivery] = deque()
        # Sequence numbers: the last to arrive, to be given out or skipped, and to be acknowledged.
        self._received = self.taken = self._acknowledged = 0
        self._ended = False
        self._ids = itertools.count(1)
        self._replies: dict[int, pb.Reply | None] = {}
        # The seeks and subscriptions on their way. They take effect even if their caller has gone.
        self._changes: dict[int, pb.ClientMessage] = {}
        self.seeks = 0

    async def join(self) -> None:
        # A stream that is made before a fork belongs to whoever connects it.
        self._owner = os.getpid()
        try:
            await self.transport.open()
            hello = self._decode(await self.transport.receive(GREETING_SECONDS)).hello
            if hello.protocol_version != 1:
                raise self._stranger()
            self._check_place(hello)
            self.status = hello.status
            self._queue.clear()
            self._changes.clear()
            self._received = self._acknowledged = 0
            self.taken = self.taken if self.lockstep else 0
            self._ended = False
            await self._subscribe(hello.info)
        except BaseException:
            await self.transport.close(KEEP_PLACE)
            raise
        self.hello = hello
        self._connections += 1

    async def close(self, keep_place: bool) -> None:
        # A forked child shares the socket, and would close it for its parent too.
        if os.getpid() != self._owner:
            return
        self.closed = True
        self._queue.clear()
        await self.transport.close(KEEP_PLACE if keep_place else NORMAL)

    async def next(self) -> pb.Delivery | None:
        """Acknowledges the deliveries so far, and waits for another. None is the stream's end."""
        await self.settle()
        if self.wanted.samples_only:
            raise InputError("a stream with samples_only has no frames")
        wait = _Wait("no frames yet")
        while not self.closed:
            await self._acknowledge()
            if self._queue:
                return self._take()
            if self._ended:
                break
            await self._read_unless(lambda: bool(self._queue) or self._ended)
            if not self._queue:
                wait.explain(self.status)
        return None

    def _take(self) -> pb.Delivery:
        delivery, before = self._queue.popleft(), self.taken

        def put_back() -> None:
            self._queue.appendleft(delivery)
            self.taken = before

        self.taken = delivery.sequence
        unless_returned(put_back)
        return delivery

    async def settle(self) -> None:
        """Waits for the outcome of any seek or subscription that was interrupted."""
        self._check_owner()

        def settled() -> bool:
            return self.closed or self._changes.keys() <= self._replies.keys()

        while self._changes and not settled():
            await self._read_unless(settled)

    async def ask(self, request: pb.ClientMessage) -> pb.Reply:
        """After a lost connection it asks again, unless the request would then count twice."""
        self._check_owner()
        if request.ByteSize() > MAX_REQUEST_BYTES - 8:
            size = request.ByteSize()
            raise RefusalError(f"the request has {size} bytes; the limit is {MAX_REQUEST_BYTES}")
        while True:
            if self.closed:
                raise StreamError("the stream is closed", permanent=True)
            if reply := await self._ask_once(request):
                return _accepted(reply)
            if request.HasField("step"):
                raise StreamError("the connection was lost during a step, and is back")

    async def _ask_once(self, request: pb.ClientMessage) -> pb.Reply | None:
        connection = self._connections
        number = request.request_id = next(self._ids) % (2**32 - 1) + 1
        self._replies[number] = None
        if request.HasField("seek") or request.HasField("subscribe"):
            self._changes[number] = request

        def over() -> bool:
            return self._replies[number] is not None or self._connections != connection

        wait = _Wait("the samples are waiting for their frames")
        try:
            await self._send(request)
            while not over() and not self.closed:
                if request.HasField("propagate"):
                    wait.explain(self.status)
                await self._read_unless(over)
            return self._replies[number]
        finally:
            del self._replies[number]

    async def _subscribe(self, info: pb.StreamInfo) -> None:
        wanted = self.wanted
        wanted.window = wanted.window or (1 if self.lockstep else viewer_window(info, wanted))
        choosing = self.lockstep and not wanted.lockstep_name
        while True:
            if choosing:
                wanted.lockstep_name = default_name(self.status)
            request = pb.ClientMessage(request_id=1, subscribe=wanted)
            await self.transport.send(request.SerializeToString())
            message = pb.ServerMessage()
            while not message.HasField("reply"):
                message = self._decode(await self.transport.receive())
            self.status = message.reply.status
            # Another copy of the script may have been quicker.
            if not (choosing and message.reply.refusal.code == "name-taken"):
                _accepted(message.reply)
                return

    def _check_owner(self) -> None:
        if os.getpid() != self._owner:
            raise StreamError(
                "a forked process cannot use its parent's stream; open another in this process",
                permanent=True,
            )

    def _check_place(self, hello: pb.Hello) -> None:
        """A lock-step client that went on without its place would miss frames unawares."""
        if not (self.lockstep and self._connections):
            return
        name = self.wanted.lockstep_name
        if hello.server_id != self.hello.server_id:
            raise StreamError("the server was restarted, so the lock-step run cannot go on", True)
        if all(client.name != name for client in hello.status.lockstep_clients):
            raise StreamError(f"{name!r} was away too long, and has lost its lock-step place", True)

    async def _acknowledge(self) -> None:
        done = min(self.taken, self._received)
        if done - self._acknowledged >= (1 if self.lockstep else self.wanted.window / 2):
            self._acknowledged = done
            await self._send(pb.ClientMessage(ack=pb.Ack(sequence=done)))

    async def _send(self, request: pb.ClientMessage) -> None:
        # The next read meets the same loss, and deals with it.
        with suppress(StreamError):
            await self.transport.send(request.SerializeToString())

    async def _read_unless(self, satisfied: Callable[[], bool]) -> None:
        async with self.transport.turn:
            if satisfied():
                return
            if self._failure:
                raise self._failure
            try:
                self._take_in(self._decode(await self.transport.receive()))
            except StreamError as cause:
                await self._recover(cause)

    def _take_in(self, message: pb.ServerMessage) -> None:
        kind = message.WhichOneof("kind")
        if kind == "delivery":
            self._received, self._ended = message.delivery.sequence, False
            # A lock-step server sends again a frame whose acknowledgement was lost.
            if self._received > self.taken:
                self._queue.append(message.delivery)
        elif kind == "reply":
            reply = message.reply
            self.status = reply.status
            change = self._changes.pop(reply.request_id, None)
            if change and not reply.HasField("refusal"):
                self._apply(change)
            self._pass(reply.propagated.acknowledged_sequence)
            if reply.request_id in self._replies:
                self._replies[reply.request_id] = reply
        elif kind == "status":
            self.status = message.status
        elif kind == "scoreboard":
            self.scoreboard = message.scoreboard
        elif kind == "end":
            self._ended = True

    def _apply(self, change: pb.ClientMessage) -> None:
        if change.HasField("subscribe"):
            self.wanted = change.subscribe
            return
        self.seeks += 1
        self._queue.clear()
        self.taken, self._ended = max(self.taken, self._received), False

    def _pass(self, sequence: int) -> None:
        """Forgets the frames up to one that the client's samples have left behind."""
        while self._queue and self._queue[0].sequence <= sequence:
            self._queue.popleft()
            if self._queue:
                self._queue[0].discontinuity = True
        self.taken = max(self.taken, sequence)

    async def _recover(self, cause: StreamError) -> None:
        deadline, delay = time.monotonic() + self.patience, 0.05
        failure: Exception = cause
        while _worth_retrying(failure) and time.monotonic() < deadline and not self.closed:
            await self.transport.sleep(delay)
            try:
                await self.join()
                if not self.closed:
                    return
            except (StreamError, RefusalError) as error:
                failure, delay = error, min(2 * delay, 1)
        await self.transport.close(KEEP_PLACE)
        if not self.closed:
            self._failure = cause if _worth_retrying(failure) else failure
            raise self._failure from None

    def _decode(self, data: bytes) -> pb.ServerMessage:
        try:
            return pb.ServerMessage.FromString(data)
        except DecodeError:
            raise self._stranger() from None

    def _stranger(self) -> StreamError:
        origin = self.transport.origin
        return StreamError(f"{origin} does not speak version 1 of the xlchan protocol", True)


def _accepted(reply: pb.Reply) -> pb.Reply:
    if reply.HasField("refusal"):
        raise RefusalError(reply.refusal.message, reply.refusal.code)
    return reply


def _worth_retrying(error: Exception) -> bool:
    # The server may not yet have noticed that the old connection is dead.
    if isinstance(error, RefusalError):
        return error.code == "name-taken"
    return isinstance(error, StreamError) and not error.permanent
