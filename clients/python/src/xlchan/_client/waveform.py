"""A client's signals, as requests."""

from __future__ import annotations

import math
import numbers
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypedDict, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._data.arrays import (
    MOST_RECEIVED,
    MOST_SENT,
    Complex,
    as_complex,
    read_complex,
    write_complex,
)
from .._data.options import check_names, indices, native, number_of, whole
from .._errors import InputError, RefusalError, StreamError
from ..v1 import link_pb2 as pb
from ..v1 import stream_pb2
from .interrupts import unless_returned
from .session import Session, log

Beams = Literal["mrc", "zf"]
Between = Literal["linear", "hold", "exact"]
Level = float | Literal["measured"]

# The frames that one request may span, and the largest part of a sample.
MOST_FRAMES, LARGEST_VALUE = 256, 1e15


class WaveformOptions(TypedDict, total=False):
    downlink: bool
    users: Iterable[int] | None
    antennas: Iterable[int] | None
    beams: Beams | None
    ports: Iterable[Iterable[int]] | None
    between: Between | None
    noise: bool
    level: Level | None
    seed: int | None
    restart: bool


def _ports(ports: Iterable[Iterable[int]]) -> list[pb.ArrayPort]:
    try:
        return [pb.ArrayPort(members=indices("members of a port", each)) for each in ports]
    except TypeError:
        raise TypeError("ports must be a list of lists, such as [[0, 1], [2, 3]]") from None


def checked_level(level: Level | None) -> Level | None:
    if level is None or (isinstance(level, str) and level == "measured"):
        return level
    if isinstance(level, numbers.Real) and math.isfinite(level):
        return float(level)
    raise InputError(f'level must be a power in dB or "measured", not {level!r}')


def waveform_settings(sample_rate: float, options: WaveformOptions) -> pb.WaveformSettings:
    check_names(options, WaveformOptions.__optional_keys__)
    if not (isinstance(sample_rate, numbers.Real) and 0 < float(sample_rate) < math.inf):
        raise InputError(f"sample_rate must be a positive number, not {sample_rate!r}")
    beams, between = options.get("beams"), options.get("between")
    ports, seed = options.get("ports"), options.get("seed")
    if options.get("noise", True) not in (True, False):
        raise TypeError("noise must be True or False; the scenario's snrDb sets its level")
    level = checked_level(options.get("level"))
    return pb.WaveformSettings(
        sample_rate=float(sample_rate),
        downlink=native(options.get("downlink", False)),
        users=indices("users", options.get("users")),
        antennas=indices("antennas", options.get("antennas")),
        beams=beams and number_of("beams", beams, get_args(Beams)),
        ports=None if ports is None else _ports(ports),
        between=between and number_of("choices", between, get_args(Between)),
        noiseless=not options.get("noise", True),
        seed=None if seed is None else whole("the seed", seed, 0, 2**53 - 1),
        level_db=None if isinstance(level, str) else level,
        level_measured=level == "measured" or None,
    )


def signal_rows(x: ArrayLike) -> Complex:
    """The server would find a bad sample only after it had taken the pieces before it."""
    rows = np.atleast_2d(as_complex(x))
    if rows.ndim > 2 or len(rows) == 0:
        raise InputError(f"x must be ports x samples, not of shape {rows.shape}")
    parts = np.ascontiguousarray(rows).view("<f4")
    if parts.size and not max(parts.max(), -parts.min()) <= LARGEST_VALUE:
        row, at = np.argwhere(~(np.abs(parts) <= LARGEST_VALUE))[0]
        raise InputError(
            f"x holds {parts[row, at]} at sample {at // 2} of row {row}; "
            f"every sample must be finite, and at most {LARGEST_VALUE:g}"
        )
    return rows


