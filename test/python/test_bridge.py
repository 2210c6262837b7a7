"""Radios and flowgraphs on a bridge, against what `xlchan propagate` gives for the same samples."""

import subprocess
import time
from contextlib import ExitStack

import numpy as np
import pytest
import zmq
from radios import Bridge, Radio, run_for, run_until, white
from support import command, scenario_file

TOLERANCE_DB = -50
SCENARIO = {
    "extends": "multipath",
    "array": {"elements": 24},
    "users": {"count": 4},
    "radio": {"carrierOffsetHz": [50, 0, -120, 0], "timingOffsetSeconds": [0, 0, 2e-5, 0]},
}
RATE, LEAD, LATENCY, LENGTH = 1e6, 4000, 16, 400_000
NAMES = ["station", "first", "second"]
# These are in each test's own folder.
ADDRESSES = {name: [f"ipc://{name}-{way}" for way in ("tx", "rx")] for name in NAMES}
USERS = [2, 0]


@pytest.fixture
def url(lockstep):
    return lockstep(scenario=SCENARIO)


def flags(url, members, addresses=ADDRESSES):
    listed = zip(["station", "terminal", "terminal"], [members, *USERS], NAMES, strict=True)
    ports = [f"--{kind}={ids}={','.join(addresses[name])}" for kind, ids, name in listed]
    return [url, "--sample-rate", RATE, *ports]


def propagate(x, frame, *more):
    np.save("x.npy", x)
    options = ["--in=x.npy", "--out=y.npy", "--no-noise", "--users=2,0", f"--from={frame}", *more]
    command("propagate", "scenario.json", "--sample-rate", RATE, *options)
    return np.pad(np.load("y.npy"), [(0, 0), (LATENCY, 0)])


def expected(inputs, frame, array_side):
    """What the station and the two terminals receive, if they send `inputs` from sample 0 on."""
    station, *terminals = inputs
    up = propagate(np.stack(terminals), frame, *array_side)
    shared = np.tile(station, (len(up), 1)) / len(up) ** 0.5
    return [up.sum(axis=0) / len(up) ** 0.5, *propagate(shared, frame, "--downlink", *array_side)]


def assert_close(found, wanted):
    """Both have a row for each receiver."""
    for row, whole in zip(found, wanted, strict=True):
        part = whole[: len(row)]
        assert len(row) > 10_000 and np.linalg.norm(part) > 0
        error_db = 20 * np.log10(1e-9 + np.linalg.norm(row - part) / np.linalg.norm(part))
        assert error_db < TOLERANCE_DB


@pytest.fixture
def start():
    """Starts a radio. It stops with the test, since the next test uses the same addresses."""
    with ExitStack() as stack:

        def radio(name, seed, addresses=ADDRESSES):
            started = Radio(addresses[name], white(seed, LENGTH), LEAD)
            stack.callback(started.stop)
            return started

        yield radio


def carry(radios, count=20_000):
    goals = [(radio, radio.received + count) for radio in radios if radio.rx]
    run_until(radios, lambda: all(radio.received >= goal for radio, goal in goals))


def placed(x, at):
    return np.pad(x, (at, 0))[:LENGTH]


@pytest.mark.parametrize(
    ("members", "array_side", "bridge_flags", "kill"),
    [
        pytest.param("3,8-14", ["--antennas", "3,8-14"], [], False, id="antennas"),
        pytest.param("0,2", ["--beams", "zf"], ["--beams", "zf"], True, id="beams"),
    ],
)
def test_radios_go_through_every_kind_of_restart(
    url, start, members, array_side, bridge_flags, kill
):
    arguments = [*flags(url, members), "--no-noise", *bridge_flags]
    radios = [start("station", 1), start("first", 2)]
    with Bridge(*arguments, "--report", 0.2) as bridge:
        run_until(radios, lambda: bridge.said("waiting for terminal 0 at"))
        radios.append(start("second", 3))
        carry(radios)
        inputs = [radio.x for radio in radios]
        wanted = expected(inputs, 0, array_side)
        assert_close([radio.y for radio in radios], wanted)

        places = [0, 0, 0]
        for which in (2, 0):
            radios[which].stop()
            run_for([radio for radio in radios if radio is not radios[which]], 0.1)
            radios[which] = start(NAMES[which], 10 + which)
            carry(radios)
            at = places[which] = bridge.last_number("again at sample")
            inputs[which] = placed(radios[which].x, at)
            wanted = expected(inputs, 0, array_side)
            found = [radio.y[at - place :] for radio, place in zip(radios, places, strict=True)]
            assert_close(found, [y[at:] for y in wanted])

        for radio in radios:
            radio.stop()
        radios = [start(name, 20 + seed) for seed, name in enumerate(NAMES)]
        carry(radios)
        wanted = expected([r.x for r in radios], bridge.last_number("at frame"), array_side)
        assert_close([radio.y for radio in radios], wanted)
        if kill:
            # With one radio held up, the others come to wait for the bridge.
            run_for(radios[:2], 0.5)
            bridge.process.kill()
        else:
            bridge.process.terminate()
        run_until(radios, lambda: bridge.process.poll() is not None)

    run_for(radios, 0.3)
    # The new bridge first sends ten blocks of zeros.
    counts = [radio.received + 10 * LEAD for radio in radios]
    with Bridge(*arguments) as bridge:
        carry(radios, 60_000)
        inputs = [placed(r.x[n + LEAD :], LEAD) for r, n in zip(radios, counts, strict=True)]
        inputs = [np.pad(x, (0, LENGTH - len(x))) for x in inputs]
        wanted = expected(inputs, bridge.last_number("at frame"), array_side)
        assert_close([radio.y[n:] for radio, n in zip(radios, counts, strict=True)], wanted)


