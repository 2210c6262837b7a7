"""The package beside wrappers of Node, forks, NumPy's scalars and other versions of Sionna."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import PROGRAMS, children_of, is_running, until

import xlchan
from xlchan._engine.impulse_responses import ImpulseResponses

SMALL = {"extends": "multipath", "array": {"elements": 16}, "users": {"count": 2}}
WRAPPER = """#!{python}
import subprocess, sys
child = subprocess.Popen([{node!r}, *sys.argv[1:]], start_new_session={apart})
print(child.pid, file=open({log!r}, "a"), flush=True)
sys.exit(child.wait())
"""


def wrap_node(monkeypatch, apart=False):
    """Gives a function that lists the real Nodes which the wrapper has started."""
    log, wrapper = Path("nodes.txt").resolve(), Path("node").resolve()
    log.touch()
    names = {"python": sys.executable, "node": shutil.which("node"), "log": str(log)}
    wrapper.write_text(WRAPPER.format(**names, apart=apart))
    wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", str(wrapper.parent), prepend=os.pathsep)
    return lambda: [int(pid) for pid in log.read_text().split()]


def output_of(program):
    output, complaint = program.communicate(timeout=30)
    assert (program.returncode, complaint) == (0, "")
    return output.splitlines()


@pytest.mark.parametrize("apart", [False, True], ids=["one session", "two sessions"])
def test_node_may_be_a_wrapper(apart, monkeypatch, python):
    nodes = wrap_node(monkeypatch, apart)
    code = "import xlchan; print(len(xlchan.generate()['H']), next(xlchan.emulate()).index)"
    assert output_of(python("-c", code, stderr=subprocess.PIPE)) == ["1 0"]
    assert len(nodes()) == 3
    until(lambda: not any(map(is_running, nodes())), 5)


def test_ctrl_c_ends_an_engine_that_stands_still_behind_a_wrapper(monkeypatch, python):
    nodes = wrap_node(monkeypatch)
    program = python(PROGRAMS, "generate", stderr=subprocess.PIPE)
    (engine,) = until(lambda: nodes()[1:])
    (wrapper,) = children_of(program.pid)
    os.kill(engine, signal.SIGSTOP)
    try:
        program.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in program.communicate(timeout=20)[1]
        until(lambda: not (is_running(engine) or is_running(wrapper)), 5)
    finally:
        if is_running(engine):
            os.kill(engine, signal.SIGKILL)


@pytest.mark.parametrize("source", ["connect", "emulate"])
def test_a_forked_child_is_refused_the_stream_and_leaves_it_alone(source, lockstep, python):
    arguments = [lockstep()] if source == "connect" else []
    *errors, indices = output_of(python(PROGRAMS, "fork", *arguments, stderr=subprocess.PIPE))
    assert len(errors) == 4 and all("forked" in error for error in errors)
    assert indices == "0 1 2"


def test_a_forked_child_has_its_own_batches_and_loops_over_a_trace(busy, python):
    program = python(PROGRAMS, "fork_readers", busy.trace, stderr=subprocess.PIPE)
    child, error, own_loop, parent, rest = output_of(program)
    assert child == parent and "forked" in error and (own_loop, rest) == ("0", "699")


def everything(whole, real, truth, url, trace):
    """Uses every number and flag of the package, in the given types."""
    yes, no, one, two = truth(True), truth(False), whole(1), whole(2)
    x = np.ones((2, 40))
    keys = {"seed": two, "set": {"snrDb": real(7.5), "users.count": two}}
    link = xlchan.Link("qpsk", whole(4), whole(4), two, yes, real(7.5))
    choice = {"link": link, "every": one, "users": [one, whole(0)], "subcarriers": [whole(0)]}
    choice |= {"world_every": two, "newest": no, "samples_only": no}
    wave = {"downlink": no, "noise": yes, "level": real(0.5), "seed": two, "users": [whole(0), one]}
    flags = {"start": two, "workers": one, "condition": yes}

    data = xlchan.generate(SMALL, two, paths=yes, truth=yes, progress=no, **flags, **keys)
    yield data["H"]
    yield xlchan.covariance(SMALL, two, users=[one], progress=no, **keys)
    np.save("H.npy", data["H"][:, 0])
    file = {"normalize": yes, "step": real(0.5), "snr_db": real(7.5), "axes": "frame,antenna,user"}
    yield xlchan.propagate("H.npy", x, real(1024), start=one, ports=[[one]], **file, **wave)
    yield xlchan.ber_curve(None, SMALL, link=link, trials=two, progress=no, **keys).ber["zf"]
    yield xlchan.ber_curve(None, SMALL, real(7.5), trials=two).ber["zf"]
    yield ImpulseResponses(SMALL, "uplink", real(0.5), two, None).draw(one, two, real(1024))[0]
    for start, stop in [(two, whole(5)), (real(697.5), None)]:
        yield [frame.index for frame in xlchan.read_trace(trace).frames(start, stop)]
    with xlchan.emulate(SMALL, **flags, **keys, **choice) as stream:
        frame = next(stream)
        yield frame.link.y
        yield stream.transmit(frame, x, antennas=[two], noise=no)
        yield stream.seek(whole(100)).next_index >= 100
        yield stream.propagate(x, real(8192), antennas=[two], restart=yes, **wave)
        stream.select(**choice)
        stream.step(two)
        stream.close(keep_place=no)
    options = {"lockstep": no, "window": two, "reconnect_seconds": real(1.5)}
    with xlchan.connect(url, max_queued_frames=two, newest=yes, **options) as stream:
        yield stream.set_speed(real(0.5)).speed


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::DeprecationWarning")
def test_numpys_scalars_work_wherever_pythons_do(serving, busy):
    places = serving("serve", "live"), busy.trace
    wanted = list(everything(int, float, bool, *places))
    for kinds in [(np.uint8, np.float16), (np.int64, np.float32), (np.uint64, np.longdouble)]:
        np.testing.assert_equal(list(everything(*kinds, np.bool_, *places)), wanted)


@pytest.mark.parametrize(
    ("version", "torch"), [("0.19.2", True), ("1.2.1", True), ("1.2.1", False), ("2.0.0", True)]
)
def test_sionna_is_refused_by_its_version(version, torch, python):
    Path("sionna/phy").mkdir(parents=True)
    Path("sionna/__init__.py").write_text(f"__version__ = {version!r}")
    Path("sionna/phy/channel.py").write_text("class ChannelModel: pass")
    stand_in = "class compiler: disable = staticmethod(lambda call: call)"
    Path("torch.py").write_text(stand_in if torch else "raise ImportError")
    complaint = python("-c", "import xlchan.sionna", stderr=subprocess.PIPE).communicate()[1]
    if version == "2.0.0":
        assert complaint == ""
    else:
        assert f"needs Sionna 2 or later (this is Sionna {version})" in complaint
