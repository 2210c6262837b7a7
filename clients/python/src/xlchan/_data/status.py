from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..v1 import stream_pb2 as pb
from .arrays import Real


@dataclass(frozen=True)
class StreamInfo:
    """What stays the same for a whole stream."""

    antennas: int
    users: int
    subcarriers: int
    noise_variance: float
    """At each antenna, for symbols of unit power."""
    normalization: str | None
    """A column of H has a mean squared norm of 1 if "total", or M if "per-antenna"."""
    unequal_users: bool
    """That mean is then multiplied by each user's entry in frame.user_gains."""
    pilot_fraction: float
    step_seconds: float
    evolving: bool
    """False if there are no events: each frame is a world of its own, or came from elsewhere."""
    positions: Real = field(repr=False)
    """Antennas x 3, in metres. Empty if not known."""
    scenario: dict[str, Any] | None = field(repr=False)
    """With every key filled in. None for a channel from elsewhere."""
    ports_per_user: int = 1
    """Each port of a terminal is a user. This many adjacent ones belong to one terminal."""


@dataclass(frozen=True)
class LockstepClient:
    name: str
    connected: bool
    """False while its place is kept after a lost connection."""
    awaited: bool
    """The timeline is waiting for it."""


@dataclass(frozen=True)
class Status:
    """The state of the server's one timeline."""

    pace: str
    paused: bool
    speed: float
    next_index: int
    lag_seconds: float
    behind: bool
    frames_per_second: float
    clients: int
    lockstep_clients: list[LockstepClient]
    missing_clients: int
    """How many more lock-step clients must join before the timeline moves."""
    ended: bool
    first_index: int
    last_index: int | None
    """The last frame of a replay; None for a live stream."""
    dropped_frames: int
    """How many frames slow viewers have lost, in all."""
    read_only_viewers: bool = False
    """Only lock-step clients may pause, resume, step, seek or set the speed."""


def _copied(kind: type, message: Any, **changed: Any) -> Any:
    names = kind.__annotations__.keys() - changed.keys()
    return kind(**{name: getattr(message, name) for name in names}, **changed)


def read_info(message: pb.StreamInfo) -> StreamInfo:
    info: StreamInfo = _copied(
        StreamInfo,
        message,
        normalization={1: "total", 2: "per-antenna"}.get(message.normalization),
        positions=np.array(message.positions[:], np.float64).reshape(-1, 3),
        scenario=json.loads(message.scenario_json or "null"),
        ports_per_user=message.ports_per_user or 1,
    )
    return info


def read_status(message: pb.Status) -> Status:
    status: Status = _copied(
        Status,
        message,
        pace={2: "fast", 3: "lockstep"}.get(message.pace, "realtime"),
        last_index=message.last_index if message.HasField("last_index") else None,
        lockstep_clients=[_copied(LockstepClient, each) for each in message.lockstep_clients],
    )
    return status


def describe_wait(status: pb.Status) -> str | None:
    """Why no frame comes, if the status shows it."""
    if status.paused:
        return "the server is paused"
    if status.missing_clients:
        return f"the server waits for {status.missing_clients} more lock-step client(s)"
    names = [
        repr(client.name) + ("" if client.connected else " (disconnected)")
        for client in status.lockstep_clients
        if client.awaited
    ]
    return f"the server waits for {', '.join(names)}" if names else None
