"""Samples that wait, and how strong they were."""

from __future__ import annotations

from collections import deque

import numpy as np

from .._client.waveform import LARGEST_VALUE
from .._data.arrays import Complex


class SampleQueue:
    """Whoever fills it keeps it bounded."""

    def __init__(self) -> None:
        self._blocks: deque[Complex] = deque()
        self._length = 0

    def __len__(self) -> int:
        return self._length

    def append(self, block: Complex) -> None:
        if len(block):
            self._blocks.append(block)
            self._length += len(block)

    def prepend_zeros(self, count: int) -> None:
        self._blocks.appendleft(np.zeros(count, np.complex64))
        self._length += count

    def take(self, most: int) -> Complex:
        left, parts = min(most, self._length), [np.zeros(0, np.complex64)]
        self._length -= left
        while left:
            block = self._blocks.popleft()
            if len(block) > left:
                self._blocks.appendleft(block[left:])
            parts.append(block[:left])
            left -= len(parts[-1])
        return parts[1] if len(parts) == 2 else np.concatenate(parts)

    def clear(self) -> None:
        self._blocks.clear()
        self._length = 0


class LevelMeter:
    """Measures one port. A radio sends zeros while it is idle, so those do not count."""

    def __init__(self) -> None:
        self.not_finite = 0
        self._energy, self._count = 0.0, 0

    def pass_through(self, row: Complex) -> None:
        """Turns the samples that the channel cannot take into zeros."""
        with np.errstate(over="ignore", invalid="ignore"):
            energy = float(np.vdot(row, row).real)
            if not energy <= LARGEST_VALUE**2:
                bad = ~(np.maximum(abs(row.real), abs(row.imag)) <= LARGEST_VALUE)
                self.not_finite += int(bad.sum())
                row[bad] = 0
                energy = float(np.sum(abs(row.astype(complex)) ** 2))
        self._energy += energy
        self._count += int(np.count_nonzero(row != 0))

    def read(self) -> float:
        """The mean power since the last reading."""
        power = self._energy / max(1, self._count)
        self._energy, self._count = 0.0, 0
        return power
