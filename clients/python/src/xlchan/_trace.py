"""Reads the traces of docs/reference/traces.md. What `mcap` cannot read is left to the engine."""

from __future__ import annotations

import math
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import groupby, islice
from typing import BinaryIO

from mcap.reader import NonSeekingReader, SeekingReader
from mcap.summary import Summary

from ._data.frame import Frame
from ._data.options import LAST_FRAME, native
from ._data.status import StreamInfo, read_info
from ._engine.process import Engine, warn
from ._errors import EngineError, InputError, TraceError
from .v1.stream_pb2 import Delivery
from .v1.trace_pb2 import TraceHeader

FORMAT_VERSION = 1
MAX_CHUNK_BYTES, MAX_UNPACKED_BYTES = 2**30, 2**28
MAGIC = b"\x89MCAP0\r\n"
# A file's last bytes hold where its summary starts, and the summary's checksum.
TAIL = struct.Struct("<Q8xI8x")
HEADER, FRAME, WORLD = "/xlchan/header", "/xlchan/frame", "/xlchan/world"
REPAIR = '"xlchan convert" writes a sound copy of all that can be saved'


class _UnreadableError(Exception):
    """The file needs the engine."""


@contextmanager
def _opened(path: str) -> Iterator[BinaryIO]:
    with open(path, "rb") as file:
        try:
            yield file
        except Exception as error:
            # On bad bytes, mcap and its decompressors raise anything from KeyError to MemoryError.
            raise _UnreadableError from error


def _checked_summary(file: BinaryIO) -> Summary:
    """mcap ignores the summary's checksum, and would pass over a chunk whose index is damaged."""
    summary = SeekingReader(file).get_summary()
    tail = file.seek(-TAIL.size, os.SEEK_END)
    start, crc = TAIL.unpack(file.read())
    file.seek(start)
    if summary and crc not in (0, zlib.crc32(file.read(tail + 16 - start))):
        raise ValueError("the summary's checksum is wrong")
    for chunk in summary.chunk_indexes if summary else []:
        if chunk.uncompressed_size > (MAX_UNPACKED_BYTES if chunk.compression else MAX_CHUNK_BYTES):
            raise ValueError("a chunk is too large")
    return summary or Summary()


class _IndexedReader(SeekingReader):
    """It is given the summary, which takes long to read in a long trace."""

    def __init__(self, file: BinaryIO, summary: Summary) -> None:
        super().__init__(file, validate_crcs=True)
        self._known = summary

    def get_summary(self) -> Summary:
        return self._known


