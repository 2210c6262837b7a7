"""The command line of xlchan-bridge."""

from __future__ import annotations

import argparse
import math
import re
from collections import Counter
from functools import partial
from typing import NamedTuple, TypeVar

from .._client.async_stream import DEFAULT_URL

T = TypeVar("T")

MOST_ANTENNAS = 65_536
MOST_LEVEL_DB = 150


class Attachment(NamedTuple):
    """One flag: a port of a radio or of a flowgraph. An address that it lacks is empty."""

    name: str
    members: list[int]
    tx: str
    rx: str

    @property
    def kind(self) -> str:
        return self.name.split()[0]

    @property
    def radio(self) -> bool:
        return self.kind in ("station", "terminal")


def _members(text: str) -> list[int]:
    members: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r" *(\d+)(?:-(\d+))? *", item, re.ASCII)
        if not match or not int(match[1]) <= int(match[2] or match[1]) < MOST_ANTENNAS:
            raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 0,3,8-11")
        members += range(int(match[1]), int(match[2] or match[1]) + 1)
        if len(members) > MOST_ANTENNAS:
            raise argparse.ArgumentTypeError(f"a list may have at most {MOST_ANTENNAS} numbers")
    return members


def _radio(kind: str, text: str) -> Attachment:
    listed, _, rest = text.partition("=")
    addresses = [address.strip() for address in rest.split(",")]
    if (
        len(addresses) != 2
        or not any(addresses)
        or any(each and "://" not in each for each in addresses)
    ):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not such as 0=tcp://127.0.0.1:2000,tcp://127.0.0.1:2001; "
            "keep the comma if you leave one address out"
        )
    members = _members(listed)
    if kind == "terminal" and len(members) > 1:
        raise argparse.ArgumentTypeError(f"a terminal is one user, not {listed!r}")
    return Attachment(f"{kind} {listed}", members, addresses[0], addresses[1])


def _flowgraph(kind: str, text: str) -> Attachment:
    number, _, address = text.partition("=")
    if not (number.isdecimal() and "://" in address):
        raise argparse.ArgumentTypeError(f"{text!r} is not such as 0=tcp://127.0.0.1:5550")
    tx, rx = (address, "") if kind == "user" else ("", address)
    return Attachment(f"{kind} {number}", [int(number)], tx, rx)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlchan-bridge",
        description="Puts the channel between ZeroMQ radios, or GNU Radio's ZMQ blocks.",
    )
    add = parser.add_argument
    add("url", nargs="?", default=DEFAULT_URL, help="a lock-step server")
    add("--sample-rate", type=float, required=True, help="samples per second")
    for kind, side, form, text in [
        (
            "station",
            "array",
            "LIST=TX,RX",
            "a base station's port: the sum of these antennas or beams",
        ),
        ("terminal", "users", "USER=TX,RX", "a user's radio"),
        ("user", "users", "N=ADDRESS", "take a user's samples from this ZMQ PUSH Sink"),
        ("antenna", "array", "N=ADDRESS", "offer an antenna's samples to a ZMQ PULL Source here"),
        ("beam", "array", "USER=ADDRESS", "the same for the beam towards a user"),
    ]:
        read = _radio if "TX" in form else _flowgraph
        add(
            f"--{kind}",
            type=partial(read, kind),
            action="append",
            default=[],
            dest=side,
            metavar=form,
            help=text,
        )
    add("--beams", choices=["mrc", "zf"], help="a station's LIST then names users")
    add("--between", choices=["exact", "linear", "hold"], help="the channel between two frames")
    add("--level", type=float, default=0, metavar="DB", help="the input power that counts as 1")
    add("--downlink-level", type=float, metavar="DB", help="the same for the downlink alone")
    add("--no-noise", action="store_true", help="leave the noise out")
    add("--report", type=float, default=5, metavar="SECONDS", help="the time between reports")
    add("--name", help="the lock-step name")
    return parser


def read_arguments() -> argparse.Namespace:
    """`users` and `array` list the attachments of each side."""
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.downlink_level is None:
        arguments.downlink_level = arguments.level
    if not arguments.beams and any(each.kind == "beam" for each in arguments.array):
        arguments.beams = "mrc"
    if fault := _fault(arguments):
        parser.error(fault)
    return arguments


def _fault(arguments: argparse.Namespace) -> str | None:
    users, array = arguments.users, arguments.array
    if not 0 < arguments.sample_rate < math.inf:
        return "--sample-rate must be positive"
    if not arguments.report > 0:
        return "--report must be positive"
    if not all(abs(db) <= MOST_LEVEL_DB for db in (arguments.level, arguments.downlink_level)):
        return f"a level must be within {MOST_LEVEL_DB} dB of 0"
    if not (users and array):
        return "give a --terminal or a --user, and a --station, an --antenna or a --beam"
    if arguments.beams and any(each.kind == "antenna" for each in array):
        return "beams and --antenna do not mix; a flowgraph takes a user's beam with --beam"
    for senders, receivers in [(users, array), (array, users)]:
        sending = [each.name for each in senders if each.tx]
        receiving = [each.name for each in receivers if each.rx]
        if sending and not receiving:
            return f"{sending[0]} has a TX address, but nothing on the other side has an RX address"
        if receiving and not sending:
            return (
                f"{receiving[0]} has an RX address, but nothing on the other side has a TX address"
            )
    names = [
        f"address {address}" for each in users + array for address in (each.tx, each.rx) if address
    ]
    for side, what in [
        (users, "user"),
        (array, "the beam of user" if arguments.beams else "antenna"),
    ]:
        for way in ("tx", "rx"):
            members = [member for each in side if getattr(each, way) for member in each.members]
            if twice := _repeated(members):
                return f"{what} {twice[0]} is listed twice"
    return f"{twice_named[0]} is listed twice" if (twice_named := _repeated(names)) else None


def _repeated(items: list[T]) -> list[T]:
    return [item for item, count in Counter(items).items() if count > 1]
