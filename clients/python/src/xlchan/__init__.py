"""A streaming channel emulator for extra-large MIMO arrays, and a client for its servers.

H = xlchan.generate("live", frames=1000)["H"]

with xlchan.connect("ws://127.0.0.1:7420") as stream:
    for frame in stream:
        print(frame.index, frame.H.shape, frame.sinr["mmse"][0])
"""

from ._async_stream import AsyncStream, connect_async
from ._ber_curve import BerCurve, ber_curve
from ._emulate import emulate
from ._errors import EngineError, InputError, RefusalError, StreamError, TraceError
from ._events import Event
from ._frame import Frame, LinkBlock
from ._generate import covariance, generate
from ._options import Link
from ._paths import Path
from ._propagate import propagate
from ._scores import ErrorRates, Results, Score, Standing
from ._status import LockstepClient, Status, StreamInfo
from ._stream import Stream, connect
from ._trace import Trace, read_trace
from ._world import apply_events

__all__ = [
    "AsyncStream",
    "BerCurve",
    "EngineError",
    "ErrorRates",
    "Event",
    "Frame",
    "InputError",
    "Link",
    "LinkBlock",
    "LockstepClient",
    "Path",
    "RefusalError",
    "Results",
    "Score",
    "Standing",
    "Status",
    "Stream",
    "StreamError",
    "StreamInfo",
    "Trace",
    "TraceError",
    "apply_events",
    "ber_curve",
    "connect",
    "connect_async",
    "covariance",
    "emulate",
    "generate",
    "propagate",
    "read_trace",
]
