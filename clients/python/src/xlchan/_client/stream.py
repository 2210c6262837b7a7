from __future__ import annotations

import functools
import weakref
from collections.abc import Callable, Coroutine
from typing import Any, Concatenate, ParamSpec

from typing_extensions import Unpack

from .._data.frame import Frame
from .._data.options import Options
from .async_stream import DEFAULT_URL, AsyncStream, StreamState
from .interrupts import held
from .transport import T, Transport, run

P = ParamSpec("P")


def _blocking(
    method: Callable[Concatenate[AsyncStream, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[Stream, P], T]:
    @functools.wraps(method)
    def wait(self: Stream, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        return run(method(self._inner, *arguments, **keywords))

    return held(wait)


class Stream(StreamState):
    """Frames from a server, for one thread. A frame counts as done when the next is asked for."""

    def __init__(self, inner: AsyncStream) -> None:
        self._inner, self._session, self._signals = inner, inner._session, inner._signals
        # A stream that a notebook has lost track of must not hold a lock-step server up.
        self._finalizer = weakref.finalize(self, lambda: run(inner.close(keep_place=inner._named)))

    def __enter__(self) -> Stream:
        return self

    @held
    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        run(self._inner.__aexit__(kind))

    def __iter__(self) -> Stream:
        return self

    @held
    def __next__(self) -> Frame:
        try:
            return run(self._inner.__anext__())
        except StopAsyncIteration:
            raise StopIteration from None

    close = _blocking(AsyncStream.close)
    pause = _blocking(AsyncStream.pause)
    resume = _blocking(AsyncStream.resume)
    step = _blocking(AsyncStream.step)
    seek = _blocking(AsyncStream.seek)
    set_speed = _blocking(AsyncStream.set_speed)
    select = _blocking(AsyncStream.select)
    transmit = _blocking(AsyncStream.transmit)
    propagate = _blocking(AsyncStream.propagate)
    score = _blocking(AsyncStream.score)
    reset_scores = _blocking(AsyncStream.reset_scores)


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
