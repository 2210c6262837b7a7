"""The server's channel, as the bridge uses it."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np

from .._client.async_stream import AsyncStream
from .._client.waveform import WaveformOptions
from .._data.arrays import Complex
from .._data.frame import Frame
from .._errors import RefusalError


class Channel(Protocol):
    ended: bool
    """A trace has run out."""

    async def restart(self) -> int:
        """Begins a new signal, and gives the frame at which it starts."""

    async def send(self, x: Complex, options: WaveformOptions) -> Complex:
        """As many samples as x has, or fewer at the end of a trace."""


class Multipath:
    """Through `propagate`. The output keeps its latency: without it, a radio that sends only as far
    as it is about to receive would wait for ever."""

    def __init__(
        self, stream: AsyncStream, sample_rate: float, directions: list[tuple[int, WaveformOptions]]
    ) -> None:
        self.ended = False
        self._stream, self._rate, self._directions = stream, sample_rate, directions
        self._sent = [0, 0]

    async def restart(self) -> int:
        self._sent = [0, 0]
        for number, (rows, options) in enumerate(self._directions):
            first: WaveformOptions = {**options, "restart": number == 0}
            await self._stream.propagate(np.zeros((rows, 0)), self._rate, **first)
        return self._stream.start_index or 0

    async def send(self, x: Complex, options: WaveformOptions) -> Complex:
        downlink = options["downlink"]
        try:
            y = await self._stream.propagate(x, self._rate, **options)
        except RefusalError as refusal:
            if refusal.code == "moved":
                self._sent = [0, 0]
                return await self.send(x, {**options, "restart": True})
            left = self._trace_samples() - self._sent[downlink]
            if not 0 <= left < x.shape[1]:
                raise
            self.ended = True
            y = await self._stream.propagate(x[:, : int(left)], self._rate, **options)
        self._sent[downlink] += y.shape[1]
        return y

    def _trace_samples(self) -> float:
        stream = self._stream
        if (last := stream.status.last_index) is None:
            return math.inf
        frames = last + 1 - (stream.start_index or 0)
        samples = frames * (self._rate * stream.info.step_seconds)
        return math.ceil(round(samples, 6)) + (stream.latency or 0)


class FrameByFrame:
    """Through `transmit`, for a flowgraph on a narrowband channel whose frames hold.

    It gives what `Multipath` would, except that the noise is keyed by the frame, and that a frame
    starts at the nearest sample. Results that people have published depend on both.
    """

    _frame: Frame
    _left: int

    def __init__(self, stream: AsyncStream, sample_rate: float) -> None:
        self.ended = False
        self._stream = stream
        self._per_frame = sample_rate * stream.info.step_seconds
        self._begun = True
        stream._signals.warn_of_step()

    async def restart(self) -> int:
        if self._begun:
            await self._next_frame()
        if self.ended:
            raise ValueError("the trace has no frames left")
        return self._frame.index

    async def send(self, x: Complex, options: WaveformOptions) -> Complex:
        antennas = [antenna for (antenna,) in options["ports"] or []]
        pieces = [np.zeros((len(antennas), 0), np.complex64)]
        while x.shape[1] and not self.ended:
            piece, x = x[:, : self._left], x[:, self._left :]
            pieces.append(
                await self._stream.transmit(
                    self._frame, piece, antennas=antennas, noise=options["noise"]
                )
            )
            self._left -= piece.shape[1]
            self._begun = True
            if self._left == 0:
                await self._next_frame()
        return np.hstack(pieces)

    async def _next_frame(self) -> None:
        self._begun = False
        async for frame in self._stream:
            self._frame, index = frame, frame.index
            self._left = round((index + 1) * self._per_frame) - round(index * self._per_frame)
            if self._left > 0:
                return
        self.ended = True
