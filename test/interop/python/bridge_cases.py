"""Radios on a bridge. `bridge_cases.py CASE URL FOLDER MAIN SCENARIO` prints a result as JSON.

An error is in dB, against what `xlchan propagate` gives for the same samples.
"""

import json
import os
import subprocess
import sys
import time

import numpy as np
import zmq
from radios import Bridge, Radio, run_for, run_until, white

case, url, folder, main, scenario = sys.argv[1:]
os.chdir(folder)
RATE, LEAD, LATENCY, LENGTH = 1e6, 4000, 16, 400_000
NAMES = ["station", "first", "second"]
ADDRESSES = {name: [f"ipc://{folder}/{name}-{way}" for way in ("tx", "rx")] for name in NAMES}
USERS = [2, 0]


def flags(members, addresses=ADDRESSES):
    listed = zip(["station", "terminal", "terminal"], [members, *USERS], NAMES, strict=True)
    ports = [f"--{kind}={ids}={','.join(addresses[name])}" for kind, ids, name in listed]
    return [url, "--sample-rate", RATE, *ports]


def propagate(x, frame, *more):
    np.save("x.npy", x)
    files = ["--in", "x.npy", "--out", "y.npy", "--force", "--no-noise", "--users", "2,0"]
    command = ["node", main, "propagate", scenario, "--sample-rate", RATE, "--from", frame]
    subprocess.run([*map(str, command), *files, *more], check=True, capture_output=True)
    return np.pad(np.load("y.npy"), [(0, 0), (LATENCY, 0)])


def expected(inputs, frame, array_side):
    """What the station and the two terminals receive, if they send `inputs` from sample 0 on."""
    station, *terminals = inputs
    up = propagate(np.stack(terminals), frame, *array_side)
    shared = np.tile(station, (len(up), 1)) / len(up) ** 0.5
    return [up.sum(axis=0) / len(up) ** 0.5, *propagate(shared, frame, "--downlink", *array_side)]


def error_db(found, wanted):
    wanted = wanted[: len(found)]
    assert len(found) > 10_000 and np.linalg.norm(wanted) > 0
    return float(20 * np.log10(1e-9 + np.linalg.norm(found - wanted) / np.linalg.norm(wanted)))


def start(name, seed, addresses=ADDRESSES):
    return Radio(addresses[name], white(seed, LENGTH), LEAD)


def carry(radios, count=20_000):
    goals = [(radio, radio.received + count) for radio in radios if radio.rx]
    run_until(radios, lambda: all(radio.received >= goal for radio, goal in goals))


def placed(x, at):
    return np.pad(x, (at, 0))[:LENGTH]


def restarts(members, array_side, bridge_flags, kill=False):
    errors = {}
    arguments = [*flags(members), "--no-noise", *bridge_flags]
    radios = [start("station", 1), start("first", 2)]
    with Bridge(*arguments, "--report", 0.2) as bridge:
        run_until(radios, lambda: bridge.said("waiting for terminal 0 at"))
        radios.append(start("second", 3))
        carry(radios)
        inputs = [radio.x for radio in radios]
        wanted = expected(inputs, 0, array_side)
        errors["at first"] = [error_db(r.y, y) for r, y in zip(radios, wanted, strict=True)]

        places = [0, 0, 0]
        for which in (2, 0):
            radios[which].stop()
            run_for([radio for radio in radios if radio is not radios[which]], 0.1)
            radios[which] = start(NAMES[which], 10 + which)
            carry(radios)
            at = places[which] = bridge.last_number("again at sample")
            inputs[which] = placed(radios[which].x, at)
            wanted = expected(inputs, 0, array_side)
            pairs = zip(radios, places, wanted, strict=True)
            errors[f"{NAMES[which]} again"] = [error_db(r.y[at - p :], y[at:]) for r, p, y in pairs]

        for radio in radios:
            radio.stop()
        radios = [start(name, 20 + seed) for seed, name in enumerate(NAMES)]
        carry(radios)
        wanted = expected([r.x for r in radios], bridge.last_number("at frame"), array_side)
        errors["all again"] = [error_db(r.y, y) for r, y in zip(radios, wanted, strict=True)]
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
        pairs = zip(radios, counts, wanted, strict=True)
        errors["bridge again"] = [error_db(r.y[n:], y) for r, n, y in pairs]
    return errors


def with_antennas():
    return restarts("3,8-14", ["--antennas", "3,8-14"], [])


def with_beams():
    return restarts("0,2", ["--beams", "zf"], ["--beams", "zf"], kill=True)


def one_way():
    """A loud station that only sends, and terminals that only receive and may leave."""
    addresses = {
        name: [tx, ""] if name == "station" else ["", rx] for name, (tx, rx) in ADDRESSES.items()
    }
    radios = [start(name, 1, addresses) for name in NAMES]
    clean = 100 * radios[0].x
    clean[[5, 700]] = 0
    radios[0].x = clean.copy()
    radios[0].x[[5, 700]] = np.nan, np.inf
    with Bridge(*flags("0,2", addresses), "--beams", "mrc", "--level", 40) as bridge:
        carry(radios, 100_000)
        radios.pop().stop()
        carry(radios, 1_500_000)
    y = propagate(np.tile(clean, (2, 1)) / 2**0.5, 0, "--downlink", "--beams", "mrc")[0]
    noise = (radios[1].y[:LENGTH] - y[:LENGTH])[LATENCY:]
    return {"noiseDb": float(10 * np.log10(np.mean(abs(noise) ** 2))), "log": "".join(bridge.lines)}


def flowgraph_again(kind, numbers, options):
    """Each run ends with its users unequally far: with a block under way, or with full buffers."""
    ports = [("user", 2), ("user", 0), *((kind, number) for number in numbers)]
    addresses = [f"ipc://{folder}/{kind}{number}" for kind, number in ports]
    listed = [f"--{k}={n}={address}" for (k, n), address in zip(ports, addresses, strict=True)]
    errors = []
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
            errors += [error_db(a, b) for a, b in zip(found, wanted, strict=True)]
    return errors


def flowgraph_on_antennas():
    return flowgraph_again("antenna", [9, 12], ["--antennas", "9,12"])


def flowgraph_on_beams():
    return flowgraph_again("beam", [2, 0], ["--beams", "mrc"])


def to_the_end():
    radios = [start(name, seed) for seed, name in enumerate(NAMES)]
    with Bridge(*flags("3"), "--no-noise") as bridge:
        run_until(radios, lambda: bridge.process.poll() is not None)
        run_for(radios, 0.1)
    return [bridge.process.returncode, max(radio.received for radio in radios)]


print(json.dumps(globals()[case]()))
