"""Programs on the Python client. `client_cases.py NAME ARGUMENT...` prints one's result as JSON."""

import asyncio
import dataclasses
import gc
import hashlib
import json
import os
import signal
import sys
import time
import warnings
from itertools import islice

import nbclient
import nbformat
import numpy as np

import xlchan


def described(frames):
    return [
        {
            "index": frame.index,
            "H": [str(frame.H.dtype), *frame.H.shape, hashlib.sha256(frame.H).hexdigest()],
            "mmse": frame.sinr["mmse"].tolist(),
            "events": [[event.type, event.time] for event in frame.events],
        }
        for frame in frames
    ]


def failure(action):
    try:
        action()
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return "no error"


def follow(url, count, name="", delay=0):
    with xlchan.connect(url, lockstep=name or True) as stream:
        return described(time.sleep(float(delay)) or frame for frame in islice(stream, int(count)))


def die_at(url, index):
    with xlchan.connect(url, lockstep=True) as stream:
        for frame in stream:
            if frame.index == int(index):
                os.kill(os.getpid(), signal.SIGKILL)


def controls(url):
    with xlchan.connect(url, topics=["sinr"]) as stream:
        assert stream.pause().paused and stream.set_speed(0.5).speed == 0.5
        assert stream.seek(5000).next_index == 5000
        stream.step(3)
        indices = [frame.index for frame in islice(stream, 3)]
        stream.select(users=np.array([2, 0]), every=10)
        assert not stream.resume().paused
        frame = next(stream)
        info = stream.info
        return [indices, frame.index, frame.user_ids, frame.H.shape, info.positions.shape]


def concurrently(url):
    async def main():
        async with xlchan.connect_async(url, lockstep=True, link=xlchan.Link(truth=True)) as stream:
            await stream.pause()
            await stream.seek(70)

            async def receive():
                async for frame in stream:
                    score = await stream.score(frame, bits=frame.link.demodulate(frame.link.x))
                    if score.total.frames == 4:
                        return [score.index, score.total["submitted"].ber.tolist()]

            task = asyncio.create_task(receive())
            for _ in range(4):
                await asyncio.sleep(0.02)
                await stream.step()
            return await task

    return asyncio.run(main())


def waveform(url):
    with xlchan.connect(url, lockstep=True, topics="channel") as stream:
        frame = next(stream)
        x = np.random.default_rng(1).normal(size=(frame.users, 400_000, 2)) @ [1, 1j]
        bad = x[:, :9].copy()
        bad[1, 7] = np.nan
        failures = [
            failure(lambda: stream.transmit(frame, bad)),
            failure(lambda: stream.transmit(frame, bad[1:])),
            failure(lambda: stream.score(frame, bits=[[0, 0.5]])),
            failure(lambda: stream.score(frame, bad)),
            failure(lambda: frame.sinr),
        ]
        noise = stream.transmit(frame, x) - frame.H @ x
        return [10 * np.log10(noise.var() / stream.info.noise_variance), failures]


def refusals(url):
    return [
        failure(lambda: xlchan.connect(url)),
        failure(lambda: xlchan.connect(url, token="secret", lockstep=True)),
        failure(lambda: xlchan.connect(url, token="secret", users=[99])),
        failure(lambda: xlchan.connect(url, link=xlchan.Link("8psk"))),
        failure(lambda: xlchan.connect(url, lock_step=True)),
    ]


def keep_scoring(url, count):
    with xlchan.connect(url, lockstep="steady", link=xlchan.Link(truth=True)) as stream:
        indices = []
        for frame in islice(stream, int(count)):
            score = stream.score(frame, frame.link.x)
            indices.append(frame.index)
        return [indices, score.total.frames]


def watch_scores(url):
    with xlchan.connect(url, topics=["scores"]) as stream:
        stream.pause()
        stream.resume()
        return [[each.receiver, each.total.frames] for each in stream.scores]


def beyond_the_paper(url, archive):
    arrays = np.load(archive)
    with xlchan.connect(url, lockstep=True, subcarriers=[2, 0], link=xlchan.Link()) as stream:
        frame = next(stream)
        np.testing.assert_array_equal(frame.H, arrays["H"][0, [2, 0]])
        np.testing.assert_array_equal(frame.sinr["zf"], arrays["sinr_zf"][0, [2, 0]])
        np.testing.assert_array_equal(frame.user_positions, arrays["user_positions"][0])
        np.testing.assert_array_equal(frame.user_gains, arrays["user_gains"][0])
        total = stream.score(
            frame, np.linalg.pinv(frame.H_est.astype(complex)) @ frame.link.y
        ).total
        np.testing.assert_allclose(total["submitted"].evm, total["zf"].evm, rtol=1e-5)
        return [frame.H.shape, frame.subcarrier_ids, frame.world.clusters[0].range_m > 0]


def forget(url):
    next(xlchan.connect(url, lockstep=True))
    gc.collect()
    return follow(url, 1)


def in_notebook(url):
    cells = [
        f"import xlchan\nstream = xlchan.connect({url!r}, lockstep=True)",
        "next(stream).H.nbytes",
        "stream.close()",
        f"async with xlchan.connect_async({url!r}, lockstep=True) as stream:\n"
        "    frame = await anext(stream)\nframe",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.execute(notebook)
    return [notebook.cells[i].outputs[-1]["data"]["text/plain"] for i in (1, 3)]


def trace(path, start=0, stop=10**9):
    with warnings.catch_warnings(record=True) as caught, xlchan.read_trace(path) as stored:
        frames = described(stored.frames(int(start), int(stop)))
    return {"frames": frames, "warnings": [str(each.message) for each in caught]}


def bad_traces(*paths):
    return [failure(lambda path=path: xlchan.read_trace(path)) for path in paths]


def events(path):
    fields = [field.name for field in dataclasses.fields(xlchan.Event)][:6]
    found = [event for frame in xlchan.read_trace(path) for event in frame.events]
    return [[getattr(event, name) for name in fields] for event in found]


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