def test_level_moves_the_noise_bad_samples_become_zeros_and_a_listener_may_leave(url, start):
    """A loud station that only sends, and terminals that only receive and may leave."""
    addresses = {
        name: [tx, ""] if name == "station" else ["", rx] for name, (tx, rx) in ADDRESSES.items()
    }
    radios = [start(name, 1, addresses) for name in NAMES]
    clean = 100 * radios[0].x
    clean[[5, 700]] = 0
    radios[0].x = clean.copy()
    radios[0].x[[5, 700]] = np.nan, np.inf
    with Bridge(*flags(url, "0,2", addresses), "--beams", "mrc", "--level", 40) as bridge:
        carry(radios, 100_000)
        radios.pop().stop()
        carry(radios, 1_500_000)
    y = propagate(np.tile(clean, (2, 1)) / 2**0.5, 0, "--downlink", "--beams", "mrc")[0]
    noise = (radios[1].y[:LENGTH] - y[:LENGTH])[LATENCY:]
    assert abs(10 * np.log10(np.mean(abs(noise) ** 2)) - (40 - 30)) < 0.1
    assert bridge.said(
        r"station 0,2: power 40\.0 dB, SNR 30\.0 dB; \d+ sample\(s\) so far were not finite"
    )
    assert bridge.said(r"downlink: [\d,]+ samples/s")


@pytest.mark.parametrize(
    ("kind", "numbers", "options"),
    [("antenna", [9, 12], ["--antennas", "9,12"]), ("beam", [2, 0], ["--beams", "mrc"])],
)
def test_a_flowgraph_that_is_run_again_gets_nothing_of_its_last_run(url, kind, numbers, options):
    """Each run ends with its users unequally far: with a block under way, or with full buffers."""
    ports = [("user", 2), ("user", 0), *((kind, number) for number in numbers)]
    addresses = [f"ipc://{kind}{number}" for kind, number in ports]
    listed = [f"--{k}={n}={address}" for (k, n), address in zip(ports, addresses, strict=True)]
    with Bridge(url, "--sample-rate", RATE, "--no-noise", *listed) as bridge:
        for run in range(5):
            context = zmq.Context()
            context.rcvtimeo = 60_000
            sockets = [
                context.socket(zmq.PUSH if kind == "user" else zmq.PULL) for kind, _ in ports
            ]
            for socket, address in zip(sockets, addresses, strict=True):
                socket.hwm = 400 if socket.type == zmq.PUSH else 2
                (socket.bind if socket.type == zmq.PUSH else socket.connect)(address)
            x = [white(10 * run + user, (3 - 2 * user) * LENGTH) for user in range(2)]
            for socket, row in zip(sockets, x, strict=False):
                for block in np.split(row, 200):
                    socket.send(block.tobytes())
            received = [b"", b""]
            for i, socket in enumerate(sockets[2:]):
                while len(received[i]) < 8 * 20_000:
                    received[i] += socket.recv()
            time.sleep(0.5 * (run == 1))
            context.destroy(0)
            inputs = np.stack([row[:100_000] for row in x])
            wanted = propagate(inputs, bridge.last_number("at frame"), *options)
            found = [np.frombuffer(data, "<c8")[:20_000] for data in received]
            assert_close(found, wanted)


