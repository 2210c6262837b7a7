"""Stand-ins for the ZeroMQ radio of srsRAN, and a bridge to put between them."""

import re
import subprocess
import sys
import threading
import time

import numpy as np
import zmq


def white(seed, length):
    return (np.random.default_rng(seed).normal(size=(length, 2)) @ [1, 1j] / 2**0.5).astype("<c8")


class Radio:
    """One port. It sends x in uneven blocks, at most `lead` ahead of what it has received."""

    def __init__(self, addresses, x, lead, blocks=(1, 1500), keep=True):
        self.x, self.lead, self.blocks, self.keep = x, lead, blocks, keep
        self.sent, self.received, self.pieces = 0, 0, []
        self.random = np.random.default_rng(len(x))
        self.context = zmq.Context()
        self.tx = self.rx = None
        if addresses[0]:
            self.tx = self.context.socket(zmq.REP)
            self.tx.bind(addresses[0])
        if addresses[1]:
            self.rx = self.context.socket(zmq.REQ)
            self.rx.connect(addresses[1])
            self.rx.send(b"\xff")

    @property
    def y(self):
        return np.frombuffer(b"".join(self.pieces), "<c8")

    @property
    def allowed(self):
        return self.received + self.lead - self.sent if self.rx else self.blocks[1]

    def sockets(self):
        return [socket for socket in (self.rx, self.allowed > 0 and self.tx) if socket]

    def serve(self, socket):
        message = socket.recv()
        if socket is self.tx:
            assert len(message) == 1
            at = self.sent % len(self.x)
            block = self.x[at : at + min(self.allowed, self.random.integers(*self.blocks))]
            socket.send(block.tobytes())
            self.sent += len(block)
        else:
            assert len(message) % 8 == 0 and len(message) <= 8 * 300_000
            self.received += len(message) // 8
            self.pieces += [message] * self.keep
            socket.send(b"\xff")

    def stop(self):
        self.context.destroy(0)


def run_until(radios, done, seconds=30):
    deadline = time.monotonic() + seconds
    while not done():
        assert time.monotonic() < deadline, [(radio.sent, radio.received) for radio in radios]
        owners = {socket: radio for radio in radios for socket in radio.sockets()}
        for socket, _ in zmq.zmq_poll([(socket, zmq.POLLIN) for socket in owners], 20):
            owners[socket].serve(socket)


def run_for(radios, seconds):
    end = time.monotonic() + seconds
    run_until(radios, lambda: time.monotonic() > end, seconds + 60)


class Bridge:
    def __init__(self, *arguments):
        command = [sys.executable, "-m", "xlchan.bridge", *map(str, arguments)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        self.lines = [self.process.stdout.readline()]
        assert self.lines[0].startswith("Bridging"), self.lines[0] + self.process.stdout.read()
        self.reader = threading.Thread(target=self.read, daemon=True)
        self.reader.start()

    def read(self):
        for line in self.process.stdout:
            self.lines.append(line)

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        self.process.terminate()
        self.reader.join()
        self.process.wait()
        if kind:
            print(*self.lines, file=sys.stderr)

    def said(self, pattern):
        return re.findall(pattern, "".join(self.lines))

    def last_number(self, before):
        return int(self.said(before + r" (\d+)")[-1])