class Trace:
    """A recorded stream. Each loop reads it from the disk, in constant memory."""

    info: StreamInfo
    has_paths: bool
    """Its frames have `paths`. "xlchan convert --paths" adds them to a trace that lacks them."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.path.abspath(path)
        self._said: set[str] = set()
        with open(self.path, "rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise TraceError(f"{path}: this is not an .mcap trace")
        try:
            header, self._readable = self._read_header(), True
        except _UnreadableError:
            header, self._readable = TraceHeader.FromString(*self._from_engine(0, 0)), False
        self.info, self.has_paths = read_info(header.info), header.paths

    def __enter__(self) -> Trace:
        return self

    def __exit__(self, *_: object) -> None:
        """No file stays open. `with` works so that a trace can stand in for a stream."""

    def __iter__(self) -> Iterator[Frame]:
        return self.frames()

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """Those with start <= index < stop, in rising order."""
        start, end = native(start), LAST_FRAME + 1
        end = end if stop is None else min(native(stop), end)
        expected, owner = None, os.getpid()
        for delivery in self._deliveries(math.ceil(start), math.ceil(max(start, end))):
            index = delivery.frame.index
            delivery.discontinuity, expected = index != expected, index + 1
            yield Frame(delivery)
            # Both processes would move the same open file or pipe.
            if os.getpid() != owner:
                raise RuntimeError(
                    "a forked process cannot go on with its parent's loop; start one"
                )

    def _deliveries(self, start: int, stop: int) -> Iterator[Delivery]:
        """Damage may show only part of the way through. The engine then goes on from there."""
        with suppress(_UnreadableError):
            if self._readable:
                for delivery in self._from_file(start, stop):
                    start = delivery.frame.index + 1
                    yield delivery
                return
        yield from map(Delivery.FromString, islice(self._from_engine(start, stop), 1, None))

    def _messages(
        self, file: BinaryIO, topics: list[str], start: int = 0, stop: int | None = None
    ) -> Iterator[tuple[int, str, bytes]]:
        """By log time if there is an index. Without one, mcap would sort them all in memory."""
        file.seek(0)
        summary = self._summary
        schemas = {channel.schema_id for channel in summary.channels.values()}
        indexed = bool(summary.chunk_indexes and schemas) and schemas <= {0, *summary.schemas}
        reader = (
            _IndexedReader(file, summary) if indexed else NonSeekingReader(file, validate_crcs=True)
        )
        latest = 0
        for _, channel, message in reader.iter_messages(
            topics if indexed else None,
            log_time_order=indexed,
            starting_at=start,
            ending_before=stop,
        ):
            if channel.topic in (FRAME, WORLD):
                if message.log_time < latest:
                    raise ValueError("the messages are out of order")
                latest = message.log_time
            if channel.topic in topics:
                yield message.log_time, channel.topic, message.data

    def _read_header(self) -> TraceHeader:
        """A file without an index is read through here, so a wrong order shows before any frame."""
        with _opened(self.path) as file:
            self._summary = _checked_summary(file)
            copies = {data for *_, data in self._messages(file, [HEADER])}
            headers = [TraceHeader.FromString(data) for data in copies]
        if not headers:
            problem = "no xlchan trace header was found; the file is from another program"
        elif len(headers) > 1:
            problem = "it holds the header of a second trace; use the files that were merged"
        elif (version := headers[0].format_version) > FORMAT_VERSION:
            problem = (
                f"the trace has format version {version}, and "
                f"this release reads up to {FORMAT_VERSION}; update xlchan"
            )
        else:
            return headers[0]
        raise TraceError(f"{self.path}: {problem}")

    def _from_file(self, start: int, stop: int) -> Iterator[Delivery]:
        step, found = max(1, int(self.info.step_seconds * 1e9 + 0.5)), 0
        with _opened(self.path) as file:
            messages = self._messages(file, [FRAME, WORLD], start * step, stop * step)
            for time, together in groupby(messages, lambda message: message[0]):
                parts: dict[str, bytes] = {}
                for _, topic, data in together:
                    parts.setdefault(topic, data)
                    found += topic == FRAME
                if FRAME in parts:
                    yield _delivery(parts, time // step)
        totals = self._summary.statistics
        if (
            totals
            and start * step <= totals.message_start_time <= totals.message_end_time < stop * step
        ):
            ids = [id_ for id_, each in self._summary.channels.items() if each.topic == FRAME]
            if found < (count := sum(totals.channel_message_counts.get(id_, 0) for id_ in ids)):
                warn(f"{self.path}: its summary counts {count} frames, but only {found} were found")

    def _from_engine(self, start: int, stop: int) -> Iterator[bytes]:
        """A TraceHeader, and then a Delivery for each frame. The engine warns of what is lost."""
        problem = f"{self.path}: the trace is unfinished, damaged or unusually laid out"
        try:
            with Engine(self._said) as engine:
                engine.send({"job": "read-trace", "path": self.path, "range": [start, stop]})
                engine.receive()
                engine.warn_once(f"{problem}, so the engine reads it; {REPAIR}")
                while engine.data_bytes:
                    yield engine.read(engine.data_bytes)
                    engine.receive()
        except InputError as error:
            raise TraceError(str(error)) from None
        except EngineError as error:
            raise TraceError(f"{problem}, so only the engine can read it: {error}") from None


def _delivery(parts: dict[str, bytes], index: int) -> Delivery:
    delivery = Delivery()
    delivery.frame.ParseFromString(parts[FRAME])
    if WORLD in parts:
        delivery.world.ParseFromString(parts[WORLD])
    if delivery.frame.index != index:
        raise ValueError("a frame's log time is not that of its index")
    return delivery


def read_trace(path: str | os.PathLike[str]) -> Trace:
    """Opens an .mcap trace. One that is unfinished or damaged needs the engine, which warns."""
    return Trace(path)
