"""Programs for the tests that stop or kill one. Run as `programs.py NAME ARGUMENT...`."""

import json
import os
import signal
import sys
import time
from itertools import islice

import numpy as np
from support import described

import xlchan


def receiver(url, count, pause=0):
    with xlchan.connect(url, lockstep=True) as stream:
        for frame in islice(stream, int(count)):
            print(json.dumps(*described([frame])), flush=True)
            time.sleep(float(pause))


def die_at(url, index):
    with xlchan.connect(url, lockstep=True) as stream:
        for frame in stream:
            if frame.index == int(index):
                os.kill(os.getpid(), signal.SIGKILL)


def generate():
    xlchan.generate("live", 10**6, set={"array.elements": 4, "evolution.axis": "independent"})


def propagate():
    xlchan.propagate("multipath", np.ones(10**7), 1e3, antennas=[0], workers=2)


def ber_curve():
    xlchan.ber_curve(None, trials=10**6)


def emulate():
    with xlchan.emulate():
        time.sleep(300)


def read_trace(path):
    for _ in xlchan.read_trace(path):
        time.sleep(300)


signal.signal(signal.SIGINT, signal.default_int_handler)
globals()[sys.argv[1]](*sys.argv[2:])
