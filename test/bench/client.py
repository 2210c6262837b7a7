"""Times the Python client. `client.py stream|round-trip URL FRAMES` prints JSON."""

import json
import sys
import time
from itertools import islice

import numpy as np

import xlchan

mode, url, count = sys.argv[1:]
times, dropped = [], 0
with xlchan.connect(url, lockstep=mode == "round-trip") as stream:
    for frame in islice(stream, int(count)):
        assert frame.H.shape == (256, 32) and len(frame.sinr["mmse"]) == 32
        assert all(event.time <= frame.time for event in frame.events)
        dropped += frame.dropped
        times.append(time.perf_counter())

median, late = 1000 * np.percentile(np.diff(times), [50, 99])
rate = (len(times) - 1) / (times[-1] - times[0])
print(json.dumps({"rate": rate, "dropped": dropped, "median": median, "late": late}))
