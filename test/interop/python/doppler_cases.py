"""Prints the warnings of each way into a channel at 28 GHz. It takes a lock-step server's URL."""

import json
import logging
import subprocess
import sys
import tempfile
import warnings

import numpy as np

import xlchan
from xlchan._engine.impulse_responses import ImpulseResponses

FAST = {"carrierHz": 28e9, "array": {"elements": 8}, "users": {"count": 2}}
FAST["evolution"] = {"stepSeconds": 0.001}
X = np.ones(20)
logging.getLogger("xlchan").addFilter(lambda record: warnings.warn(record.getMessage(), None, 1))


def emulated():
    with xlchan.emulate(FAST) as stream:
        for _ in range(2):
            stream.propagate(X, 1e5)


def sampled(frequency):
    responses = ImpulseResponses(FAST, "uplink", 0, None, None)
    responses.draw(1, 2, frequency)
    responses.close()


def bridged(*flags):
    """A bridge warns before it says that it is ready."""
    with tempfile.TemporaryDirectory() as folder:
        ports = ["--user", f"0=ipc://{folder}/in", "--antenna", f"0=ipc://{folder}/out"]
        command = [sys.executable, "-m", "xlchan.bridge", sys.argv[1], "--sample-rate", "1e5"]
        pipe = subprocess.PIPE
        with subprocess.Popen([*command, *ports, *flags], stdout=pipe, stderr=pipe) as bridge:
            bridge.stdout.readline()
            bridge.terminate()
            warnings.warn(bridge.communicate()[1].decode().strip(), stacklevel=1)


def advice(case):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        case()
    texts = [str(each.message) for each in caught]
    return [text.splitlines()[0].rpartition("; ")[2] for text in texts if "Doppler" in text]


CASES = {
    "generate": lambda: xlchan.generate(FAST, frames=2),
    "emulate": emulated,
    "propagate": lambda: xlchan.propagate(FAST, X, 1e5),
    "ber_curve": lambda: xlchan.ber_curve(None, FAST, trials=2),
    "sampled slowly": lambda: sampled(1000),
    "sampled quickly": lambda: sampled(1200),
    "bridge": lambda: bridged("--between", "linear"),
}
print(json.dumps({name: advice(case) for name, case in CASES.items()}))
