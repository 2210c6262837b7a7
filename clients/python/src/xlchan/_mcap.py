"""Finds and checks the chunks of an MCAP file, also one that is cut or damaged."""

from __future__ import annotations

import io
import os
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

import lz4.frame  # type: ignore[import-untyped]
import zstandard
from mcap.opcode import Opcode

MAGIC = b"\x89MCAP0\r\n"
MAX_CHUNK_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**28
MAX_CHUNK_RECORDS = 2**20
MAX_SUMMARY_BYTES = 2**28
MAX_NAME_BYTES = 16
RECORD_HEAD = struct.Struct("<BQ")
# The times of its first and last message, its size, its checksum, and its compression's length.
CHUNK_HEAD = struct.Struct("<QQQII")
STORED_SIZE = struct.Struct("<Q")
# The times of its first and last message, where it starts, and its length.
CHUNK_INDEX_HEAD = struct.Struct("<QQQQ")
# Its id and the length of its topic.
CHANNEL_HEAD = struct.Struct("<H2xI")
# Its channel and its log time.
MESSAGE_HEAD = struct.Struct("<H4xQ8x")
# The counts by channel follow the totals, the times and their own length.
STATISTICS_HEAD_BYTES = 46
CHANNEL_COUNT = struct.Struct("<HQ")
# Where the summary starts, and its checksum.
FOOTER = struct.Struct("<9xQ8xI")


class RefusedChunkError(Exception):
    """A chunk is not read, for a cause other than damage."""


class Place(NamedTuple):
    first_time: int
    last_time: int
    offset: int
    length: int


class Message(NamedTuple):
    channel: int
    time: int
    data: memoryview


@dataclass
class Layout:
    places: list[Place] = field(default_factory=list)
    topics: dict[int, str] = field(default_factory=dict)
    counts: dict[int, int] = field(default_factory=dict)
    """How many messages the summary counts on each channel."""
    lost_from: int | None = None


def read_layout(file: BinaryIO) -> Layout:
    size = os.fstat(file.fileno()).st_size
    try:
        layout = _read_summary(file, size)
    except (ValueError, struct.error):
        layout = Layout()
    if not layout.places:
        layout.places, layout.lost_from = _find_chunks(file, size)
    return layout


def read_chunk(file: BinaryIO, place: Place, topics: dict[int, str]) -> list[Message] | None:
    """None if the chunk is damaged. It adds the channels that it declares to `topics`."""
    messages = []
    try:
        for count, (opcode, body) in enumerate(_records(_unpacked(file, place))):
            if count == MAX_CHUNK_RECORDS:
                raise _refused(place, f"holds more than the limit of {MAX_CHUNK_RECORDS} records")
            if opcode == Opcode.CHANNEL:
                topics.setdefault(*_channel(body))
            elif opcode == Opcode.MESSAGE:
                channel, time = MESSAGE_HEAD.unpack_from(body)
                if not place.first_time <= time <= place.last_time:
                    return None
                messages.append(Message(channel, time, body[MESSAGE_HEAD.size :]))
    except (ValueError, struct.error, zstandard.ZstdError, RuntimeError, EOFError):
        return None
    return messages


def _read_summary(file: BinaryIO, size: int) -> Layout:
    footer = max(0, size - len(MAGIC) - FOOTER.size)
    file.seek(footer)
    start, crc = FOOTER.unpack(file.read(FOOTER.size))
    if file.read() != MAGIC or not max(1, footer - MAX_SUMMARY_BYTES) <= start <= footer:
        raise ValueError("there is no summary")
    file.seek(start)
    # The checksum runs on through the footer, up to its own four bytes.
    data = file.read(footer + FOOTER.size - 4 - start)
    if crc not in (0, zlib.crc32(data)):
        raise ValueError("the summary is damaged")
    layout = Layout()
    for opcode, body in _records(data[: footer - start]):
        if opcode == Opcode.CHANNEL:
            layout.topics.setdefault(*_channel(body))
        elif opcode == Opcode.STATISTICS:
            layout.counts = dict(CHANNEL_COUNT.iter_unpack(body[STATISTICS_HEAD_BYTES:]))
        elif opcode == Opcode.CHUNK_INDEX:
            place = Place(*CHUNK_INDEX_HEAD.unpack_from(body))
            if place.offset + place.length > start:
                raise ValueError("the summary is of a longer file")
            layout.places.append(place)
    return layout


def _find_chunks(file: BinaryIO, size: int) -> tuple[list[Place], int | None]:
    """Walks the records, since an unfinished file has no index. Also gives where that failed."""
    places: list[Place] = []
    offset = len(MAGIC)
    while offset + RECORD_HEAD.size <= size:
        file.seek(offset)
        opcode, length = RECORD_HEAD.unpack(file.read(RECORD_HEAD.size))
        end = offset + RECORD_HEAD.size + length
        if opcode == Opcode.DATA_END and length == 4:
            return places, None
        if end > size or not Opcode.HEADER <= opcode < Opcode.DATA_END:
            break
        if opcode == Opcode.CHUNK and length >= CHUNK_HEAD.size:
            first_time, last_time, *_ = CHUNK_HEAD.unpack(file.read(CHUNK_HEAD.size))
            places.append(Place(first_time, last_time, offset, end - offset))
        offset = end
    return places, offset


def _unpacked(file: BinaryIO, place: Place) -> bytes:
    """The records of a chunk. It never unpacks more than one byte past the size declared."""
    file.seek(place.offset + RECORD_HEAD.size)
    *_, size, crc, name_length = CHUNK_HEAD.unpack(file.read(CHUNK_HEAD.size))
    name = file.read(min(name_length, MAX_NAME_BYTES)).decode("latin1")
    (stored,) = STORED_SIZE.unpack(file.read(STORED_SIZE.size))
    if file.tell() + stored != place.offset + place.length or (not name and size != stored):
        raise ValueError("the chunk's sizes disagree")
    if name not in ("", "zstd", "lz4"):
        raise _refused(place, f"is compressed with {name!r}, and only zstd and lz4 can be read")
    kind, limit = ("a compressed", MAX_UNPACKED_BYTES) if name else ("a", MAX_CHUNK_BYTES)
    if max(size, stored) > limit:
        raise _refused(
            place,
            f"declares {max(size, stored)} bytes, "
            f"and the limit for {kind} chunk is {limit // 2**20} MiB",
        )
    data = file.read(stored)
    if name == "zstd":
        reader = zstandard.ZstdDecompressor().stream_reader(data, read_across_frames=True)
        data = reader.read(size + 1)
    elif name == "lz4":
        data = lz4.frame.LZ4FrameFile(io.BytesIO(data)).read(size + 1)
    if len(data) != size or crc not in (0, zlib.crc32(data)):
        raise ValueError("the chunk is damaged")
    return data


def _records(data: bytes) -> Iterator[tuple[int, memoryview]]:
    view, end = memoryview(data), 0
    while end < len(view):
        opcode, length = RECORD_HEAD.unpack_from(view, end)
        start = end + RECORD_HEAD.size
        end = start + length
        if end > len(view):
            raise ValueError("a record is cut short")
        yield opcode, view[start:end]


def _channel(body: memoryview) -> tuple[int, str]:
    channel, length = CHANNEL_HEAD.unpack_from(body)
    return channel, str(body[CHANNEL_HEAD.size :][:length], "latin1")


def _refused(place: Place, cause: str) -> RefusedChunkError:
    return RefusedChunkError(f"the chunk at byte {place.offset} {cause}")
