"""The client, against real servers."""

import asyncio
import gc
import json
import signal
import threading
import time
from itertools import islice
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
from support import BUSY, BUSY_UPA, PROGRAMS, command, described, scenario_file

import xlchan


def frames_of(receiver):
    return [json.loads(line) for line in receiver.stdout]


def test_a_receiver_may_stand_still_for_longer_than_a_ping_would_allow(lockstep, python, busy):
    receiver = python(PROGRAMS, "receiver", lockstep(), 50, 0.01)
    first = [json.loads(receiver.stdout.readline()) for _ in range(2)]
    receiver.send_signal(signal.SIGSTOP)
    time.sleep(45)
    receiver.send_signal(signal.SIGCONT)
    assert first + frames_of(receiver) == busy.frames[:50]
    assert "cut off" not in Path("server.log").read_text()


def test_two_receivers_of_different_speeds_get_the_same_frames(lockstep, python, busy):
    url = lockstep("--clients=2")
    receivers = [python(PROGRAMS, "receiver", url, 60, pause) for pause in (0, 0.01)]
    assert [frames_of(each) for each in receivers] == 2 * [busy.frames[:60]]


def test_a_receiver_that_is_killed_and_restarted_misses_no_frame(lockstep, python, busy):
    url = lockstep()
    assert python(PROGRAMS, "die_at", url, 17).wait() == -signal.SIGKILL
    assert frames_of(python(PROGRAMS, "receiver", url, 5)) == busy.frames[17:22]


def test_a_receiver_whose_connection_keeps_breaking_scores_each_frame_once(lockstep, relay_to):
    url = lockstep()
    relay, indices = relay_to(url), []

    def break_connection():
        relay.losing = True
        threading.Timer(0.02, relay.cut).start()

    with xlchan.connect(relay.address, lockstep="steady", link=xlchan.Link(truth=True)) as stream:
        for frame in islice(stream, 600):
            # It loses a request for a score, and twice an acknowledgement.
            if frame.index == 200:
                break_connection()
            score = stream.score(frame, frame.link.x)
            indices.append(frame.index)
            if frame.index in (50, 350):
                break_connection()
    assert indices == list(range(600))
    assert (score.total.frames, relay.connections) == (600, 4)
    with xlchan.connect(url, topics=["scores"]) as viewer:
        viewer.pause()
        viewer.resume()
        assert [(each.receiver, each.total.frames) for each in viewer.scores] == [("receiver", 600)]


def test_a_stream_that_is_forgotten_gives_up_its_place(lockstep):
    url = lockstep()
    next(xlchan.connect(url, lockstep=True))
    gc.collect()
    with xlchan.connect(url, lockstep=True) as stream:
        assert next(stream).index == 1


def test_a_waveform_comes_back_as_hx_plus_noise_after_any_number_of_mistakes(lockstep):
    with xlchan.connect(lockstep(), lockstep=True, topics="channel") as stream:
        frame = next(stream)
        x = np.random.default_rng(1).normal(size=(frame.users, 400_000, 2)) @ [1, 1j]
        bad = x[:, :9].copy()
        bad[1, 7] = np.nan
        for call, kind, message in [
            (
                lambda: stream.transmit(frame, bad),
                xlchan.RefusalError,
                "x holds NaN at user 1, sample 7",
            ),
            (
                lambda: stream.transmit(frame, bad[1:]),
                xlchan.RefusalError,
                "x must be 4 users \u00d7 9 samples, not 3 \u00d7 9",
            ),
            (
                lambda: stream.score(frame, bits=[[0, 0.5]]),
                xlchan.InputError,
                "bits must be 0 or 1, but the one at (0, 1) is 0.5",
            ),
            (lambda: stream.score(frame, bad), xlchan.RefusalError, "scoring needs the link topic"),
            (
                lambda: frame.sinr,
                AttributeError,
                'this frame has no SINR; subscribe to the topic "sinr"',
            ),
        ]:
            with pytest.raises(kind) as caught:
                call()
            assert str(caught.value) == message
        noise = stream.transmit(frame, x) - frame.H @ x
        assert abs(10 * np.log10(noise.var() / stream.info.noise_variance)) < 0.1


def test_every_control(serving):
    with xlchan.connect(serving("serve", scenario_file(BUSY)), topics=["sinr"]) as stream:
        assert stream.pause().paused
        assert stream.set_speed(0.5).speed == 0.5
        assert stream.seek(5000).next_index == 5000
        stream.step(3)
        assert [frame.index for frame in islice(stream, 3)] == [5000, 5001, 5002]
        with pytest.raises(TypeError, match="'lockstep' is not one of the options"):
            stream.select(lockstep=True)
        stream.select(users=np.array([2, 0]), every=10)
        assert not stream.resume().paused
        frame = next(stream)
        assert (frame.index, frame.user_ids, frame.H.shape) == (5010, [2, 0], (24, 2))
        assert stream.info.positions.shape == (24, 3)


def test_one_asyncio_task_steers_while_another_receives(lockstep):
    async def receive(stream):
        async for frame in stream:
            score = await stream.score(frame, bits=frame.link.demodulate(frame.link.x))
            if score.total.frames == 4:
                return score

    async def steer(url):
        async with xlchan.connect_async(url, lockstep=True, link=xlchan.Link(truth=True)) as stream:
            await stream.pause()
            await stream.seek(70)
            task = asyncio.create_task(receive(stream))
            for _ in range(4):
                await asyncio.sleep(0.02)
                await stream.step()
            return await task

    score = asyncio.run(steer(lockstep()))
    assert (score.index, score.total["submitted"].ber.tolist()) == (73, [0, 0, 0, 0])


