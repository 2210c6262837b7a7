"""What a client asks for, and its messages."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypedDict, TypeVar, cast, get_args

import numpy as np

from .._errors import InputError
from ..v1 import link_pb2, stream_pb2

Modulation = Literal["qpsk", "16qam", "64qam", "256qam"]
Topic = Literal["channel", "sinr", "events", "world", "link", "scores", "paths"]

T = TypeVar("T")

LAST_FRAME = 10**12


@dataclass(frozen=True)
class Link:
    """What the users send in each frame."""

    modulation: Modulation = "qpsk"
    symbols: int = 64
    """Data symbols for each user in a frame."""
    pilots: int | None = None
    """The length of the pilots: at least the number of users, which is the default."""
    seed: int | None = None
    """Keys the bits and the noise; by default the scenario's, or 1 without a scenario."""
    truth: bool = False
    """Also get the bits and symbols that were sent."""
    snr_db: float | None = None
    """The SNR of the block and its scores, in place of the stream's. frame.sinr ignores it."""


class Selection(TypedDict, total=False):
    topics: Iterable[Topic] | None
    link: Link | None
    every: int | None
    users: Iterable[int] | None
    subcarriers: Iterable[int] | None
    world_every: int | None
    max_queued_frames: int | None
    newest: bool
    samples_only: bool


class Options(Selection, total=False):
    lockstep: bool | str
    window: int | None
    token: str | None
    reconnect_seconds: float


def check_names(options: Iterable[str], known: frozenset[str]) -> None:
    if unknown := set(options) - known:
        raise TypeError(f"{min(unknown)!r} is not one of the options {', '.join(sorted(known))}")


def native(value: T) -> T:
    """Python's scalar for one of NumPy's, which protobuf and JSON may refuse."""
    if isinstance(value, np.floating):
        return cast(T, float(value))
    return cast(T, value.item()) if isinstance(value, np.generic) else value


def whole(name: str, value: int, low: int, high: int = 2**32 - 1) -> int:
    if hasattr(value, "__index__") and low <= value <= high:
        return operator.index(value)
    raise InputError(f"{name} must be a whole number from {low} to {high}, not {value!r}")


def indices(name: str, values: Iterable[int] | None) -> list[int]:
    """On the wire an empty list means all, which is not what an empty list says here."""
    if values is None:
        return []
    if not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, such as [{values!r}]")
    if listed := [whole(f"each of the {name}", value, 0) for value in values]:
        return listed
    raise InputError(f"{name} cannot be empty; leave it out to get all")


def _positive(name: str, value: int | None) -> int:
    return 0 if value is None else whole(name, value, 1)


def number_of(what: str, name: str, names: tuple[str, ...]) -> int:
    if name in names:
        return names.index(name) + 1
    raise InputError(f"{name!r} is not one of the {what} {', '.join(names)}")


def read_link(message: link_pb2.LinkSettings) -> Link:
    modulation = get_args(Modulation)[message.modulation - 1]
    seed = message.seed if message.HasField("seed") else None
    snr_db = message.snr_db if message.HasField("snr_db") else None
    return Link(modulation, message.symbols, message.pilots or None, seed, message.truth, snr_db)


def link_settings(link: Link) -> link_pb2.LinkSettings:
    if not isinstance(link, Link):
        raise TypeError(f"link must be such as xlchan.Link('16qam'), not {link!r}")
    return link_pb2.LinkSettings(
        modulation=number_of("modulations", link.modulation, get_args(Modulation)),  # type: ignore[arg-type]
        symbols=_positive("symbols", link.symbols),
        pilots=_positive("pilots", link.pilots),
        seed=None if link.seed is None else whole("the seed", link.seed, 0, 2**53 - 1),
        truth=native(link.truth),
        snr_db=native(link.snr_db),
    )


def subscription(selection: Selection) -> stream_pb2.Subscribe:
    topics, link = selection.get("topics"), selection.get("link")
    message = stream_pb2.Subscribe(
        every=_positive("every", selection.get("every")),
        users=indices("users", selection.get("users")),
        subcarriers=indices("subcarriers", selection.get("subcarriers")),
        world_every=_positive("world_every", selection.get("world_every")),
        max_queued_frames=_positive("max_queued_frames", selection.get("max_queued_frames")),
        newest=native(selection.get("newest", False)),
        samples_only=native(selection.get("samples_only", False)),
    )
    if topics is not None:
        names = [topics] if isinstance(topics, str) else topics
        numbers = [number_of("topics", name, get_args(Topic)) for name in names]
        message.topics.extend(indices("topics", numbers))  # type: ignore[arg-type]
    if link is None and stream_pb2.TOPIC_LINK in message.topics:
        link = Link()
    if link is not None:
        message.link.CopyFrom(link_settings(link))
    return message