def _most_samples(inputs: int, settings: pb.WaveformSettings, info: stream_pb2.StreamInfo) -> int:
    if settings.downlink:
        outputs = len(settings.users) or info.users
    else:
        antennas = len(settings.antennas) or info.antennas
        outputs = len(settings.ports) or (inputs if settings.beams else antennas)
    in_frames = MOST_FRAMES * (settings.sample_rate * info.step_seconds)
    return max(1, int(min(MOST_SENT / inputs, MOST_RECEIVED / outputs, in_frames)))


@dataclass
class _Call:
    """One call of propagate, and how far it has come."""

    x: Complex
    settings: pb.WaveformSettings
    restart: bool
    serial: int
    seeks: int
    done: int = 0
    y: Complex | None = None


class Signals:
    def __init__(self, session: Session) -> None:
        self.latency: int | None = None
        self.start_index: int | None = None
        self._session = session
        # It starts at random, so that it differs from that of an earlier program in the same place.
        self._serial = secrets.randbits(48)
        self._busy: set[bool] = set()
        self._interrupted: dict[bool, _Call] = {}

    async def propagate(
        self, x: ArrayLike, sample_rate: float, options: WaveformOptions
    ) -> Complex:
        settings, rows = waveform_settings(sample_rate, options), signal_rows(x)
        if settings.downlink in self._busy:
            raise RuntimeError("await one call of propagate before the next in the same direction")
        restart = options.get("restart", False) or (self.latency is None and not self._busy)
        if restart and len(rows) > rows.shape[1] > 0 and not (settings.antennas or settings.users):
            log.warning("xlchan: x has more ports than samples, so check whether it is transposed")
        self._busy.add(settings.downlink)
        try:
            await self._session.settle()
            call = self._call_for(rows, settings, restart, options.get("restart", False))
            return await self._finish(call)
        finally:
            self._busy.remove(settings.downlink)

    def _call_for(
        self, x: Complex, settings: pb.WaveformSettings, restart: bool, on_purpose: bool
    ) -> _Call:
        """The interrupted call if this one repeats it, or else a new one."""
        last = self._interrupted.pop(settings.downlink, None)
        if last and last.seeks == self._session.seeks and (last.restart or not on_purpose):
            if last.settings == settings and np.array_equal(last.x, x):
                return last
            if not on_purpose:
                log.warning(
                    "xlchan: the last call of propagate was interrupted, so its output is lost, "
                    "and some of its samples were sent; restart=True begins a new signal"
                )
        if restart:
            self._interrupted.clear()
        call = _Call(x, settings, restart, self._serial + 1, self._session.seeks)
        self._serial += x.shape[1] + 1
        return call

    async def _finish(self, call: _Call) -> Complex:
        def keep() -> None:
            # The program may fill its array anew.
            call.x = call.x.copy()
            self._interrupted[call.settings.downlink] = call

        try:
            while call.y is None or call.done < call.x.shape[1]:
                await self._send_piece(call)
        except (RefusalError, StreamError):
            raise
        except BaseException:
            keep()
            raise
        unless_returned(keep)
        return call.y

    async def _send_piece(self, call: _Call) -> None:
        """As much as the server's limits allow. A piece that is sent twice counts once."""
        first, length = call.done, call.x.shape[1]
        most = _most_samples(len(call.x), call.settings, self._session.hello.info)
        request = pb.Propagate(
            settings=call.settings,
            x=write_complex(call.x[:, first : first + most]),
            restart=call.restart and first == 0,
            serial=call.serial + first,
            samples_to_follow=max(0, length - first - most),
            seen_sequence=self._session.taken,
        )
        reply = (await self._session.ask(stream_pb2.ClientMessage(propagate=request))).propagated
        self.latency, self.start_index = reply.latency, reply.start_index
        if reply.warning:
            log.warning("xlchan: %s", reply.warning)
        piece = read_complex(reply.y.data, reply.y.shape)
        if length <= most:
            call.y = piece
        else:
            if call.y is None:
                call.y = np.empty((len(piece), length), np.complex64)
            call.y[:, first : first + most] = piece
        call.done += most