def test_both_clients_work_in_a_notebook_with_frames_of_4_mib(lockstep):
    url = lockstep(scenario={"array": {"elements": 8192}, "users": {"count": 64}})
    cells = [
        f"import xlchan\nstream = xlchan.connect({url!r}, lockstep=True)",
        "next(stream).H.nbytes",
        "stream.close()",
        f"async with xlchan.connect_async({url!r}, lockstep=True) as stream:\n"
        "    frame = await anext(stream)\nframe",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.execute(notebook)
    shown = [notebook.cells[i].outputs[-1]["data"]["text/plain"] for i in (1, 3)]
    assert shown == [str(2**22), "<Frame 1 at 0.001 s, 8192 x 64>"]


def test_subcarriers_positions_and_gains_are_those_of_an_export(lockstep):
    scenario = {
        **BUSY_UPA,
        "users": {**BUSY_UPA["users"], "gainsDb": {"normal": {"mean": 0, "sigma": 3}}},
        "clusters": {**BUSY["clusters"], "rangeM": {"uniform": [0.5, 3]}},
        "lineOfSight": {
            "kFactorDb": -3,
            "area": {"xM": [2, 5], "yM": [-1, 2]},
            "pathLoss": {"exponent": 2, "referenceM": 3},
        },
        "wideband": {"subcarriers": 3, "spacingHz": 1e6},
        "csi": {"ageSeconds": 0.0025},
    }
    command("run", scenario_file(scenario), "--frames=2", "--out=a.npz")
    arrays, url = np.load("a.npz"), lockstep(scenario=scenario)
    with xlchan.connect(url, lockstep=True, subcarriers=[2, 0], link=xlchan.Link()) as stream:
        frame = next(stream)
        score = stream.score(frame, np.linalg.pinv(frame.H_est.astype(complex)) @ frame.link.y)
    assert (frame.H.shape, frame.subcarrier_ids) == ((2, 24, 4), [2, 0])
    np.testing.assert_array_equal(frame.H, arrays["H"][0, [2, 0]])
    np.testing.assert_array_equal(frame.sinr["zf"], arrays["sinr_zf"][0, [2, 0]])
    np.testing.assert_array_equal(frame.user_positions, arrays["user_positions"][0])
    np.testing.assert_array_equal(frame.user_gains, arrays["user_gains"][0])
    np.testing.assert_allclose(score.total["submitted"].evm, score.total["zf"].evm, rtol=1e-5)
    assert frame.world.clusters[0].range_m > 0


def test_it_says_why_it_cannot_connect(serving):
    url = serving("serve", scenario_file(BUSY), "--token=secret")
    for options, kind, cause in [
        ({}, xlchan.StreamError, "HTTP 401"),
        ({"token": "secret", "lockstep": True}, xlchan.RefusalError, "--pace lockstep"),
        ({"token": "secret", "users": [99]}, xlchan.RefusalError, "0 to 3, not 99"),
        ({"link": xlchan.Link("8psk")}, xlchan.InputError, "^'8psk' is not one"),
        ({"lock_step": True}, TypeError, "^'lock_step' is not one"),
    ]:
        with pytest.raises(kind, match=cause):
            xlchan.connect(url, **options)


def test_the_loop_ends_with_a_replay(serving, busy):
    url = serving("replay", busy.trace, "--pace=lockstep", "--from=690")
    with xlchan.connect(url, lockstep=True) as stream:
        assert described(stream) == busy.frames[690:]


def assert_agree(found, wanted):
    """Two cuttings of one signal agree to -100 dB."""
    assert found.shape == wanted.shape
    assert np.linalg.norm(found - wanted) < 1e-5 * np.linalg.norm(wanted)


def test_propagate_gives_the_commands_signal_16_samples_later(lockstep):
    x = (np.random.default_rng(1).normal(size=(2, 20_000, 2)) @ [1, 1j] / 2**0.5).astype("c8")
    np.save("x.npy", x)
    url = lockstep(scenario="multipath")

    def offline(*flags):
        command("propagate", "multipath", "--in=x.npy", "--out=y.npy", "--sample-rate=1e6", *flags)
        return np.pad(np.load("y.npy"), [(0, 0), (16, 0)])[:, :-16]

    with xlchan.connect(url, lockstep=True) as stream:
        assert stream.latency is None
        bad = x.copy()
        bad[1, -1] = np.nan
        for samples, options, cause in [
            (bad, {}, "nan at sample 19999 of row 1"),
            (x.T[:999], {}, "it looks transposed"),
            (x, {"beam": "zf"}, "'beam' is not one of"),
            (x, {"beams": "z"}, "'z' is not one of"),
            (x, {"noise": 0.1}, "True or False"),
            (x, {"ports": [1, 2]}, "a list of lists"),
        ]:
            with pytest.raises((TypeError, ValueError), match=cause):
                stream.propagate(samples, 1e6, **options)
        blocks = np.split(x, [0, 7, 1500], axis=1)
        y = np.hstack([stream.propagate(block, sample_rate=1e6) for block in blocks])
        assert_agree(y, offline())
        assert stream.latency == 16
        frame = next(stream)
        assert frame.index == 20 and frame.discontinuity and frame.world is not None

    async def both_ways():
        async with xlchan.connect_async(url, lockstep=True) as stream:
            await stream.seek(3)
            both = [stream.propagate(x, 1e6, beams="mrc", downlink=way) for way in (False, True)]
            return *await asyncio.gather(*both), stream.start_index

    up, down, start = asyncio.run(both_ways())
    assert start == 3
    assert_agree(up, offline("--beams=mrc", "--from=3"))
    assert_agree(down, offline("--beams=mrc", "--from=3", "--downlink"))
