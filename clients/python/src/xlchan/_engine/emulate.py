"""A lock-step stream with a server of its own."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from functools import partial
from typing import Any

from typing_extensions import Unpack

from .._client.async_stream import AsyncStream
from .._client.stream import Stream
from .._client.transport import Transport, run
from .._data.options import LAST_FRAME, Options, Selection, check_names, whole
from .._errors import StreamError
from .process import Engine, Scenario, scenario_job


class _EngineTransport(Transport):
    """The engine ends with the connection, which is its only one."""

    def __init__(self, address: str, token: str | None, engine: Engine) -> None:
        super().__init__(address, token)
        self._engine = engine

    async def receive(self, timeout: float | None = None) -> bytes:
        try:
            return await super().receive(timeout)
        except StreamError as error:
            raise StreamError(f"the engine has stopped: {error}", permanent=True) from None

    async def close(self, code: int) -> None:
        self._engine.close()
        await super().close(code)


def emulate(
    scenario: Scenario = "live",
    *,
    start: int = 0,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    condition: bool = False,
    workers: int = 1,
    **selection: Unpack[Selection],
) -> Stream:
    """Starts a private engine, and gives its lock-step stream. Closing the stream ends the engine.

    The first arguments are those of `generate`. The others, such as `link`, `topics` and `users`,
    are those of `connect`. The stream has no end, so leave the loop when you have had enough.
    """
    check_names(selection, Selection.__optional_keys__)
    token = secrets.token_hex(16)
    job = {
        **scenario_job(scenario, seed, set, workers),
        "job": "serve",
        "from": whole("start", start, 0, LAST_FRAME),
        "condition": bool(condition),
        "token": token,
    }
    engine = Engine()
    try:
        engine.send(job)
        url = engine.receive()["url"]
        options: Options = {
            **selection,
            "lockstep": True,
            "token": token,
            "window": 1,
            "reconnect_seconds": 0,
        }
        inner = AsyncStream(partial(_EngineTransport, engine=engine), url, options)
        return Stream(run(inner.__aenter__()))
    except BaseException:
        engine.close()
        raise
