"""Puts the channel between GNU Radio's ZMQ blocks: users' samples in, antennas' samples out."""

from __future__ import annotations

import argparse
import math
import struct
import sys
from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np

from ._arrays import Complex, read_complex
from ._async_stream import DEFAULT_URL
from ._errors import StreamError
from ._stream import Stream, connect

try:
    import zmq
except ImportError:
    sys.exit("xlchan-bridge: pyzmq is missing; install ./clients/python[bridge] from the clone")

SAMPLE_BYTES = 8
MOST_SAMPLES = 2**16
QUEUED_MESSAGES = 64


class Inlet:
    """One user's samples, from messages that may end anywhere, even within a sample."""

    def __init__(self, socket: zmq.Socket[bytes], address: str) -> None:
        self._socket, self._address = socket, address
        self._bytes = bytearray()
        self._fresh = True

    def fill(self, wanted: int) -> int:
        """Waits for one sample, takes in what else has come, and gives the count up to `wanted`."""
        while len(self._bytes) < SAMPLE_BYTES * wanted:
            if len(self._bytes) >= SAMPLE_BYTES and not self._socket.poll(0):
                break
            message = self._socket.recv()
            if self._fresh and _has_tag_header(message):
                raise ValueError(f'{self._address} sends stream tags; set "Pass Tags" to No')
            self._fresh = False
            self._bytes += message
        return min(wanted, len(self._bytes) // SAMPLE_BYTES)

    def take(self, count: int) -> Complex:
        samples = read_complex(bytes(self._bytes[: SAMPLE_BYTES * count]), [count])
        del self._bytes[: SAMPLE_BYTES * count]
        return samples


def _has_tag_header(message: bytes) -> bool:
    if len(message) < 19:
        return False
    magic, version, _offset, tags = struct.unpack_from("<HBQQ", message)
    return bool(magic == 0x5FF0 and version in (1, 2) and tags < 2**20)


def relay(
    stream: Stream,
    inlets: Sequence[Inlet],
    outlets: dict[int, zmq.Socket[bytes]],
    sample_rate: float,
    noise: bool,
) -> None:
    """Each frame's H holds for the samples of its step."""
    per_frame = sample_rate * stream.info.step_seconds
    for frame in stream:
        left = round((frame.index + 1) * per_frame) - round(frame.index * per_frame)
        while left > 0:
            count = min(inlet.fill(min(left, MOST_SAMPLES)) for inlet in inlets)
            x = np.stack([inlet.take(count) for inlet in inlets])
            if not (finite := np.isfinite(x).all(axis=1)).all():
                user = frame.user_ids[finite.argmin()]
                raise ValueError(f"user {user} sent a NaN or an infinity in frame {frame.index}")
            y = stream.transmit(frame, x, antennas=outlets, noise=noise)
            for outlet, row in zip(outlets.values(), y, strict=True):
                outlet.send(row.astype("<c8").tobytes())
            left -= count


def _port(text: str) -> tuple[int, str]:
    number, _, address = text.partition("=")
    if number.isdecimal() and "://" in address:
        return int(number), address
    raise argparse.ArgumentTypeError(f"{text!r} is not such as 0=tcp://127.0.0.1:5550")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="xlchan-bridge", description=__doc__)
    parser.add_argument("url", nargs="?", default=DEFAULT_URL, help="a lock-step server")
    for flag, text in [
        ("--user", "take a user's samples from the ZMQ PUSH Sink at this address"),
        ("--antenna", "offer an antenna's samples to a ZMQ PULL Source at this address"),
    ]:
        parser.add_argument(
            flag, type=_port, action="append", required=True, metavar="N=ADDRESS", help=text
        )
    parser.add_argument("--sample-rate", type=float, required=True, help="samples per second")
    parser.add_argument("--no-noise", action="store_true", help="give H x alone")
    parser.add_argument("--name", help="the lock-step name")
    arguments = parser.parse_args()
    if not 0 < arguments.sample_rate < math.inf:
        parser.error("--sample-rate must be positive")
    if len(dict(arguments.antenna)) < len(arguments.antenna):
        parser.error("an antenna is listed twice")
    return arguments


def _serve(arguments: argparse.Namespace, stack: ExitStack) -> None:
    context = stack.enter_context(zmq.Context())

    def socket(kind: int, address: str) -> zmq.Socket[bytes]:
        made: zmq.Socket[bytes] = stack.enter_context(context.socket(kind))
        made.hwm, made.linger = QUEUED_MESSAGES, 1000
        try:
            (made.connect if kind == zmq.PULL else made.bind)(address)
        except zmq.ZMQError as error:
            raise ValueError(f"cannot use {address}: {zmq.strerror(error.errno or 0)}") from None
        return made

    users = [user for user, _ in arguments.user]
    stream = stack.enter_context(
        connect(arguments.url, lockstep=arguments.name or True, topics=["events"], users=users)
    )
    info = stream.info
    if info.subcarriers > 1:
        raise ValueError("the bridge carries samples in time, so it needs a narrowband channel")
    if (highest := max(arguments.antenna)[0]) >= info.antennas:
        raise ValueError(f"there is no antenna {highest}; the last is {info.antennas - 1}")
    outlets = {antenna: socket(zmq.PUSH, address) for antenna, address in arguments.antenna}
    inlets = [Inlet(socket(zmq.PULL, address), address) for _, address in arguments.user]
    print(
        f"Bridging {len(inlets)} users to {len(outlets)} antennas, with "
        f"{arguments.sample_rate * info.step_seconds:g} samples a frame. Stop it with Ctrl-C.",
        flush=True,
    )
    relay(stream, inlets, outlets, arguments.sample_rate, not arguments.no_noise)
    # At a trace's end, the flowgraph still gets all that is queued for it.
    for outlet in outlets.values():
        outlet.linger = -1


def main() -> None:
    arguments = _arguments()
    try:
        with ExitStack() as stack:
            _serve(arguments, stack)
    except KeyboardInterrupt:
        sys.exit(130)
    except (StreamError, ValueError) as error:
        print(f"xlchan-bridge: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, StreamError) else 2)


if __name__ == "__main__":
    main()
