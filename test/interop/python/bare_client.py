"""A lock-step client made from proto/ alone. It prints what it makes of five frames."""

import importlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from websockets.sync.client import connect

with tempfile.TemporaryDirectory() as folder:
    files = [f"xlchan/v1/{name}.proto" for name in ("stream", "world", "link")]
    command = [sys.executable, "-m", "protoc", "-Iproto", f"--python_out={folder}", *files]
    subprocess.run(command, check=True)
    # As a regular package it comes before the installed client.
    Path(folder, "xlchan", "__init__.py").touch()
    sys.path.insert(0, folder)
    pb = importlib.import_module("xlchan.v1.stream_pb2")

frames: list[dict[str, object]] = []
with connect(sys.argv[1], max_size=None) as socket:
    info = pb.ServerMessage.FromString(socket.recv()).hello.info
    socket.send(pb.ClientMessage(subscribe={"lockstep_name": "python"}).SerializeToString())
    while len(frames) < 5:
        message = pb.ServerMessage.FromString(socket.recv())
        if message.WhichOneof("kind") != "delivery":
            continue
        frame = message.delivery.frame
        H = np.frombuffer(frame.channel, "<c8").reshape(frame.antennas, frame.users).astype(complex)
        zf = 1 / (info.noise_variance * np.linalg.inv(H.conj().T @ H).diagonal().real)
        np.testing.assert_allclose(frame.metrics.zf.sinr, zf, rtol=1e-9)
        frames.append({"index": frame.index, "clusters": len(message.delivery.world.clusters)})
        ack = {"sequence": message.delivery.sequence}
        socket.send(pb.ClientMessage(ack=ack).SerializeToString())
print(json.dumps(frames))
