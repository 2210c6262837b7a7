"""Stands in for a flowgraph. `through_bridge.py URL SEED` cuts its messages by the seed."""

import hashlib
import json
import subprocess
import sys
import tempfile

import numpy as np
import zmq

url, seed = sys.argv[1:]
x = (np.random.default_rng(0).normal(size=(2, 5000, 2)) @ [1, 1j]).astype("<c8")
cuts = np.random.default_rng(int(seed))

with tempfile.TemporaryDirectory() as folder:
    context = zmq.Context()
    context.rcvtimeo = context.sndtimeo = 30_000
    flags, sockets = ["--sample-rate", "250500", "--between", "hold"], []
    for flag, number in [("user", 3), ("user", 1), ("antenna", 9), ("antenna", 4)]:
        address = f"ipc://{folder}/{flag}{number}"
        flags += [f"--{flag}", f"{number}={address}"]
        sockets.append(context.socket(zmq.PUSH if flag == "user" else zmq.PULL))
        (sockets[-1].bind if flag == "user" else sockets[-1].connect)(address)
    command = [sys.executable, "-m", "xlchan.bridge", url, *flags]
    bridge = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    try:
        for socket, row, count in zip(sockets, x, [300, int(seed)], strict=False):
            for piece in np.split(
                row.view(np.uint8), np.sort(cuts.integers(row.nbytes, size=count))
            ):
                socket.send(piece.tobytes())
        received = [b"", b""]
        for i, socket in enumerate(sockets[2:]):
            while len(received[i]) < x[0].nbytes:
                received[i] += socket.recv()
        for socket, value in zip(sockets, [0, np.nan], strict=False):
            socket.send(np.complex64(value).tobytes())
        last = np.frombuffer(sockets[2].recv(), "<c8")
        bridge.terminate()
        complaint = bridge.communicate(timeout=30)[1]
    finally:
        bridge.kill()
        context.destroy(0)

y = np.frombuffer(b"".join(received), "<f4")
result = {"x": x.view("<f4").tolist(), "y": y.tolist(), "digest": hashlib.sha256(y).hexdigest()}
print(json.dumps({**result, "last": float(abs(last[0])), "log": complaint}))
