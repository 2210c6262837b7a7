"""The package with the engine as its child, and no server of the user's."""

import copy
import gc
import json
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import scipy.io
from scipy.special import erfc
from support import PROGRAMS, ROOT, children_of, command, is_running, until

import xlchan
from xlchan._engine.impulse_responses import ImpulseResponses
from xlchan.v1 import world_pb2

SIGMAS = 4.5
SMALL = {"array.elements": np.int64(24), "users.count": 4}
FLAGS = [f"--set={key}={value}" for key, value in SMALL.items()]


def test_generate_gives_the_arrays_of_an_npz_and_truth_survives_a_trace_and_a_mat(children):
    flags = [*FLAGS, "--frames=300", "--from=70", "--seed=3", "--paths", "--condition"]
    keys = {"start": 70, "seed": 3, "set": SMALL, "paths": True, "truth": True, "condition": True}
    for preset, workers in (("near-field", 1), ("multipath", 2)):
        data = xlchan.generate(preset, 300, workers=workers, **keys)
        command("run", preset, *flags, "--truth", "--out=a.npz")
        saved = np.load("a.npz")
        assert list(data) == saved.files
        for name, array in data.items():
            assert array.dtype == saved[name].dtype and np.array_equal(array, saved[name]), name
    command("run", preset, *flags, "--out=a.mcap")
    command("convert", "a.mcap", "a.mat", "--truth")
    converted = scipy.io.loadmat("a.mat")["mean_power"]
    assert converted.dtype == np.float32 and np.array_equal(converted, data["mean_power"])
    assert np.array_equal(data["mean_power"] > 0, abs(data["H"][:, 0]) > 0)

    Path("s.json").write_text(str(data["scenario"]))
    for scenario in (Path("s.json"), "s.json", json.loads(str(data["scenario"]))):
        assert np.array_equal(xlchan.generate(scenario, start=71)["H"], data["H"][1:2])
    assert children() == []


def test_the_packages_command_hands_over_to_the_engine():
    line = [sys.executable, "-m", "xlchan"]
    subprocess.run([*line, "run", "live", "--frames=2", "--out=a.npz"], check=True)
    done = subprocess.run([*line, "convert", "a.npz", "b.npz", "--truth"], capture_output=True)
    assert b"only a scenario or a trace" in done.stderr.splitlines()[-1]


def test_an_engine_with_threads_waits_for_a_python_that_reads_slowly():
    """Python stops now and then, for long enough that the pipe from the engine fills."""
    before = signal.signal(signal.SIGALRM, lambda *_: time.sleep(0.05))
    signal.setitimer(signal.ITIMER_REAL, 0.06, 0.06)
    try:
        slow = xlchan.generate("live", 1000, workers=2)["H"]
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert np.array_equal(slow, xlchan.generate("live", 1000)["H"])


def test_the_covariance_is_that_of_the_samples():
    keys = {"array.elements": 6, "users.count": 2, "birthDeath": {}, "evolution.axis": "array"}
    keys |= {"lineOfSight.area": {"xM": [2, 2], "yM": [1, 1]}, "clusters.spreadDeg": 30}
    data = xlchan.generate("near-field", 6000, set=keys, truth=True)
    phi = xlchan.covariance("near-field", 9, users=[1, 0], set=keys)[::-1]
    np.testing.assert_allclose(np.einsum("kmm->mk", phi).real, data["mean_power"][9], 1e-6)
    products = np.einsum("fmk,fnk->fkmn", data["H"], data["H"].conj()).astype(complex)
    assert (abs(products.mean(0) - phi) / products.std(0) * 6000**0.5).max() < SIGMAS


