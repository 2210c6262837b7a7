from __future__ import annotations

from concurrent.futures import Future
from dataclasses import dataclass

import numpy as np

from .._client.waveform import WaveformOptions
from .._data.arrays import Complex
from .background import Background
from .channel import Channel
from .inlet import Inlet
from .outlet import Outlet

BLOCK_SAMPLES = 2**16


@dataclass
class Direction:
    """The uplink or the downlink. A row has no port if its user takes part only in the beams."""

    inlet_rows: list[Inlet | None]
    outlet_rows: list[Outlet | None]
    options: WaveformOptions
    level_db: float
    """The input power that counts as 1."""
    position: int = 0
    """The samples since the signal began, and in all."""
    carried: int = 0
    under_way: Future[Complex] | None = None

    def __post_init__(self) -> None:
        self.name = "downlink" if self.options["downlink"] else "uplink"
        self.inlets = [inlet for inlet in self.inlet_rows if inlet]
        self.outlets = [outlet for outlet in self.outlet_rows if outlet]

    def awaited(self) -> list[str]:
        """What it needs before it can go on."""
        if self.under_way:
            return ["the server"]
        senders = [f"{inlet.name} to send" for inlet in self.inlets if not len(inlet.queue)]
        present = [outlet for outlet in self.outlets if not outlet.excused] or self.outlets
        slow = [outlet for outlet in present if not (outlet.up and outlet.has_room)]
        return senders + [f"{outlet.name} to receive" for outlet in slow]

    def start_block(self, channel: Channel, background: Background) -> None:
        """Sends off the samples that every transmitter has given, however few."""
        if self.awaited():
            return
        count = min(BLOCK_SAMPLES, *(len(inlet.queue) for inlet in self.inlets))
        x = np.zeros((len(self.inlet_rows), count), np.complex64)
        for row, inlet in zip(x, self.inlet_rows, strict=True):
            if inlet:
                row[:] = inlet.queue.take(count)
                inlet.meter.pass_through(row)
        x *= np.float32(10 ** (-self.level_db / 20))
        self.under_way = background.start(channel.send(x, self.options))

    def finish_block(self) -> None:
        if not (self.under_way and self.under_way.done()):
            return
        y, self.under_way = self.under_way.result(), None
        # Scaling back keeps the samples in the range that the radios work in.
        y *= np.float32(10 ** (self.level_db / 20))
        for row, outlet in zip(y, self.outlet_rows, strict=True):
            if outlet:
                outlet.put(row)
        self.position += y.shape[1]
        self.carried += y.shape[1]
