"""Runs the example flowgraph in Debian's GNU Radio, and holds its output against H x + n.

.venv/bin/python test/manual/gnuradio_flowgraph.py    # after a build, with gnuradio installed
"""

import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

import numpy as np
from serving import ROOT, serving

import xlchan

PORTS = """--user 0=tcp://127.0.0.1:5550 --user 1=tcp://127.0.0.1:5551
    --antenna 100=tcp://127.0.0.1:5560 --antenna 120=tcp://127.0.0.1:5561 --sample-rate 1e6"""

with tempfile.TemporaryDirectory() as folder, serving("--pace", "lockstep") as url:
    bridge = subprocess.Popen([sys.executable, "-m", "xlchan.bridge", url, *PORTS.split()])
    try:
        flowgraph = ROOT / "clients/python/examples/two_tones.grc"
        subprocess.run(["grcc", "-o", folder, flowgraph], check=True)
        subprocess.run(["/usr/bin/python3", "two_tones.py"], cwd=folder, check=True, timeout=120)
    finally:
        bridge.terminate()
    x, y = (
        np.stack([np.fromfile(Path(folder, f"{name}.cf32"), "<c8", 100_000) for name in names])
        for names in (["user_0", "user_1"], ["antenna_100", "antenna_120"])
    )

with serving("--pace", "lockstep") as url, xlchan.connect(url, lockstep=True) as stream:
    # H fades from each frame to the next over 1,000 samples.
    H = np.array([frame.H[[100, 120], :2] for frame in islice(stream, 101)])
    frame, share = np.divmod(np.arange(100_000) / 1000, 1)
    frame, share = frame.astype(int), share[:, None, None]
    faded = (1 - share) * H[frame] + share * H[frame + 1]
    clean = np.einsum("tmk,kt->mt", faded, x)
    noise_db = 10 * np.log10(np.mean(abs(y - clean) ** 2) / stream.info.noise_variance)
    signal_db = 10 * np.log10(np.mean(abs(clean) ** 2) / stream.info.noise_variance)

print(f"{y.shape[1]} samples; against the published noise, y - H x is at {noise_db:+.3f} dB")
print(f"and H x is at {signal_db:+.1f} dB")
assert abs(noise_db) < 0.1 and signal_db > 0
