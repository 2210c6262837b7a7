import re
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import BUSY, MAIN, children_of, exported, record, scenario_file

# A server then ends by itself, even if pytest is killed.
LIFETIME = "--import=data:text/javascript,setTimeout(process.exit,300e3).unref()"


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def launch():
    """Starts a program, which ends with the test."""
    processes = []

    def start(*line, **options):
        options = {"stdout": subprocess.PIPE, "text": True, **options}
        processes.append(subprocess.Popen([*map(str, line)], **options))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def python(launch):
    return lambda *arguments, **options: launch(sys.executable, *arguments, **options)


@pytest.fixture
def serving(launch):
    """Runs `serve` or `replay` on a free loopback port, and gives its address. See server.log."""

    def start(*arguments):
        with open("server.log", "a") as log:
            server = launch("node", LIFETIME, MAIN, *arguments, "--port", 0, stderr=log)
        for line in server.stdout:
            if url := re.search(r"ws:\S+", line):
                return url[0]
        pytest.fail(Path("server.log").read_text())

    return start


@pytest.fixture
def lockstep(serving):
    def start(*flags, scenario=BUSY):
        return serving("serve", scenario_file(scenario), "--pace=lockstep", *flags)

    return start


@pytest.fixture(scope="session")
def busy(tmp_path_factory):
    """A trace of the first 700 frames of BUSY, and their descriptions."""
    folder = tmp_path_factory.mktemp("busy")
    trace = record(BUSY, 700, folder / "busy.mcap")
    return SimpleNamespace(trace=trace, frames=exported(trace, folder))


@pytest.fixture
def children():
    """Lists the child processes that the test has started, and that nobody has reaped."""
    before = children_of()
    return lambda: list(children_of() - before)


class Relay:
    """Passes connections on to a loopback port. As a proxy, it does so whatever is asked for."""

    def __init__(self, port, proxy):
        self.losing = False
        """What clients send gets lost."""
        self.asked, self.connections = [], 0
        self._target, self._proxy, self._sockets = ("127.0.0.1", port), proxy, []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        sockets, self._sockets = self._sockets, []
        for each in sockets:
            with suppress(OSError), each:
                each.shutdown(socket.SHUT_RDWR)
        self.losing = False

    def close(self):
        self._sockets.append(self._listener)
        self.cut()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, far = self._listener.accept()[0], socket.create_connection(self._target)
                self._sockets += [near, far]
                self.connections += 1
                if self._proxy:
                    self.asked.append(near.recv(4096).decode().split()[1].rpartition(":")[0])
                    near.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
                for ends in ((near, far, True), (far, near, False)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target, lossy):
        with suppress(OSError):
            while data := source.recv(2**16):
                if not (lossy and self.losing):
                    target.sendall(data)
            target.shutdown(socket.SHUT_WR)


@pytest.fixture
def relay_to(request):
    def start(url, proxy=False):
        relay = Relay(int(url.rpartition(":")[2]), proxy)
        request.addfinalizer(relay.close)
        return relay

    return start
