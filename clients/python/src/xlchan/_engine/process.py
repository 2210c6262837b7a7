"""The engine as a child process. src/cli/piped/pipe.ts describes the messages.

Everything goes through pipes, so there is never a file to remove. The engine ends when its pipes
do, even if this interpreter is killed.
"""

from __future__ import annotations

import json
import logging
import math
import os
import signal
import struct
import subprocess
import sys
import threading
import warnings
import weakref
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._data.options import native, whole
from .._errors import EngineError, InputError
from .node import PACKAGE, command_for

Scenario: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any]"
"""A preset's name, the path of a file, or the keys themselves."""

HEAD = struct.Struct("<IQ")
PIPE_BYTES = 2**20
MOST_WORKERS = 256
# How long an engine has to end by itself, so that a wrapper can wait for it.
ENDING_SECONDS = 0.5

log = logging.getLogger("xlchan")


def _plain(value: Any) -> Any:
    """As JSON can hold it. A number that is not finite becomes text, which the engine refuses."""
    value = native(value.tolist() if isinstance(value, np.ndarray) else value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, float) and not math.isfinite(value):
        return repr(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Iterable):
        return [_plain(item) for item in value]
    raise TypeError(f"{value!r} cannot be part of a scenario")


def scenario_job(
    scenario: Scenario, seed: int | None, settings: Mapping[str, Any] | None, workers: int = 1
) -> dict[str, Any]:
    if not isinstance(scenario, str | os.PathLike | Mapping):
        raise TypeError(f"a scenario is a preset's name, a path or a dict, not {scenario!r}")
    if not isinstance(settings, Mapping | None):
        raise TypeError(f'set must be a dict such as {{"users.count": 8}}, not {settings!r}')
    return {
        "scenario": _plain(scenario),
        "seed": None if seed is None else whole("the seed", seed, 0, 2**53 - 1),
        "set": [f"{k}={json.dumps(v)}" for k, v in _plain(settings or {}).items()] or None,
        "workers": whole("workers", workers, 1, MOST_WORKERS),
    }


def check_fits(arrays: Iterable[tuple[Iterable[int], DTypeLike]], advice: str) -> None:
    """The system would promise memory that it lacks, and kill the interpreter later."""
    size = sum(math.prod(shape) * np.dtype(kind).itemsize for shape, kind in arrays)
    if not hasattr(os, "sysconf"):
        return
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if size > memory:
        raise InputError(
            f"the result would take {size / 1e9:.3g} GB, and this machine has "
            f"{memory / 1e9:.3g} GB of memory; {advice}"
        )


def warn(message: str) -> None:
    """Blames the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and PACKAGE in Path(frame.f_code.co_filename).resolve().parents:
        level, frame = level + 1, frame.f_back
    warnings.warn(f"xlchan: {message}", stacklevel=level)


def _listen(pipe: IO[bytes], lines: deque[bytes]) -> None:
    """The pipe ends once the engine has, with any wrapper that started it."""
    with pipe:
        lines.extend(pipe)


def _end(process: subprocess.Popen[bytes], reader: threading.Thread, owner: int) -> None:
    """`node` may be a wrapper with the engine as its child, so killing it is not enough."""
    # A forked copy of the interpreter does not own the engine.
    if os.getpid() != owner:
        return
    try:
        for pipe in (process.stdin, process.stdout):
            # Closing the buffer would wait for the engine to take what is left in it.
            pipe.raw.close()  # type: ignore[union-attr]
        reader.join(ENDING_SECONDS)
    finally:
        # Once it has been waited for, its number may be another's.
        if sys.platform != "win32" and process.returncode is None:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()


class Engine:
    def __init__(self, said: set[str] | None = None) -> None:
        """Engines that share `said` give each warning once between them."""
        pipe = subprocess.PIPE
        # In a group of its own, it does not hear the Ctrl-C that is meant for a notebook's cell.
        if sys.platform == "win32":
            apart: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        else:
            apart: dict[str, Any] = {"start_new_session": True}
        self._process = process = subprocess.Popen(
            command_for("piped"), stdin=pipe, stdout=pipe, stderr=pipe, **apart
        )
        assert process.stdin and process.stdout and process.stderr
        self._input: IO[bytes] = process.stdin
        self._output: Any = process.stdout
        self._last_words: deque[bytes] = deque(maxlen=20)
        self._reader = threading.Thread(
            target=_listen, args=(process.stderr, self._last_words), daemon=True
        )
        self._reader.start()
        self.owner = os.getpid()
        self.close = weakref.finalize(self, _end, process, self._reader, self.owner)
        self._said = set() if said is None else said
        self.data_bytes = 0
        """How many follow the last message."""
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                for end in (self._output, self._input):
                    fcntl.fcntl(end, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def send(self, message: Mapping[str, Any], *data: bytes | memoryview) -> None:
        """Leaves out what is None, so that it has the engine's default."""
        given = {k: v for k, v in message.items() if v is not None}
        text = json.dumps(given, default=_plain).encode()
        # If the engine has stopped, its next message says why.
        with suppress(OSError):
            self._input.write(HEAD.pack(len(text), sum(map(len, data))) + text)
            self._input.writelines(data)
            self._input.flush()

    def receive(self) -> dict[str, Any]:
        """The next message. Its data must be read before the one after it."""
        while True:
            length, self.data_bytes = HEAD.unpack(self.read(HEAD.size))
            message: dict[str, Any] = json.loads(self.read(length))
            if "error" in message:
                raise (InputError if message["input"] else EngineError)(message["error"])
            if "log" not in message:
                return message
            if message["log"].startswith("warning: "):
                self.warn_once(message["log"].removeprefix("warning: "))
            else:
                log.info("xlchan: %s", message["log"])

    def warn_once(self, line: str) -> None:
        if line not in self._said:
            self._said.add(line)
            warn(line)

    def read(self, count: int) -> bytes:
        data: bytes = self._output.read(count)
        return data if len(data) == count else self._lost()

    def read_into(self, array: NDArray[Any]) -> None:
        """Fills a contiguous array."""
        if self._output.readinto(array.reshape(-1).view(np.uint8)) != array.nbytes:
            self._lost()

    def read_array(self, shape: Iterable[int], kind: DTypeLike) -> NDArray[Any]:
        array = np.empty(tuple(shape), kind)
        self.read_into(array)
        return array

    def _lost(self) -> NoReturn:
        code = self._process.wait()
        self._reader.join()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        words = b"".join(self._last_words).decode(errors="replace").strip()
        raise EngineError(f"the engine {how}{':' if words else ''}\n{words}".strip())
