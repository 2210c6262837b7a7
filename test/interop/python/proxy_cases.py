"""`proxy_cases.py PORT CASES` connects to each host of CASES, in the environment that goes with it.

Every name leads to 127.0.0.1 here, so nothing leaves this machine.
"""

import asyncio
import json
import os
import socket
import sys
import traceback
from unittest.mock import patch

import xlchan

look_up = socket.getaddrinfo
socket.getaddrinfo = lambda _, *rest, **named: look_up("127.0.0.1", *rest, **named)


def plain(url):
    with xlchan.connect(url, reconnect_seconds=0) as stream:
        return stream.info.antennas


async def awaited(url):
    async with xlchan.connect_async(url, reconnect_seconds=0) as stream:
        return stream.info.antennas


def outcome(connect, host, environment):
    with patch.dict(os.environ, environment, clear=True):
        try:
            return connect(f"ws://{host}:{sys.argv[1]}")
        except xlchan.StreamError as error:
            return "".join(traceback.format_exception(error))


clients = plain, lambda url: asyncio.run(awaited(url))
print(json.dumps([[outcome(each, *case) for each in clients] for case in json.loads(sys.argv[2])]))