def test_propagate_gives_the_commands_samples_and_its_warnings_at_the_callers_line():
    x = np.random.default_rng(1).normal(size=(2, 100_000, 2)) @ [1, 1j] / 2**0.5
    np.save("x.npy", x)
    command("run", "multipath", *FLAGS, "--frames=120", "--out=a.mcap")
    np.save("H.npy", xlchan.generate("live", 120, set=SMALL)["H"].transpose(1, 2, 0))
    for source, keys, flags in [
        ("multipath", {"set": SMALL, "seed": 5, "start": 9}, [*FLAGS, "--seed=5", "--from=9"]),
        (
            "a.mcap",
            {"downlink": True, "beams": "zf", "users": [3, 1], "noise": False, "workers": 2},
            ["--downlink", "--beams=zf", "--users=3,1", "--no-noise"],
        ),
        (
            Path("H.npy"),
            {"axes": "antenna,user,frame", "snr_db": 7, "antennas": range(3), "step": 0.002},
            ["--axes=antenna,user,frame", "--snr-db=7", "--antennas=0-2", "--step=0.002"],
        ),
    ]:
        command("propagate", source, "--in=x.npy", "--out=y.npy", "--sample-rate=1e6", *flags)
        y = xlchan.propagate(source, x, sample_rate=1e6, **keys)
        assert np.array_equal(y, np.load("y.npy"))

    loud = 100 * x[0, :99]
    with pytest.warns(UserWarning) as caught:
        xlchan.propagate("live", 0 * loud, 1e6)
    assert [(str(each.message), each.filename) for each in caught] == [
        ("xlchan: every sample of the input is 0", __file__)
    ]
    advice = r'power is \d+\.\d dB above 1.*`level="measured"`.*`level=0`'
    with pytest.raises(xlchan.InputError, match=advice):
        xlchan.propagate("live", loud, 1e6)
    with pytest.raises(xlchan.InputError, match="but `axes` names 2"):
        xlchan.propagate("H.npy", loud, 1e6, axes="antenna,user")
    quiet = xlchan.propagate("live", loud / 100, 1e6)
    assert np.allclose(xlchan.propagate("live", loud, 1e6, level=40), 100 * quiet, atol=1e-4)


def test_the_estimate_is_what_the_receivers_go_by():
    """Eq. 26 with a ZF combiner of H_est gives the SINR, from every source of frames."""
    keys = {**SMALL, "csi": {"ageSeconds": 0.001}}
    data = xlchan.generate("live", 3, set=keys)
    H, combiner = data["H"].astype(complex), np.linalg.pinv(data["H_est"].astype(complex))
    gains = abs(combiner @ H) ** 2
    wanted = np.einsum("fkk->fk", gains)
    noise = data["noise_variance"] * (abs(combiner) ** 2).sum(2)
    np.testing.assert_allclose(data["sinr_zf"], wanted / (gains.sum(2) - wanted + noise), 1e-3)
    command("run", "live", *FLAGS, "--set=csi.ageSeconds=0.001", "--frames=3", "--out=a.mcap")
    with xlchan.emulate("live", set=keys) as stream:
        for frames in (islice(stream, 3), xlchan.read_trace("a.mcap")):
            assert np.array_equal([frame.H_est for frame in frames], data["H_est"])
    with (
        xlchan.emulate() as stream,
        pytest.raises(AttributeError, match="needs csi in the scenario"),
    ):
        _ = next(stream).H_est


def test_a_nested_setting_and_extends_keep_the_rest_of_a_section():
    Path("s.yaml").write_text("extends: live\nclusters: {scatterers: 4}\n")
    wanted = xlchan.generate("live", set={"clusters.scatterers": 4})["H"]
    for scenario, keys in [
        ("live", {"clusters": {"scatterers": 4}}),
        ("s.yaml", None),
        ({"extends": "live", "clusters": {"scatterers": 4}}, None),
    ]:
        assert np.array_equal(xlchan.generate(scenario, set=keys)["H"], wanted)


def test_a_curve_gets_more_worlds_where_its_intervals_are_rough():
    curve = xlchan.ber_curve(None, "live", [0, 60], set=SMALL, link=xlchan.Link(symbols=4))
    assert curve.worlds.tolist() == [500, 10_000]
    assert curve.rough["zf"].tolist() == [False, True]


def test_emulate_streams_the_same_frames_and_events_carry_its_world_forward(children):
    keys = {"set": {**SMALL, "evolution.stepSeconds": 0.05}, "start": 3, "seed": 2}
    H = xlchan.generate("semi-urban", 60, **keys)["H"]
    world, kinds = None, set()
    with (
        xlchan.emulate("semi-urban", **keys) as stream,
        xlchan.emulate("semi-urban", **keys, world_every=1) as fresh,
    ):
        for wanted, frame, other in zip(H, stream, fresh, strict=False):
            assert np.array_equal(frame.H, wanted)
            assert (frame.world is None) == (frame.index > 3)
            world = xlchan.apply_events(world, frame)
            assert world.clusters == other.world.clusters and world.index == frame.index
            ends = [[(a.user_id, a.cluster_id) for a in w.links] for w in (world, other.world)]
            assert ends[0] == ends[1]
            kinds |= {event.type for event in frame.events}
    assert len(kinds) == 6
    assert world.clusters[0].footprint.radius_m == 24.5
    assert children() == []


