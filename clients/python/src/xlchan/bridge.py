"""Puts the channel between the ZeroMQ radios of srsRAN, or GNU Radio's ZMQ blocks."""

from __future__ import annotations

import importlib.util
import signal
import sys
from argparse import Namespace
from contextlib import ExitStack, closing

from ._bridge.arguments import read_arguments
from ._errors import StreamError


def _serve(arguments: Namespace, stack: ExitStack) -> None:
    from ._bridge.background import Background
    from ._bridge.relay import Relay
    from ._bridge.report import Reporter
    from ._bridge.wiring import open_channel, open_directions, subscription

    directions = open_directions(arguments, stack)
    background = stack.enter_context(closing(Background()))
    stream = subscription(arguments, directions)
    background.run(stream.__aenter__())
    stack.push(lambda kind, *_: background.run(stream.__aexit__(kind)))
    channel = background.run(open_channel(arguments, directions, stream))
    rate, info = arguments.sample_rate, stream.info
    array = (
        "antennas"
        if all(each.kind == "antenna" for each in arguments.array)
        else "ports of the array"
    )
    print(
        f"Bridging {len(arguments.users)} users to {len(arguments.array)} {array}, with "
        f"{rate * info.step_seconds:g} samples a frame. Stop it with Ctrl-C.",
        flush=True,
    )
    reporter = Reporter(directions, rate, info.noise_variance, arguments.report)
    stack.callback(reporter.report)
    relay = Relay(directions, channel, background, rate)
    stack.callback(relay.stop)
    relay.run(reporter)


def main() -> None:
    arguments = read_arguments()
    if not importlib.util.find_spec("zmq"):
        sys.exit("xlchan-bridge: pyzmq is missing; install ./clients/python[bridge] from the clone")
    # It then gives up its lock-step place, so that the server does not wait for it.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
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
