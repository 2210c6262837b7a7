from __future__ import annotations

import weakref
from collections.abc import Iterable

from numpy.typing import ArrayLike
from typing_extensions import Unpack

from .._data.arrays import Complex
from .._data.frame import Frame
from .._data.options import Options, Selection
from .._data.scores import Score
from .._data.status import Status
from .async_stream import DEFAULT_URL, AsyncStream, StreamState
from .transport import Transport, run
from .waveform import WaveformOptions


class Stream(StreamState):
    """Frames from a server, for one thread. A frame counts as done when the next is asked for."""

    def __init__(self, inner: AsyncStream) -> None:
        self._inner, self._session, self._signals = inner, inner._session, inner._signals
        # A stream that a notebook has lost track of must not hold a lock-step server up.
        self._finalizer = weakref.finalize(self, lambda: run(inner.close(keep_place=inner._named)))

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        run(self._inner.__aexit__(kind))

    def __iter__(self) -> Stream:
        return self

    def __next__(self) -> Frame:
        try:
            return run(self._inner.__anext__())
        except StopAsyncIteration:
            raise StopIteration from None

    def close(self, *, keep_place: bool = False) -> None:
        """With `keep_place`, a lock-step server waits for this client as if it had been cut off."""
        run(self._inner.close(keep_place=keep_place))

    def pause(self) -> Status:
        return run(self._inner.pause())

    def resume(self) -> Status:
        return run(self._inner.resume())

    def step(self, frames: int = 1) -> Status:
        """Pauses, then lets this many frames through."""
        return run(self._inner.step(frames))

    def seek(self, index: int) -> Status:
        """Every frame after this call is from the new position."""
        return run(self._inner.seek(index))

    def set_speed(self, speed: float) -> Status:
        """Stream seconds per second at realtime pace."""
        return run(self._inner.set_speed(speed))

    def select(self, **selection: Unpack[Selection]) -> Status:
        """Replaces the topics, link and users. Frames that are on their way keep the old ones."""
        return run(self._inner.select(**selection))

    def transmit(
        self,
        frame: Frame,
        x: ArrayLike,
        *,
        antennas: Iterable[int] | None = None,
        noise: bool = True,
    ) -> Complex:
        """In lock-step: H @ x + n for users x samples of your own, as antennas x samples."""
        return run(self._inner.transmit(frame, x, antennas=antennas, noise=noise))

    def propagate(
        self, x: ArrayLike, sample_rate: float, **options: Unpack[WaveformOptions]
    ) -> Complex:
        """In lock-step: sends the next samples of a signal through the multipath channel.

        The samples drive the frames. The result has as many as x, and is `latency` samples late.

        Args:
            x: Ports x samples. A vector is one port.
            sample_rate: Samples per second.
            downlink: Send from the array to the users. Each direction has a signal of its own.
            users: The user of each row on the users' side. By default those subscribed to, or
                else 0, 1, ... for x and all for the result.
            antennas: Likewise for the array's side. With beams, the antennas that form them.
            beams: "mrc" or "zf" gives the array's side a row for each user.
            ports: Lists of antennas, or with beams of users. Each is summed into one row.
            between: "linear" fades from frame to frame, and "hold" does not.
            noise: False leaves the noise out.
            level: The power of x in dB that counts as 1, and so has the stream's SNR. With
                "measured" it is the power of the signal's first block, apart from its silence.
            seed: Keys the noise and the radios' offsets; by default the scenario's.
            restart: Ends both directions' signals, and begins a new one at the present frame.
        """
        return run(self._inner.propagate(x, sample_rate, **options))

    def score(
        self,
        frame: Frame,
        symbols: ArrayLike | None = None,
        *,
        bits: ArrayLike | None = None,
        receiver: str = "",
    ) -> Score:
        """Scores estimates of frame.link.x, or decided bits. Each receiver has its own totals."""
        return run(self._inner.score(frame, symbols, bits=bits, receiver=receiver))

    def reset_scores(self) -> Status:
        """Starts the totals of all this client's receivers again."""
        return run(self._inner.reset_scores())


def connect(url: str = DEFAULT_URL, **options: Unpack[Options]) -> Stream:
    """Connects and subscribes.

    Args:
        url: The server's address.
        lockstep: True or a name makes the server wait for this client, so that it misses no frame.
        link: Such as xlchan.Link("16qam"), to get received samples in frame.link.
        topics: Some of "channel", "sinr", "events", "world", "link", "scores" and "paths". By
            default, the first four.
        every: Only frames whose index is a multiple of this.
        users: Only these users, in this order.
        subcarriers: Only these subcarriers, in this order.
        world_every: Also a world state with every Nth frame.
        max_queued_frames: The most frames that the server keeps waiting for this viewer.
        newest: Pass over the frames that this viewer has no time for, but keep their events.
        samples_only: In lock-step, get no frames and only call propagate, which is quicker.
        window: How many frames the server may send ahead: 1 in lock-step, else up to 64.
        token: The server's token; by default the variable XLCHAN_TOKEN.
        reconnect_seconds: How long to keep trying after a lost connection; 30 by default.
    """
    return Stream(run(AsyncStream(Transport, url, options).__aenter__()))