def through_a_flowgraph(url, x, seed, *more):
    """Users 3 and 1 send x to antennas 9 and 4, in messages that the seed cuts anywhere."""
    ports = [("user", 3), ("user", 1), ("antenna", 9), ("antenna", 4)]
    listed = [f"--{kind}={number}=ipc://{kind}{number}" for kind, number in ports]
    context, cuts = zmq.Context(), np.random.default_rng(seed)
    context.rcvtimeo = context.sndtimeo = 30_000
    sockets = [context.socket(zmq.PUSH if kind == "user" else zmq.PULL) for kind, _ in ports]
    for socket, (kind, number) in zip(sockets, ports, strict=True):
        (socket.bind if kind == "user" else socket.connect)(f"ipc://{kind}{number}")
    try:
        with Bridge(url, "--sample-rate", 250_500, *listed, *more) as bridge:
            for socket, row, count in zip(sockets, x, [300, seed], strict=False):
                places = np.sort(cuts.integers(row.nbytes, size=count))
                for piece in np.split(row.view(np.uint8), places):
                    socket.send(piece.tobytes())
            received = [b"", b""]
            for i, socket in enumerate(sockets[2:]):
                while len(received[i]) < x[0].nbytes:
                    received[i] += socket.recv()
            for socket, value in zip(sockets, [0, np.nan], strict=False):
                socket.send(np.complex64(value).tobytes())
            assert abs(np.frombuffer(sockets[2].recv(), "<c8")[0]) < 1
    finally:
        context.destroy(0)
    assert bridge.said(r"user 1: .*1 sample\(s\) so far were not finite")
    return np.stack([np.frombuffer(data, "<c8") for data in received])


def test_a_narrowband_flowgraph_gets_hx_plus_noise_however_its_messages_are_cut(lockstep):
    x = (np.random.default_rng(0).normal(size=(2, 5000, 2)) @ [1, 1j]).astype("<c8")
    y, other = (through_a_flowgraph(lockstep(), x, seed, "--between=hold") for seed in (0, 40))
    np.testing.assert_array_equal(y, other)
    command("run", "scenario.json", "--frames=20", "--out=a.npz")
    arrays = np.load("a.npz")
    H = arrays["H"][(np.arange(5000) // 250.5).astype(int)][:, [9, 4]][..., [3, 1]]
    noise = y - np.einsum("tmk,kt->mt", H, x)
    # The mean of 10,000 noise powers has a standard error of 0.043 dB.
    assert abs(10 * np.log10(np.mean(abs(noise) ** 2) / arrays["noise_variance"])) < 0.2


def test_it_carries_a_trace_to_its_end_and_stops(serving, start):
    command("run", scenario_file(SCENARIO), "--frames=12", "--out=a.mcap")
    url = serving("replay", "a.mcap", "--pace=lockstep")
    radios = [start(name, seed) for seed, name in enumerate(NAMES)]
    with Bridge(*flags(url, "3"), "--no-noise") as bridge:
        run_until(radios, lambda: bridge.process.poll() is not None)
        run_for(radios, 0.1)
    assert bridge.process.returncode == 0
    assert max(radio.received for radio in radios) == 12_016


A, B, C = "ipc://a", "ipc://b", "ipc://c"


@pytest.mark.parametrize(
    ("ports", "message"),
    [
        (f"--station 0={A} --terminal 0=,{B}", "keep the comma"),
        (f"--station 3-1={A}, --terminal 0=,{B}", "is not a list such as"),
        (f"--station 0={A}, --terminal 0,1=,{B}", "a terminal is one user"),
        (f"--station 0={A},{C} --terminal 0=,{B}", "station 0 has an RX address, but nothing"),
        (f"--station 0={A}, --terminal 0=,{A}", "address ipc://a is listed twice"),
        (f"--station 0-3={A}, --station 3={C}, --terminal 0=,{B}", "antenna 3 is listed twice"),
        (f"--antenna 0={A} --user 0={B} --beams zf", "beams and --antenna do not mix"),
        (f"--station 0={A},", "give a --terminal or a --user"),
    ],
)
def test_it_refuses(ports, message, python):
    """The flags are checked first, so the server's address need not be one."""
    line = ["-m", "xlchan.bridge", "no://", "--sample-rate=1e6", *ports.split()]
    bridge = python(*line, stderr=subprocess.PIPE)
    assert message in bridge.communicate()[1]
    assert bridge.returncode == 2
