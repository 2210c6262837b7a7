from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Unpack

from .._data.arrays import (
    MOST_RECEIVED,
    MOST_SENT,
    Complex,
    read_complex,
    write_bits,
    write_complex,
)
from .._data.frame import Frame
from .._data.options import Options, Selection, check_names, indices, native, subscription, whole
from .._data.scores import Score, Standing
from .._data.status import Status, StreamInfo, read_info, read_status
from .._errors import InputError
from ..v1 import link_pb2
from ..v1 import stream_pb2 as pb
from .interrupts import unless_returned
from .session import Session, log
from .transport import AsyncTransport, Transport
from .waveform import Signals, WaveformOptions

DEFAULT_URL = "ws://127.0.0.1:7420"


class StreamState:
    """What both kinds of stream know without asking the server."""

    _session: Session
    _signals: Signals
    _info: tuple[pb.Hello, StreamInfo] | None = None

    @property
    def info(self) -> StreamInfo:
        """It can change only when a viewer reconnects to a restarted server."""
        hello = self._session.hello
        if not self._info or self._info[0] is not hello:
            self._info = hello, read_info(hello.info)
        return self._info[1]

    @property
    def status(self) -> Status:
        """As of the last frame or reply that was read."""
        return read_status(self._session.status)

    @property
    def scores(self) -> list[Standing]:
        """With the topic "scores": every receiver's totals, as of the last frame or reply."""
        return [Standing(standing) for standing in self._session.scoreboard.standings]

    @property
    def latency(self) -> int | None:
        """How many samples late the output of `propagate` is. It is known after the first call."""
        return self._signals.latency

    @property
    def start_index(self) -> int | None:
        """The frame at whose time the first sample given to `propagate` was sent."""
        return self._signals.start_index


