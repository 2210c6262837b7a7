"""A client for xlchan, a streaming channel emulator for extra-large MIMO arrays.

with xlchan.connect("ws://127.0.0.1:7420") as stream:
    for frame in stream:
        print(frame.index, frame.H.shape, frame.sinr["mmse"][0])
"""

from ._async_stream import AsyncStream, connect_async
from ._errors import RefusalError, StreamError, TraceError
from ._events import Event
from ._frame import Frame, LinkBlock
from ._options import Link
from ._paths import Path
from ._scores import ErrorRates, Results, Score, Standing
from ._status import LockstepClient, Status, StreamInfo
from ._stream import Stream, connect
from ._trace import Trace, read_trace

__all__ = [
    "AsyncStream",
    "ErrorRates",
    "Event",
    "Frame",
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
    "connect",
    "connect_async",
    "read_trace",
]
