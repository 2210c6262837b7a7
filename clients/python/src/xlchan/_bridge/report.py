"""What the bridge tells its user: the levels, the speed, and whom it waits for."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Iterator

from .direction import Direction

USUAL_POWER_WITHIN_DB = 10


def say(line: str) -> None:
    print(f"xlchan-bridge: {line}", file=sys.stderr, flush=True)


class Reporter:
    def __init__(
        self, directions: list[Direction], sample_rate: float, noise_variance: float, seconds: float
    ) -> None:
        self._directions, self._rate = directions, sample_rate
        self._noise_variance, self._seconds = noise_variance, seconds
        self._since = time.monotonic()
        self._carried = {direction.name: 0 for direction in directions}
        self._told: list[str] = []

    def tick(self) -> None:
        if time.monotonic() - self._since >= self._seconds:
            self.report()

    def report(self) -> None:
        """It does not repeat itself while nothing moves."""
        seconds, self._since = time.monotonic() - self._since, time.monotonic()
        lines = [line for each in self._directions for line in self._lines(each, seconds)]
        if lines != self._told:
            for line in lines:
                say(line)
        self._told = lines

    def _lines(self, direction: Direction, seconds: float) -> Iterator[str]:
        rate = (direction.carried - self._carried[direction.name]) / seconds
        self._carried[direction.name] = direction.carried
        ports = [*direction.inlets, *direction.outlets]
        absent = [f"{port.name} at {port.address}" for port in ports if not port.up]
        awaited = ", ".join(absent or direction.awaited())
        speed = f"{rate:,.0f} samples/s, which is {rate / self._rate:.0%} of real time"
        yield f"{direction.name}: {speed}" + (f"; waiting for {awaited}" if awaited else "")
        for inlet in direction.inlets if rate else []:
            line = f"  {inlet.name}: {self._level(inlet.meter.read(), direction)}"
            if count := inlet.meter.not_finite:
                line += f"; {count} sample(s) so far were not finite, and became zeros"
            yield line

    def _level(self, power: float, direction: Direction) -> str:
        if power == 0:
            return "only zeros"
        power_db = 10 * math.log10(power)
        text = f"power {power_db:.1f} dB"
        if not direction.options["noise"]:
            return text
        excess_db = power_db - direction.level_db
        text += f", SNR {excess_db - 10 * math.log10(self._noise_variance):.1f} dB"
        if abs(excess_db) > USUAL_POWER_WITHIN_DB:
            flag = "--downlink-level" if direction.options["downlink"] else "--level"
            text += f" ({flag} {power_db:.0f} would give the scenario's)"
        return text
