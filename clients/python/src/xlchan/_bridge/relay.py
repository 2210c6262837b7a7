"""Moves the samples, and gives each radio its place in time whenever one starts.

There are no timestamps, so time is the count of samples. A radio that starts gets one instant, for
its first sample both out and in. Nothing moves until every port is up, so all the ports of one
program get the same instant.
"""

from __future__ import annotations

import time
from typing import Any

import zmq

from .background import Background
from .channel import Channel
from .direction import Direction
from .inlet import REQUESTS, Inlet
from .port import Port
from .report import Reporter, say

POLL_MS = 20
# After a restart, this is the time in which to find out which other ports have ended.
SETTLE_SECONDS = 0.3
# Silence between two runs of a radio, in which the echoes of the first die away.
GUARD_SECONDS, LEAST_GUARD = 0.001, 64
# How far a radio's transmitter runs ahead of its receiver.
LEAD_SECONDS = 0.004
# A radio answers a block of zeros within this time, or else within that many settling times.
ROUND_SECONDS, MOST_WAITS = 0.05, 20


class Relay:
    def __init__(
        self,
        directions: list[Direction],
        channel: Channel,
        background: Background,
        sample_rate: float,
    ) -> None:
        self._directions, self._channel, self._rate = directions, channel, sample_rate
        self._background = background
        self._inlets = [inlet for each in directions for inlet in each.inlets]
        self._outlets = [outlet for each in directions for outlet in each.outlets]
        self._ports: list[Port] = [*self._inlets, *self._outlets]
        self._started = False
        self._runs, self._settled_at = 0, 0.0

    def run(self, reporter: Reporter) -> None:
        """Returns at the end of a trace, once the receivers have all its samples."""
        while self._busy or not self._channel.ended:
            self._service(POLL_MS)
            reporter.tick()
            for direction in self._directions:
                direction.finish_block()
            if not (self._aligned or self._busy):
                self._align()
            if self._aligned and not self._channel.ended:
                for direction in self._directions:
                    direction.start_block(self._channel, self._background)
        while any(len(outlet.queue) and outlet.up for outlet in self._outlets):
            self._service(POLL_MS)
        for outlet in self._outlets:
            outlet.socket.linger = -1 if outlet.connected else 0

    def stop(self) -> None:
        """Leaves the radios waiting for a reply, which shows the next bridge that they ran."""
        radios = [outlet for outlet in self._outlets if outlet.transmitter]
        for outlet in self._outlets:
            outlet.queue.clear()
        end = time.monotonic() + SETTLE_SECONDS
        while any(each.up and not each.asker for each in radios) and time.monotonic() < end:
            self._service(POLL_MS)

    @property
    def _busy(self) -> bool:
        return any(direction.under_way for direction in self._directions)

    @property
    def _aligned(self) -> bool:
        return self._started and not any(port.fresh for port in self._ports)

    def _service(self, timeout_ms: int) -> None:
        polled: list[Any] = [each for port in self._ports for each in port.polled()]
        polled.append((self._background.descriptor, zmq.POLLIN))
        ready: set[Any] = {socket for socket, _ in zmq.zmq_poll(polled, timeout_ms)}
        if self._background.descriptor in ready:
            self._background.quiet()
        for port in self._ports:
            port.service(ready)

    def _align(self) -> None:
        again = self._started or any(port.runs > 1 for port in self._ports)
        if again and not self._settled():
            return
        if not (
            all(inlet.up for inlet in self._inlets)
            and all(outlet.up or outlet.excused for outlet in self._outlets)
        ):
            return
        if not self._started and any(outlet.outlived_a_bridge for outlet in self._outlets):
            self._restore_leads()
            return
        if all(inlet.fresh for inlet in self._inlets):
            self._begin_signal()
        else:
            self._join_signal()
        for port in self._ports:
            port.fresh = False
        for inlet in self._inlets:
            inlet.read_ahead(False)
        self._started, self._runs = True, sum(port.runs for port in self._ports)

    def _settled(self) -> bool:
        """Drops what is left of the runs that have ended."""
        runs = sum(port.runs for port in self._ports)
        if runs != self._runs:
            self._runs, self._settled_at = runs, time.monotonic() + SETTLE_SECONDS
            for inlet in self._inlets:
                inlet.read_ahead(not inlet.radio)
        for inlet in self._inlets:
            if not (inlet.connected or inlet.fresh):
                inlet.queue.clear()
        return time.monotonic() > self._settled_at

    def _restore_leads(self) -> None:
        """An earlier bridge took samples with it, and the radios would wait for them for ever.

        They also hold its last requests, and their answers to those go nowhere. So they get zeros
        until those are used up. Once a radio has then sent all that it can, its next sample is one
        lead ahead of its receiver.
        """
        say("the radios were running before the bridge started, so they first get some zeros")
        lead = round(LEAD_SECONDS * self._rate)
        radios = [(each, each.transmitter) for each in self._outlets if each.transmitter]
        inlets = [inlet for _, inlet in radios]
        for _ in range(2 * REQUESTS + 2):
            for outlet, _ in radios:
                outlet.queue.prepend_zeros(lead)
            self._discard(inlets, ROUND_SECONDS)
        for _ in range(MOST_WAITS):
            if not self._discard(inlets, SETTLE_SECONDS):
                break
        for inlet in inlets:
            inlet.queue.prepend_zeros(lead)
        for outlet in self._outlets:
            outlet.outlived_a_bridge = False

    def _discard(self, inlets: list[Inlet], seconds: float) -> bool:
        """Gives whether any samples came."""
        end, came = time.monotonic() + seconds, False
        while time.monotonic() < end:
            self._service(1)
            for inlet in inlets:
                came |= len(inlet.queue) > 0
                inlet.queue.clear()
        return came

    def _begin_signal(self) -> None:
        for direction in self._directions:
            direction.position = 0
        for outlet in self._outlets:
            outlet.skip = 0
        frame = self._background.run(self._channel.restart())
        say(f"all ports are ready, and start at frame {frame}")

    def _join_signal(self) -> None:
        guard = max(LEAST_GUARD, round(GUARD_SECONDS * self._rate))
        start = max(direction.position for direction in self._directions) + guard
        for direction in self._directions:
            for inlet in direction.inlets:
                if inlet.fresh:
                    inlet.queue.prepend_zeros(start - direction.position)
            for outlet in direction.outlets:
                if outlet.fresh:
                    outlet.skip = start - direction.position
        for name in dict.fromkeys(port.name for port in self._ports if port.fresh):
            say(f"{name} starts again at sample {start}")
