"""Reads the layout of docs/reference/traces.md, from finished and unfinished files alike."""

from __future__ import annotations

import io
import os
import struct
import warnings
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from google.protobuf.message import DecodeError
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.records import Channel, Chunk, McapRecord, Message
from mcap.stream_reader import breakup_chunk

from ._errors import TraceError
from ._frame import Frame
from ._status import StreamInfo, read_info
from .v1 import stream_pb2, trace_pb2

FORMAT_VERSION = 1
MAGIC = b"\x89MCAP0\r\n"
MAX_CHUNK_BYTES = 2**30
RECORD_HEAD = struct.Struct("<BQ")
# The times of its first and last message, two sizes, its checksum, and the compression's name.
CHUNK_HEAD = struct.Struct("<QQQIIQ")
REPAIR = '"xlchan convert" writes a sound copy of all that can be saved'


class _Place(NamedTuple):
    first_time: int
    last_time: int
    offset: int
    length: int


class Trace:
    """A recorded stream. Each loop reads it from the disk, in constant memory."""

    info: StreamInfo
    has_paths: bool
    """Its frames have `paths`. "xlchan convert --paths" adds them to a trace that lacks them."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.path.abspath(path)
        self._topics: dict[int, str] = {}
        with open(self.path, "rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise TraceError(f"{path}: this is not an .mcap trace")
            places, lost_from = _find_chunks(file)
            header = self._read_header(file, places[:2])
        self.info, self.has_paths = read_info(header.info), header.paths
        self._chunks = sorted(places[2:])
        if lost_from is not None:
            self._warn(f"the trace is unfinished or damaged from byte {lost_from} on")

    def __enter__(self) -> Trace:
        return self

    def __exit__(self, *_: object) -> None:
        """No file stays open. `with` works so that a trace can stand in for a stream."""

    def __iter__(self) -> Iterator[Frame]:
        return self.frames()

    def frames(self, start: int = 0, stop: int | None = None) -> Iterator[Frame]:
        """Those with start <= index < stop, in rising order."""
        step = max(1, int(self.info.step_seconds * 1e9 + 0.5))
        expected = None
        with open(self.path, "rb") as file:
            for place in self._chunks:
                if place.last_time < start * step:
                    continue
                if stop is not None and place.first_time >= stop * step:
                    return
                for delivery in self._deliveries(file, place):
                    index = delivery.frame.index
                    if index >= start and (stop is None or index < stop):
                        delivery.discontinuity, expected = index != expected, index + 1
                        yield Frame(delivery)

    def _deliveries(self, file: BinaryIO, place: _Place) -> Iterator[stream_pb2.Delivery]:
        records = _read_chunk(file, place)
        if not records:
            self._warn(f"the frames of the damaged chunk at byte {place.offset} are left out")
        delivery = stream_pb2.Delivery()
        for topic, data in self._messages(records):
            if topic == "/xlchan/world":
                delivery.world.ParseFromString(data)
            elif topic == "/xlchan/frame":
                delivery.frame.ParseFromString(data)
                yield delivery
                delivery = stream_pb2.Delivery()

    def _messages(self, records: list[McapRecord]) -> Iterator[tuple[str | None, bytes]]:
        for record in records:
            if isinstance(record, Channel):
                self._topics[record.id] = record.topic
            elif isinstance(record, Message):
                yield self._topics.get(record.channel_id), record.data

    def _read_header(self, file: BinaryIO, places: list[_Place]) -> trace_pb2.TraceHeader:
        for place in places:
            for topic, data in self._messages(_read_chunk(file, place)):
                if topic != "/xlchan/header":
                    continue
                try:
                    header = trace_pb2.TraceHeader.FromString(data)
                except DecodeError:
                    continue
                if header.format_version > FORMAT_VERSION:
                    raise TraceError(
                        f"{self.path}: the trace has format version {header.format_version}, and "
                        f"this release reads up to {FORMAT_VERSION}; update xlchan"
                    )
                return header
        raise TraceError(
            f"{self.path}: no xlchan trace header was found; "
            "the file is from another program, or cut or damaged at its start"
        )

    def _warn(self, problem: str) -> None:
        warnings.warn(f"{self.path}: {problem}; {REPAIR}", stacklevel=4)


def _find_chunks(file: BinaryIO) -> tuple[list[_Place], int | None]:
    """Walks the records, since an unfinished file has no index. Also gives where that failed."""
    places: list[_Place] = []
    offset, size = len(MAGIC), os.fstat(file.fileno()).st_size
    while offset + RECORD_HEAD.size <= size:
        file.seek(offset)
        opcode, length = RECORD_HEAD.unpack(file.read(RECORD_HEAD.size))
        body = offset + RECORD_HEAD.size
        if opcode == Opcode.DATA_END and length == 4:
            return places, None
        if body + length > size:
            break
        if opcode == Opcode.CHUNK and CHUNK_HEAD.size <= length <= MAX_CHUNK_BYTES:
            first_time, last_time, *_ = CHUNK_HEAD.unpack(file.read(CHUNK_HEAD.size))
            places.append(_Place(first_time, last_time, body, length))
        elif opcode != (Opcode.MESSAGE_INDEX if places else Opcode.HEADER):
            break
        offset = body + length
    return places, offset


def _read_chunk(file: BinaryIO, place: _Place) -> list[McapRecord]:
    """Empty if the chunk fails its checksum."""
    file.seek(place.offset)
    data = file.read(place.length)
    *_, name_length, size = CHUNK_HEAD.unpack_from(data)
    if name_length or size != place.length - CHUNK_HEAD.size:
        return []
    try:
        return breakup_chunk(Chunk.read(ReadDataStream(io.BytesIO(data))), validate_crc=True)
    except (McapError, ValueError, struct.error):
        return []


def read_trace(path: str | os.PathLike[str]) -> Trace:
    """Opens an .mcap trace. It warns of frames that are lost."""
    return Trace(path)
