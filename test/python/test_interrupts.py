"""Ctrl-C and cancellation at random moments, against real servers."""

import asyncio
import os
import random
import signal
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from socket import SO_SNDBUF, SOL_SOCKET

import numpy as np
import pytest
from support import BUSY, described

import xlchan

# It sends SIGINT to its parent after each delay that it reads.
BUTTON = """
import os, signal, sys, time
for line in sys.stdin:
    time.sleep(float(line))
    os.kill(int(sys.argv[1]), signal.SIGINT)
"""
FRAMES_OF_4_MIB = {"array": {"elements": 8192}, "users": {"count": 64}}
SMALL = {"extends": "multipath", "array": {"elements": 16}, "users": {"count": 2}}


@pytest.fixture
def interrupted(python):
    """A block that goes on until a real SIGINT ends it, within `seconds`."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    button = python("-c", BUTTON, os.getpid(), stdin=subprocess.PIPE)
    moments = random.Random(1)

    def run(work, seconds=0.005):
        with suppress(KeyboardInterrupt):
            os.write(button.stdin.fileno(), b"%f\n" % moments.uniform(0, seconds))
            while True:
                work()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler

    yield run
    button.kill()
    button.wait()
    signal.signal(signal.SIGINT, before)


@contextmanager
def not_hung(seconds=20):
    before = signal.signal(signal.SIGALRM, lambda *_: pytest.fail("the stream hangs"))
    signal.alarm(seconds)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize("kind", ["lock-step", "window", "emulate"])
def test_200_interrupts_lose_no_frame_and_hang_no_stream(kind, lockstep, interrupted, busy):
    frames = []

    def loop():
        for frame in stream:
            frames.append(frame)

    if kind == "emulate":
        stream = xlchan.emulate(BUSY)
    else:
        stream = xlchan.connect(lockstep(), lockstep=True, window=8 if kind == "window" else 1)
    with stream:
        for _ in range(200):
            interrupted(loop)
            with not_hung():
                frames.append(next(stream))
    assert [frame.index for frame in frames] == list(range(len(frames)))
    assert described(frames[:200]) == busy.frames[:200]


def test_interrupted_requests_can_be_made_again(lockstep, interrupted):
    with xlchan.connect(lockstep(), lockstep=True, link=xlchan.Link(truth=True)) as stream:
        frame, x, pieces = next(stream), np.ones((4, 8)), []

        def transmit():
            y = stream.transmit(frame, x)
            pieces.append(y)

        with not_hung(60):
            for _ in range(50):
                interrupted(transmit)
            frame._samples_sent = 0
            whole = stream.transmit(frame, np.tile(x, len(pieces)))
            np.testing.assert_array_equal(np.hstack(pieces), whole)
            for count in range(1, 51):
                interrupted(lambda: stream.score(frame, frame.link.x))  # noqa: B023
                assert stream.score(frame, frame.link.x).total.frames == count
                frame = next(stream)
                assert frame.index == count


def test_an_interrupted_seek_or_select_happens_wholly_or_not_at_all(
    lockstep, interrupted, relay_to
):
    relay = relay_to(lockstep())
    with xlchan.connect(relay.address, lockstep=True, window=4) as stream, not_hung(60):
        index = next(stream).index
        for target in range(1000, 51_000, 1000):
            interrupted(lambda: stream.seek(target))  # noqa: B023
            first, *rest = (next(stream).index for _ in range(6))
            assert first in (index + 1, target) and rest == list(range(first + 1, first + 6))
            index = rest[-1]
        for user in range(4):
            interrupted(lambda: stream.select(users=[user]), 0.001)  # noqa: B023
            chosen = [next(stream).user_ids for _ in range(6)][-1]
            relay.cut()
            assert [next(stream).user_ids for _ in range(6)][-1] == chosen


def blocks_and_result(count):
    """Each block takes two requests, since it spans more than 256 frames."""
    x = np.random.default_rng(1).normal(size=(2, 300 * count, 2)) @ [1, 1j] / 2**0.5
    with xlchan.emulate(SMALL, samples_only=True) as stream:
        return np.split(x, count, axis=1), stream.propagate(x, 1e3)


def test_an_interrupted_propagate_goes_on_when_it_is_called_again(interrupted, caplog):
    (blocks, wanted), pieces = blocks_and_result(12), []

    def send():
        if len(pieces) < len(blocks):
            y = stream.propagate(blocks[len(pieces)], 1e3)
            pieces.append(y)

    with xlchan.emulate(SMALL, samples_only=True) as stream, not_hung(60):
        while len(pieces) < len(blocks):
            interrupted(send, 0.02)
        np.testing.assert_array_equal(np.hstack(pieces), wanted)
        assert "interrupted" not in caplog.text
        stream.pause()
        interrupted(lambda: stream.propagate(blocks[0], 1e3), 0.5)
        stream.resume()
        stream.propagate(blocks[1], 1e3)
        assert "interrupted" in caplog.text


def test_an_interrupt_ends_a_wait_for_frames_or_for_a_connection(lockstep, interrupted, relay_to):
    relay = relay_to(lockstep())
    with xlchan.connect(relay.address, lockstep=True) as stream, not_hung(60):
        stream.pause()
        stream.seek(0)
        for index in range(10):
            if index:
                relay.cut()
            interrupted(lambda: next(stream), 0.1)
            # Unlike a step, this is asked again on a new connection.
            stream.pause()
            stream.step()
            assert next(stream).index == index


def test_a_second_interrupt_ends_a_send_to_a_server_that_stands_still(children, interrupted):
    with xlchan.emulate(BUSY) as stream, not_hung():
        frame = next(stream)
        engine = max(children())
        os.kill(engine, signal.SIGSTOP)
        stream._session.transport.socket.socket.setsockopt(SOL_SOCKET, SO_SNDBUF, 4096)
        main = threading.get_ident()
        for delay in (1, 2.5):
            threading.Timer(delay, signal.pthread_kill, (main, signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            stream.transmit(frame, np.ones((4, 170_000)))
        os.kill(engine, signal.SIGCONT)
        with pytest.raises(xlchan.StreamError):
            next(stream)


def test_a_programs_own_handler_hears_ctrl_c_while_the_stream_waits(lockstep):
    with xlchan.connect(url := lockstep(), lockstep=True) as stream, xlchan.connect(url) as remote:
        stream.pause()
        stream.seek(0)

        def handler(*_):
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            remote.step()

        before = signal.signal(signal.SIGINT, handler)
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        with not_hung():
            assert next(stream).index == 0
        assert signal.signal(signal.SIGINT, before) is signal.SIG_IGN


async def cancelled(work, seconds):
    task = asyncio.create_task(work())
    await asyncio.sleep(seconds)
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task


@pytest.mark.parametrize("scenario", [BUSY, FRAMES_OF_4_MIB], ids=["small", "in fragments"])
def test_200_cancellations_lose_no_frame(scenario, lockstep):
    async def main(url):
        async def loop():
            async for frame in stream:
                indices.append(frame.index)

        async with xlchan.connect_async(url, lockstep=True, topics="channel") as stream:
            for _ in range(200):
                # With no delay, it comes in the same turn of the event loop as new data may.
                await cancelled(loop, moments.choice([0, moments.uniform(0, 0.005)]))
            indices.append((await asyncio.wait_for(anext(stream), 20)).index)

    indices, moments = [], random.Random(1)
    asyncio.run(main(lockstep(scenario=scenario)))
    assert indices == list(range(len(indices)))


def test_a_cancelled_propagate_goes_on_when_it_is_called_again(lockstep):
    async def main(url):
        async def send():
            while len(pieces) < len(blocks):
                pieces.append(await stream.propagate(blocks[len(pieces)], 1e3))

        async with xlchan.connect_async(url, lockstep=True, samples_only=True) as stream:
            deadline = time.monotonic() + 30
            while len(pieces) < len(blocks) and time.monotonic() < deadline:
                await cancelled(send, moments.uniform(0, 0.02))

    (blocks, wanted), pieces, moments = blocks_and_result(12), [], random.Random(1)
    asyncio.run(main(lockstep(scenario=SMALL)))
    np.testing.assert_array_equal(np.hstack(pieces), wanted)
