"""Runs the commands of docs/guides/srsran.md at several SNRs, and plots the block errors.

.venv/bin/python test/manual/srsran.py SRSRAN/build/lib/examples    # after a build
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from contextlib import ExitStack

import matplotlib.pyplot as plt
from serving import ROOT, serving

SNRS_DB = [60, 50, 40, 30, 25, 20, 15, 10]

os.environ["PATH"] = os.pathsep.join(
    [sys.argv[1], os.path.dirname(sys.executable), os.environ["PATH"]]
)
blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/guides/srsran.md").read_text(), re.DOTALL)
server, bridge, station, *terminals = map(
    shlex.split, "".join(blocks).replace("\\\n", "").splitlines()
)


def block_errors(snr_db):
    """Each terminal's last reading, in percent."""
    with ExitStack() as stack:

        def start(command):
            log = stack.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process, log

        url = stack.enter_context(serving(*server[2:], "--set", f"snrDb={snr_db}"))
        start([*bridge, url])
        start(station)
        readings = []
        for process, log in [start(command) for command in terminals]:
            process.wait(300)
            log.seek(0)
            readings.append(float(re.findall(r"PDSCH-BLER: *([\d.]+)%", log.read())[-1]))
        print(f"{snr_db} dB: {readings[0]}% and {readings[1]}%", flush=True)
        return readings


curves = list(zip(*map(block_errors, SNRS_DB), strict=True))
figure, axes = plt.subplots(figsize=(6, 3.5), layout="constrained")
for user, curve in enumerate(curves):
    axes.plot(SNRS_DB, curve, "o-", label=f"User {user}")
axes.set(xlabel="snrDb", ylabel="Block error rate (%)")
axes.legend()
figure.savefig(ROOT / "docs/figures/srsran.png")
assert all(curve[0] < 1 and curve[-1] > 10 for curve in curves)
