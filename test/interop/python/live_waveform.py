"""Sends x.npy through a lock-step server in uneven blocks, both ways, and saves what arrives."""

import asyncio
import json
import os
import sys

import numpy as np

import xlchan

url, folder = sys.argv[1:]
os.chdir(folder)
x = np.load("x.npy")
RATE = 1e6
errors = []

with xlchan.connect(url, lockstep=True) as stream:
    latencies = [stream.latency]
    bad = x.copy()
    bad[1, -1] = np.nan
    wrong = [{"beam": "zf"}, {"beams": "z"}, {"noise": 0.1}, {"ports": [1, 2]}]
    for samples, options in [(bad, {}), (x.T[:999], {}), *((x, each) for each in wrong)]:
        try:
            stream.propagate(samples, RATE, **options)
        except (TypeError, ValueError) as error:
            errors.append(str(error))
    blocks = np.split(x, [0, 7, 1500], axis=1)
    np.save("up.npy", np.hstack([stream.propagate(block, sample_rate=RATE) for block in blocks]))
    latencies.append(stream.latency)
    frame = next(stream)


async def both_ways():
    async with xlchan.connect_async(url, lockstep=True) as stream:
        await stream.seek(3)
        both = [stream.propagate(x, RATE, beams="mrc", downlink=way) for way in (False, True)]
        np.save("beams.npy", np.vstack(await asyncio.gather(*both)))
        return stream.start_index


start = asyncio.run(both_ways())
frame = [frame.index, frame.discontinuity, frame.world is not None]
print(json.dumps({"latencies": latencies, "frame": frame, "start": start, "errors": errors}))
