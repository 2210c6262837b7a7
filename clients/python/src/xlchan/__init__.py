"""A streaming channel emulator for extra-large MIMO arrays, and a client for its servers.

H = xlchan.generate("live", frames=1000)["H"]

with xlchan.connect("ws://127.0.0.1:7420") as stream:
    for frame in stream:
        print(frame.index, frame.H.shape, frame.sinr["mmse"][0])
"""

from ._client.async_stream import AsyncStream, connect_async
from ._client.stream import Stream, connect
from ._data.events import Event
from ._data.frame import Frame, LinkBlock
from ._data.options import Link
from ._data.paths import Path
from ._data.scores import ErrorRates, Results, Score, Standing
from ._data.status import LockstepClient, Status, StreamInfo
from ._data.world import apply_events
from ._engine.ber_curve import BerCurve, ber_curve
from ._engine.emulate import emulate
from ._engine.generate import covariance, generate
from ._engine.propagate import propagate
from ._errors import EngineError, InputError, RefusalError, StreamError, TraceError
from ._trace import Trace, read_trace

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