class AsyncStream(StreamState):
    """`Stream` for asyncio. One task may loop over it while others make requests."""

    def __init__(
        self, kind: Callable[[str, str | None], Transport], url: str, options: Options
    ) -> None:
        check_names(options, Options.__optional_keys__)
        lockstep, window = native(options.get("lockstep", False)), options.get("window")
        transport = kind(url, options.get("token") or os.environ.get("XLCHAN_TOKEN"))
        patience = float(options.get("reconnect_seconds", 30))
        wanted = subscription(options)
        if lockstep == "":
            raise InputError("a lock-step name cannot be empty")
        self._named = isinstance(lockstep, str)
        wanted.lockstep_name = str(lockstep) if self._named else ""
        wanted.window = 0 if window is None else whole("the window", window, 1, 1024)
        self._session = Session(transport, wanted, bool(lockstep), patience)
        self._signals = Signals(self._session)
        self._warned = wanted.max_queued_frames > 0
        self._scored: set[str] = set()

    def __await__(self) -> Generator[Any, None, AsyncStream]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> AsyncStream:
        if not self._session.hello.server_id:
            await self._session.join()
        return self

    async def __aexit__(self, kind: type[BaseException] | None, *_: object) -> None:
        await self.close(keep_place=self._named and kind is not None)

    def __aiter__(self) -> AsyncStream:
        return self

    async def __anext__(self) -> Frame:
        delivery = await self._session.next()
        if delivery is None:
            raise StopAsyncIteration
        if delivery.dropped and not self._warned:
            self._warned = True
            log.warning(
                "xlchan: frames come faster than this program takes them, so some are dropped "
                "(see frame.dropped); to get them all, use lock-step"
            )
        return Frame(delivery)

    async def close(self, *, keep_place: bool = False) -> None:
        """With `keep_place`, a lock-step server waits for this client as if it had been cut off."""
        await self._session.close(keep_place)

    async def _control(self, **request: Any) -> Status:
        return read_status((await self._session.ask(pb.ClientMessage(**request))).status)

    async def pause(self) -> Status:
        return await self._control(pause=pb.Pause())

    async def resume(self) -> Status:
        return await self._control(resume=pb.Resume())

    async def step(self, frames: int = 1) -> Status:
        """Pauses, then lets this many frames through."""
        return await self._control(step=pb.Step(frames=whole("frames", frames, 1)))

    async def seek(self, index: int) -> Status:
        """Every frame after this call is from the new position."""
        return await self._control(seek=pb.Seek(index=whole("the frame", index, 0, 2**53 - 1)))

    async def set_speed(self, speed: float) -> Status:
        """Stream seconds per second at realtime pace."""
        return await self._control(set_speed=pb.SetSpeed(speed=native(speed)))

    async def select(self, **selection: Unpack[Selection]) -> Status:
        """Replaces the topics, link and users. Frames that are on their way keep the old ones."""
        check_names(selection, Selection.__optional_keys__)
        session, wanted = self._session, subscription(selection)
        wanted.lockstep_name, wanted.window = session.wanted.lockstep_name, session.wanted.window
        return await self._control(subscribe=wanted)

    async def transmit(
        self,
        frame: Frame,
        x: ArrayLike,
        *,
        antennas: Iterable[int] | None = None,
        noise: bool = True,
    ) -> Complex:
        """In lock-step: H @ x + n for users x samples of your own, as antennas x samples."""
        samples, listed = np.atleast_1d(x), indices("antennas", antennas)
        count = samples.shape[-1]
        most = min(MOST_SENT // frame.users, MOST_RECEIVED // (len(listed) or frame.antennas))
        most = max(1, most // frame.subcarriers)
        first, pieces = frame._samples_sent, []
        frame._samples_sent += count

        def take_back() -> None:
            """A waveform that is refused or interrupted takes up no noise."""
            if frame._samples_sent == first + count:
                frame._samples_sent = first

        try:
            for start in range(0, max(1, count), most):
                request = link_pb2.Transmit(
                    sequence=frame._delivery.sequence,
                    index=frame.index,
                    x=write_complex(samples[..., start : start + most]),
                    antennas=listed,
                    noiseless=not noise,
                    first_sample=first + start,
                )
                y = (await self._session.ask(pb.ClientMessage(transmit=request))).y
                pieces.append(read_complex(y.data, y.shape))
        except BaseException:
            take_back()
            raise
        unless_returned(take_back)
        return pieces[0] if len(pieces) == 1 else np.concatenate(pieces, axis=-1)

    async def propagate(
        self, x: ArrayLike, sample_rate: float, **options: Unpack[WaveformOptions]
    ) -> Complex:
        """In lock-step: sends the next samples of a signal through the multipath channel.

        The samples drive the frames. The result has as many as x, and is `latency` samples late.
        After an interrupt, the same call again goes on where that one stopped.

        Args:
            x: Ports x samples. A vector is one port.
            sample_rate: Samples per second.
            downlink: Send from the array to the users. Each direction has a signal of its own.
            users: The user of each row on the users' side. By default those subscribed to, or
                else 0, 1, ... for x and all for the result.
            antennas: Likewise for the array's side. With beams, the antennas that form them.
            beams: "mrc" or "zf" gives the array's side a row for each user.
            ports: Lists of antennas, or with beams of users. Each is summed into one row.
            between: "exact" follows the channel, "linear" fades between frames, and "hold" holds.
            noise: False leaves the noise out.
            level: The power of x in dB that counts as 1, and so has the stream's SNR. With
                "measured" it is the power of the signal's first block, apart from its silence.
            seed: Keys the noise and the radios' offsets; by default the scenario's.
            restart: Ends both directions' signals, and begins a new one at the present frame.
        """
        return await self._signals.propagate(x, sample_rate, options)

    async def score(
        self,
        frame: Frame,
        symbols: ArrayLike | None = None,
        *,
        bits: ArrayLike | None = None,
        receiver: str = "",
    ) -> Score:
        """Scores estimates of frame.link.x, or decided bits. Each receiver has its own totals."""
        if (symbols is None) == (bits is None):
            raise TypeError("score takes either symbols or bits")
        request = link_pb2.Submit(
            sequence=frame._delivery.sequence,
            index=frame.index,
            receiver=receiver,
            symbols=None if symbols is None else write_complex(symbols),
            bits=None if bits is None else write_bits(bits),
        )
        score = Score((await self._session.ask(pb.ClientMessage(submit=request))).score)
        inherited = score.total.frames - (not score.repeated)
        if inherited and score.receiver not in self._scored:
            log.warning(
                "xlchan: the totals of %r include %d frames from an earlier program in this "
                "lock-step place; call stream.reset_scores() to start them again",
                score.receiver,
                inherited,
            )
        self._scored.add(score.receiver)
        return score

    async def reset_scores(self) -> Status:
        """Starts the totals of all this client's receivers again."""
        return await self._control(reset_scores=link_pb2.ResetScores())


def connect_async(url: str = DEFAULT_URL, **options: Unpack[Options]) -> AsyncStream:
    """`connect` for asyncio. Use it in `async with`, or await it."""
    return AsyncStream(AsyncTransport, url, options)