def test_a_stream_that_is_forgotten_ends_its_engine(children):
    next(xlchan.emulate())
    gc.collect()
    assert children() == []


def test_what_is_not_set_in_a_world_reads_as_none():
    with xlchan.emulate("live", set={"evolution.axis": "array"}) as stream:
        cluster = next(stream).world.clusters[0]
    assert [cluster.scatterers[0].angle_deg, cluster.range_m, cluster.footprint] == 3 * [None]
    assert cluster.position_m == [] and not cluster.HasField("range_m")
    assert copy.deepcopy(cluster) == pickle.loads(pickle.dumps(cluster)) == cluster
    with pytest.raises(AttributeError, match="read-only"):
        cluster.range_m = 1
    message = world_pb2.Cluster.FromString(cluster.SerializeToString())
    assert (message.id, message.range_m) == (cluster.id, 0)


def test_what_is_not_set_in_an_event_reads_as_none(busy):
    events = [event for frame in xlchan.read_trace(busy.trace) for event in frame.events]
    assert {event.cluster.range_m for event in events if event.cluster} == {None}
    assert {event.scatterer.sub_path for event in events if event.scatterer} == {None}


def test_the_curve_of_a_zf_detector_follows_from_the_sinrs_and_is_the_sweeps():
    """QPSK behind ZF has the BER Q(root of the SINR)."""
    keys = {**SMALL, "birthDeath": {}, "evolution.axis": "independent"}
    snrs, seen = [0, 6, 12], []

    def detector(frame):
        seen.append(frame.link.noise_variance)
        return np.linalg.pinv(frame.H) @ frame.link.y

    link = xlchan.Link("qpsk", symbols=500)
    curve = xlchan.ber_curve(detector, "live", snr_db=snrs, link=link, trials=150, set=keys)
    np.testing.assert_allclose(np.unique(seen), 10 ** (-np.array(snrs[::-1]) / 10))
    for snr, ber in zip(snrs, curve.ber["submitted"], strict=True):
        sinr = xlchan.generate("live", 150, set={**keys, "snrDb": snr})["sinr_zf"]
        wanted = erfc(np.sqrt(sinr / 2)).mean() / 2
        assert abs(ber - wanted) / np.sqrt(wanted / (sinr.size * 1000)) < SIGMAS

    flags = [*FLAGS, "--set=birthDeath={}", "--vary=snrDb=0,6,12", "--trials=150"]
    command("sweep", "live", *flags, "--ber=qpsk", "--symbols=500", "--out=a.csv")
    rows = np.genfromtxt("a.csv", delimiter=",", names=True)[1::3]
    np.testing.assert_allclose(curve.interval["zf"], np.c_[rows["ber_low"], rows["ber_high"]], 1e-5)
    np.testing.assert_allclose(curve.ber["zf_ls"], rows["ber_ls"], 1e-5)


def curve_of(detector):
    return xlchan.ber_curve(detector, set=SMALL, trials=2)


BAD_INPUT = {
    '^no preset or file is called "lve"; did you mean "live"': lambda: xlchan.generate("lve"),
    '^unknown key "users.cont"; did you mean "users.count"': lambda: xlchan.generate(
        {"users": {"cont": 3}}
    ),
    '^setting snrDb: snrDb must be a number .* not "inf"': lambda: xlchan.generate(
        set={"snrDb": np.inf}
    ),
    "^the result would take .* GB": lambda: xlchan.generate(frames=10**11, paths=True),
    "^setting users.count:": lambda: xlchan.emulate(set={"users.count": 0}),
    "^x has 17 rows of 99 samples, and the channel has 16 users": lambda: xlchan.propagate(
        "live", np.ones((17, 99)), 1e6
    ),
    "^x is read as 9 ports . 2 samples.* pass x.T": lambda: xlchan.propagate(
        "live", np.ones((9, 2)), 1e6
    ),
    "^each user must be a whole number from 0 to 15": lambda: xlchan.covariance(users=[16]),
    "^in trial 0 at 30 dB, the detector's result must be "
    "4 users . 64 symbols, not 24 . 64": lambda: curve_of(lambda frame: frame.link.y),
    "holds NaN at user 0, symbol 0": lambda: curve_of(lambda _: np.full((4, 64), np.nan)),
}


@pytest.mark.parametrize("message", BAD_INPUT)
def test_bad_input_is_an_exception_with_the_engines_message(message, children):
    with pytest.raises(xlchan.InputError, match=message):
        BAD_INPUT[message]()
    assert children() == []


