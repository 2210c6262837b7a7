"""From the command line to sockets, directions and a channel."""

from __future__ import annotations

from argparse import Namespace
from contextlib import ExitStack

import zmq

from .._client.async_stream import AsyncStream, connect_async
from .._client.waveform import WaveformOptions
from .arguments import Attachment
from .channel import Channel
from .direction import Direction
from .inlet import Inlet
from .outlet import Outlet


def open_directions(arguments: Namespace, stack: ExitStack) -> list[Direction]:
    context = stack.enter_context(zmq.Context())
    users: list[Attachment] = arguments.users
    array: list[Attachment] = arguments.array
    inlets: dict[str, Inlet] = {}
    outlets: dict[str, Outlet] = {}
    for each in users + array:
        if each.tx:
            inlets[each.tx] = Inlet(context, each.name, each.tx, each.radio)
            stack.callback(inlets[each.tx].close)
        if each.rx:
            alone = each in users and not each.tx
            outlets[each.rx] = Outlet(
                context, each.name, each.rx, each.radio, inlets.get(each.tx), alone
            )
            stack.callback(outlets[each.rx].close)

    directions = []
    for downlink in (False, True):
        own = {
            each.members[0]: each.rx if downlink else each.tx
            for each in users
            if (each.rx if downlink else each.tx)
        }
        ports = {
            each.tx if downlink else each.rx: each.members
            for each in array
            if (each.tx if downlink else each.rx)
        }
        if not ports:
            continue
        # Both directions have the same beams, so both must know of the same users.
        named = [member for each in users + array for member in each.members]
        ids = list(dict.fromkeys(named) if arguments.beams else own)
        options: WaveformOptions = {
            "downlink": downlink,
            "users": ids,
            "beams": arguments.beams,
            "ports": list(ports.values()),
            "between": arguments.between,
            "noise": not arguments.no_noise,
            # The bridge scales the samples itself, and reports their power.
            "level": 0,
        }
        rows = [own.get(user, "") for user in ids]
        senders, receivers = (list(ports), rows) if downlink else (rows, list(ports))
        level = arguments.downlink_level if downlink else arguments.level
        directions.append(
            Direction([*map(inlets.get, senders)], [*map(outlets.get, receivers)], options, level)
        )
    return directions


def subscription(arguments: Namespace, directions: list[Direction]) -> AsyncStream:
    name, users = arguments.name or True, directions[0].options["users"]
    return connect_async(
        arguments.url, lockstep=name, topics=["events"], users=users, samples_only=True
    )


async def open_channel(
    arguments: Namespace, directions: list[Direction], stream: AsyncStream
) -> Channel:
    info = stream.info
    what, count = ("user", info.users) if arguments.beams else ("antenna", info.antennas)
    if (highest := max(max(each.members) for each in arguments.array)) >= count:
        raise ValueError(f"there is no {what} {highest}; the last is {count - 1}")
    rows = [(len(each.inlet_rows), each.options) for each in directions]
    channel = Channel(stream, arguments.sample_rate, rows)
    # The server checks the options now, and not when the last radio has started.
    await channel.restart()
    return channel
