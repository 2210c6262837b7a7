"""Programs for the tests that stop or kill one. Run as `programs.py NAME ARGUMENT...`."""

import json
import os
import signal
import sys
import time
import warnings
from itertools import islice

import numpy as np
from support import described

import xlchan
from xlchan._engine.impulse_responses import ImpulseResponses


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


def in_a_child(*calls):
    """It prints what each call gives or raises, and exits in the ordinary way."""
    warnings.simplefilter("ignore", DeprecationWarning)
    if os.fork():
        assert os.wait()[1] == 0
        return
    signal.alarm(10)
    for call in calls:
        try:
            print(call(), flush=True)
        except (xlchan.StreamError, RuntimeError) as error:
            print(error, flush=True)
    sys.exit()


def fork(url=None):
    stream = xlchan.connect(url, lockstep=True, reconnect_seconds=0) if url else xlchan.emulate()
    with stream:
        frame = next(stream)
        in_a_child()
        in_a_child(
            lambda: next(stream),
            lambda: stream.seek(9),
            lambda: stream.transmit(frame, np.ones((frame.users, 1))),
            lambda: stream.propagate([1], 1e6),
        )
        print(frame.index, next(stream).index, next(stream).index)


def fork_readers(path):
    batches = ImpulseResponses("multipath", "uplink", 0, 1, None)
    trace = xlchan.read_trace(path)
    frames = iter(trace)
    next(frames)

    def batch():
        return batches.draw(1, 1, 1)[0].sum()

    in_a_child(batch, lambda: next(frames), lambda: next(iter(trace)).index)
    print(batch(), len(list(frames)), sep="\n")


signal.signal(signal.SIGINT, signal.default_int_handler)
globals()[sys.argv[1]](*sys.argv[2:])
