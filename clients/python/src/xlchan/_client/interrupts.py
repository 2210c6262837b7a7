"""Ctrl-C can come between any two steps, so a blocking call holds it back until a safe one."""

from __future__ import annotations

import functools
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING, ParamSpec, TypeVar

if TYPE_CHECKING:
    import signal
else:
    # `signal` wraps these functions to look each handler up in an enum, which slows every frame.
    import _signal as signal

P = ParamSpec("P")
T = TypeVar("T")


class _Hold:
    """It stands in for the program's handler of SIGINT."""

    def __init__(self, handler: Callable[[int, FrameType | None], object]) -> None:
        self.handler = handler
        self.patience = math.inf
        self.pending: tuple[float, FrameType | None] | None = None
        self.undo: Callable[[], None] | None = None

    def __call__(self, _: int, frame: FrameType | None) -> None:
        now = time.monotonic()
        self.pending = self.pending or (now, frame)
        if now - self.pending[0] >= self.patience:
            self.deliver()

    def deliver(self) -> None:
        if self.pending:
            frame, self.pending = self.pending[1], None
            self.handler(signal.SIGINT, frame)


class _Thread(threading.local):
    hold: _Hold | None = None


_thread = _Thread()


def held(call: Callable[P, T]) -> Callable[P, T]:
    """Ctrl-C then comes only at `check`, within `allowed`, or once the call has ended."""

    @functools.wraps(call)
    def holding(*arguments: P.args, **keywords: P.kwargs) -> T:
        handler = signal.getsignal(signal.SIGINT)
        if not callable(handler) or threading.current_thread() is not threading.main_thread():
            return call(*arguments, **keywords)
        hold, outer = _Hold(handler), _thread.hold
        try:
            try:
                signal.signal(signal.SIGINT, hold)
                _thread.hold = hold
                result = call(*arguments, **keywords)
            finally:
                _thread.hold = outer
                # The program's handler may have put another in its place.
                if (latest := signal.signal(signal.SIGINT, handler)) not in (hold, handler):
                    signal.signal(signal.SIGINT, latest)
                hold.deliver()
        except BaseException:
            if hold.undo:
                hold.undo()
            raise
        # Python runs handlers at calls and in loops, so there must be neither from here on.
        return result

    return holding


def unless_returned(undo: Callable[[], None]) -> None:
    """Says how to take a finished call's result back, if Ctrl-C keeps it from the program."""
    if _thread.hold:
        _thread.hold.undo = undo


def check() -> None:
    if _thread.hold:
        _thread.hold.deliver()


@contextmanager
def allowed(patience: float = 0) -> Iterator[None]:
    """With `patience`, it takes a second Ctrl-C, at least that many seconds after the first."""
    if not (hold := _thread.hold):
        yield
        return
    try:
        hold.patience = patience
        if not patience:
            hold.deliver()
        yield
    finally:
        hold.patience = math.inf
