"""Reads the traces of docs/reference/traces.md, however their messages are put in chunks."""

from __future__ import annotations

import contextlib
import heapq
import os
import warnings
from collections.abc import Iterator
from typing import BinaryIO

from google.protobuf.message import DecodeError

from ._data.frame import Frame
from ._data.status import StreamInfo, read_info
from ._errors import TraceError
from ._mcap import (
    MAGIC,
    MAX_CHUNK_BYTES,
    Message,
    Place,
    RefusedChunkError,
    read_chunk,
    read_layout,
)
from .v1 import stream_pb2, trace_pb2

FORMAT_VERSION = 1
HEADER, FRAME, WORLD = "/xlchan/header", "/xlchan/frame", "/xlchan/world"
# What Python needs to hold a message, apart from its data.
MESSAGE_COST_BYTES = 512
REPAIR = '"xlchan convert" writes a sound copy of all that can be saved'


class Trace:
    """A recorded stream. Each loop reads it from the disk, in constant memory."""

    info: StreamInfo
    has_paths: bool
    """Its frames have `paths`. "xlchan convert --paths" adds them to a trace that lacks them."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.path.abspath(path)
        with open(self.path, "rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise TraceError(f"{path}: this is not an .mcap trace")
            layout = read_layout(file)
            self._topics = layout.topics
            self._promised = sum(
                count for id_, count in layout.counts.items() if self._topics.get(id_) == FRAME
            )
            header = self._read_header(file, layout.places)
        self.info, self.has_paths = read_info(header.info), header.paths
        self._chunks = sorted(layout.places)
        if layout.lost_from is not None:
            self._warn(f"the trace is unfinished or damaged from byte {layout.lost_from} on", 4)

    def __enter__(self) -> Trace:
        return self

    def __exit__(self, *_: object) -> None:
        """No file stays open. `with` works so that a trace can stand in for a stream."""

    def __iter__(self) -> Iterator[Frame]:
        return self.frames()

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """Those with start <= index < stop, in rising order."""
        step = max(1, int(self.info.step_seconds * 1e9 + 0.5))
        places = [
            place
            for place in self._chunks
            if place.last_time >= start * step and (stop is None or place.first_time < stop * step)
        ]
        expected, found = None, 0
        lost: list[Place] = []
        world: Message | None = None
        with open(self.path, "rb") as file:
            for message in self._in_order(file, places, lost):
                if self._topics[message.channel] == WORLD:
                    world = message
                    continue
                found += 1
                index = message.time // step
                if index < (expected or start) or (stop is not None and index >= stop):
                    continue
                if delivery := self._delivery(index, message, world):
                    delivery.discontinuity, expected = index != expected, index + 1
                    yield Frame(delivery)
        if found < self._promised and not lost and len(places) == len(self._chunks):
            self._warn(f"its summary counts {self._promised} frames, but only {found} were found")

    def _in_order(
        self, file: BinaryIO, places: list[Place], lost: list[Place]
    ) -> Iterator[Message]:
        """Worlds and frames by log time. Only chunks that overlap in time are held together."""
        waiting: list[tuple[int, bool, int, int, Message]] = []
        held = 0
        for place in places:
            while waiting and waiting[0][0] < place.first_time:
                message = heapq.heappop(waiting)[-1]
                held -= len(message.data) + MESSAGE_COST_BYTES
                yield message
            for number, (channel, time, data) in enumerate(self._messages(file, place, lost)):
                topic = self._topics.get(channel)
                if topic == HEADER and data != self._header:
                    raise TraceError(
                        f"{self.path}: the chunk at byte {place.offset} holds the header of a "
                        "second trace; use the files that were merged"
                    )
                if topic not in (FRAME, WORLD):
                    continue
                held += len(data) + MESSAGE_COST_BYTES
                if held > MAX_CHUNK_BYTES:
                    raise TraceError(
                        f"{self.path}: the chunks that overlap in time at byte {place.offset} hold "
                        f"more than the limit of {MAX_CHUNK_BYTES // 2**20} MiB; {REPAIR}"
                    )
                # A copy, so that it does not keep its whole chunk in memory.
                message = Message(channel, time, memoryview(bytes(data)))
                heapq.heappush(waiting, (time, topic == FRAME, place.offset, number, message))
        while waiting:
            yield heapq.heappop(waiting)[-1]

    def _messages(self, file: BinaryIO, place: Place, lost: list[Place]) -> list[Message]:
        messages = self._read_chunk(file, place)
        if messages is None:
            lost.append(place)
            self._warn(f"the damaged chunk at byte {place.offset} is left out, with its frames", 5)
        return messages or []

    def _read_chunk(self, file: BinaryIO, place: Place) -> list[Message] | None:
        try:
            return read_chunk(file, place, self._topics)
        except RefusedChunkError as error:
            raise TraceError(f"{self.path}: {error}") from None

    def _delivery(
        self, index: int, frame: Message, world: Message | None
    ) -> stream_pb2.Delivery | None:
        delivery = stream_pb2.Delivery()
        with contextlib.suppress(DecodeError):
            delivery.frame.ParseFromString(bytes(frame.data))
            if world and world.time == frame.time:
                delivery.world.ParseFromString(bytes(world.data))
            if delivery.frame.index == index:
                return delivery
        self._warn(f"frame {index} is damaged, and is left out", 4)
        return None

    def _read_header(self, file: BinaryIO, places: list[Place]) -> trace_pb2.TraceHeader:
        """Without a summary, it reads on until the chunks have declared the channels."""
        summarized = bool(self._topics)
        header = None
        for place in places:
            if summarized and HEADER not in self._topics.values():
                break
            for channel, _, data in self._read_chunk(file, place) or []:
                if header is None and self._topics.get(channel) == HEADER:
                    with contextlib.suppress(DecodeError):
                        self._header = bytes(data)
                        header = trace_pb2.TraceHeader.FromString(self._header)
            if header is not None and (summarized or {FRAME, WORLD} <= {*self._topics.values()}):
                break
        if self._promised and not places:
            raise TraceError(
                f"{self.path}: its messages are not in chunks; "
                "write it again with chunking turned on"
            )
        if header is None:
            raise TraceError(
                f"{self.path}: no xlchan trace header was found; "
                "the file is from another program, or cut or damaged at its start"
            )
        if header.format_version > FORMAT_VERSION:
            raise TraceError(
                f"{self.path}: the trace has format version {header.format_version}, and "
                f"this release reads up to {FORMAT_VERSION}; update xlchan"
            )
        return header

    def _warn(self, problem: str, depth: int = 3) -> None:
        warnings.warn(f"{self.path}: {problem}; {REPAIR}", stacklevel=depth)


def read_trace(path: str | os.PathLike[str]) -> Trace:
    """Opens an .mcap trace. It warns of frames that are lost."""
    return Trace(path)