def test_other_faults_end_the_engine_too(children):
    with pytest.raises(xlchan.RefusalError, match=r"^each user must be"):
        xlchan.emulate(users=[99])
    with pytest.raises(ZeroDivisionError):
        curve_of(lambda _: 1 / 0)
    with pytest.raises(TypeError, match="the detector returned None"):
        curve_of(lambda _: None)
    assert children() == []


def test_an_engine_that_is_killed_is_an_exception(children):
    with xlchan.emulate() as stream:
        os.kill(*children(), signal.SIGKILL)
        with pytest.raises(xlchan.StreamError, match=r"^the engine has stopped"):
            list(islice(stream, 9))
    with pytest.raises(xlchan.EngineError, match=r"^the engine was killed by signal 9"):
        curve_of(lambda frame: os.kill(*children(), signal.SIGKILL) or frame.link.y[:4])


@pytest.mark.parametrize(("wanted", "shown"), [(True, True), (None, False)])
def test_a_progress_bar_shows_if_asked_for_and_by_default_not_in_a_log(wanted, shown, capsys):
    xlchan.generate(frames=20, progress=wanted)
    assert ("/20" in capsys.readouterr().err) == shown


def test_the_paths_for_sionna_give_the_wideband_h_and_each_keeps_its_place():
    """They give H on each subcarrier and at each step, as users cross footprints."""
    keys = {**SMALL, "users.antennas": 2, "wideband.subcarriers": 4, "wideband.spacingHz": 1e6}
    up, down = (ImpulseResponses("semi-urban", way, 2, 7, keys) for way in ("uplink", "downlink"))
    up.draw(1, 1, 2)
    a, tau = up.draw(2, 9, 2)
    turns = np.exp(-2j * np.pi * tau[:, 0, :, :, None] * (np.arange(4) - 2) * 1e6)
    found = np.einsum("bmkqpt,bkpf->btfmkq", a[:, 0], turns).reshape(2, 9, 4, 24, 8)
    keys["evolution.stepSeconds"] = 0.5
    H = [
        xlchan.generate("semi-urban", 9, start=4, seed=7 + n * 2**20, set=keys)["H"] for n in (1, 2)
    ]
    assert abs(found - H).max() / abs(found).max() < 1e-5
    b, delays = down.draw(3, 9, 2)
    assert np.array_equal(b[1:, :, :, 0, :, : a.shape[5]], a[:, 0].transpose(0, 2, 3, 1, 4, 5))
    assert delays.shape == (3, 4, 1, b.shape[5])


def engine_of(pid):
    with suppress(OSError):
        for child in children_of(pid):
            if b"piped" in Path(f"/proc/{child}/cmdline").read_bytes():
                return child
    return None


@pytest.mark.parametrize(
    ("work", "name"),
    [
        ("generate", "SIGINT"),
        ("emulate", "SIGINT"),
        ("generate", "SIGKILL"),
        ("propagate", "SIGKILL"),
        ("ber_curve", "SIGKILL"),
        ("emulate", "SIGKILL"),
        ("read_trace", "SIGKILL"),
    ],
)
def test_a_signal_leaves_no_process_and_no_file(work, name, python, tmp_path):
    folder, arguments = tmp_path / "empty", []
    folder.mkdir()
    if work == "read_trace":
        command("run", "live", "--frames=200", "--out=a.mcap")
        os.truncate("a.mcap", os.path.getsize("a.mcap") - 1)
        arguments.append(tmp_path / "a.mcap")
    environment = {**os.environ, "TMPDIR": str(folder)}
    program = python(
        PROGRAMS, work, *arguments, cwd=folder, env=environment, stderr=subprocess.PIPE
    )
    until(lambda: engine_of(program.pid))
    time.sleep(1.5)
    engine = until(lambda: engine_of(program.pid))
    assert is_running(engine)
    program.send_signal(signal.Signals[name])
    complaint = program.communicate()[1]
    until(lambda: not is_running(engine))
    assert list(folder.iterdir()) == []
    assert ("KeyboardInterrupt" in complaint) == (name == "SIGINT")


def test_the_notebook_goes_from_nothing_to_a_plotted_curve():
    notebook = nbformat.read(ROOT / "clients/python/examples/ber_curve.ipynb", 4)
    nbclient.execute(notebook)
    shown = [each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", [])]
    assert any("Your detector" in data.get("text/plain", "") for data in shown)
    assert len(shown[-1]["image/png"]) > 20_000
