"""The server's channel, as the bridge uses it."""

from __future__ import annotations

import math

import numpy as np

from .._client.async_stream import AsyncStream
from .._client.waveform import WaveformOptions
from .._data.arrays import Complex
from .._errors import RefusalError


class Channel:
    """The output keeps the latency of `propagate`. Without it, a radio that sends only as far as it
    is about to receive would wait for ever."""

    def __init__(
        self, stream: AsyncStream, sample_rate: float, directions: list[tuple[int, WaveformOptions]]
    ) -> None:
        self.ended = False
        """A trace has run out."""
        self._stream, self._rate, self._directions = stream, sample_rate, directions
        self._sent = [0, 0]

    async def restart(self) -> int:
        """Begins a new signal, and gives the frame at which it starts."""
        self._sent = [0, 0]
        for number, (rows, options) in enumerate(self._directions):
            first: WaveformOptions = {**options, "restart": number == 0}
            await self._stream.propagate(np.zeros((rows, 0)), self._rate, **first)
        return self._stream.start_index or 0

    async def send(self, x: Complex, options: WaveformOptions) -> Complex:
        """As many samples as x has, or fewer at the end of a trace."""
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
