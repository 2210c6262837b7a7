"""The package with its own engine. `standalone_cases.py CASE FOLDER` prints a result as JSON."""

import contextlib
import gc
import io
import json
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from itertools import islice
from pathlib import Path

import numpy as np
import scipy.io
from scipy.special import erfc

import xlchan
from xlchan._engine.impulse_responses import ImpulseResponses
from xlchan.v1 import world_pb2

case, folder = sys.argv[1:]
os.chdir(folder)
SMALL = {"array.elements": np.int64(24), "users.count": 4}
FLAGS = [f"--set={key}={value}" for key, value in SMALL.items()]


def command(*arguments):
    line = [sys.executable, "-m", "xlchan", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True)


def succeeds(*arguments):
    done = command(*arguments, "--force")
    assert done.returncode == 0, done.stderr


def refusal(call):
    try:
        call()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def children():
    lists = Path("/proc/self/task").glob("*/children")
    return [int(pid) for path in lists for pid in path.read_text().split()]


def slow_reader():
    """Python stops now and then, for long enough that the pipe from the engine fills."""
    signal.signal(signal.SIGALRM, lambda *_: time.sleep(0.05))
    signal.setitimer(signal.ITIMER_REAL, 0.06, 0.06)
    slow = xlchan.generate("live", 1000, workers=2)["H"]
    signal.setitimer(signal.ITIMER_REAL, 0)
    return np.array_equal(slow, xlchan.generate("live", 1000)["H"])


def generate():
    flags = [*FLAGS, "--frames=300", "--from=70", "--seed=3", "--paths", "--condition"]
    keys = {"start": 70, "seed": 3, "set": SMALL, "paths": True, "truth": True, "condition": True}
    for preset, workers in (("near-field", 1), ("multipath", 2)):
        data = xlchan.generate(preset, 300, workers=workers, **keys)
        succeeds("run", preset, *flags, "--truth", "--out=a.npz")
        saved = np.load("a.npz")
        assert list(data) == saved.files
        for name, array in data.items():
            assert array.dtype == saved[name].dtype and np.array_equal(array, saved[name]), name
    succeeds("run", preset, *flags, "--out=a.mcap")
    succeeds("convert", "a.mcap", "a.mat", "--truth")
    converted = scipy.io.loadmat("a.mat")["mean_power"]
    assert converted.dtype == np.float32 and np.array_equal(converted, data["mean_power"])
    assert np.array_equal(data["mean_power"] > 0, abs(data["H"][:, 0]) > 0)

    Path("s.json").write_text(str(data["scenario"]))
    for scenario in (Path("s.json"), "s.json", json.loads(str(data["scenario"]))):
        assert np.array_equal(xlchan.generate(scenario, start=71)["H"], data["H"][1:2])
    assert children() == []
    return [command("convert", "a.npz", "b.npz", "--truth").stderr.splitlines()[-1]]


def covariance():
    """The largest gap to the sample covariance, in standard errors."""
    keys = {"array.elements": 6, "users.count": 2, "birthDeath": {}, "evolution.axis": "array"}
    keys |= {"lineOfSight.area": {"xM": [2, 2], "yM": [1, 1]}, "clusters.spreadDeg": 30}
    data = xlchan.generate("near-field", 6000, set=keys, truth=True)
    phi = xlchan.covariance("near-field", 9, users=[1, 0], set=keys)[::-1]
    np.testing.assert_allclose(np.einsum("kmm->mk", phi).real, data["mean_power"][9], 1e-6)
    products = np.einsum("fmk,fnk->fkmn", data["H"], data["H"].conj()).astype(complex)
    return float((abs(products.mean(0) - phi) / products.std(0) * 6000**0.5).max())


def propagate():
    x = np.random.default_rng(1).normal(size=(2, 100_000, 2)) @ [1, 1j] / 2**0.5
    np.save("x.npy", x)
    succeeds("run", "multipath", *FLAGS, "--frames=120", "--out=a.mcap")
    np.save("H.npy", xlchan.generate("live", 120, set=SMALL)["H"].transpose(1, 2, 0))
    cases = [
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
    ]
    for source, keys, flags in cases:
        succeeds("propagate", source, "--in=x.npy", "--out=y.npy", "--sample-rate=1e6", *flags)
        assert np.array_equal(
            xlchan.propagate(source, x, sample_rate=1e6, **keys), np.load("y.npy")
        )
    loud = 100 * x[0, :99]
    with warnings.catch_warnings(record=True) as caught:
        xlchan.propagate("live", 0 * loud, 1e6)
    return [
        *([str(each.message), Path(each.filename).name] for each in caught),
        refusal(lambda: xlchan.propagate("live", loud, 1e6)),
        refusal(lambda: xlchan.propagate("H.npy", loud, 1e6, axes="antenna,user")),
        np.allclose(
            xlchan.propagate("live", loud, 1e6, level=40),
            100 * xlchan.propagate("live", loud / 100, 1e6),
            atol=1e-4,
        ),
    ]


def estimates():
    """Eq. 26 with a ZF combiner of H_est gives the SINR, from every source of frames."""
    keys = {**SMALL, "csi": {"ageSeconds": 0.001}}
    data = xlchan.generate("live", 3, set=keys)
    H, combiner = data["H"].astype(complex), np.linalg.pinv(data["H_est"].astype(complex))
    gains = abs(combiner @ H) ** 2
    wanted = np.einsum("fkk->fk", gains)
    noise = data["noise_variance"] * (abs(combiner) ** 2).sum(2)
    np.testing.assert_allclose(data["sinr_zf"], wanted / (gains.sum(2) - wanted + noise), 1e-3)
    succeeds("run", "live", *FLAGS, "--set=csi.ageSeconds=0.001", "--frames=3", "--out=a.mcap")
    with xlchan.emulate("live", set=keys) as stream:
        for frames in (islice(stream, 3), xlchan.read_trace("a.mcap")):
            assert np.array_equal([frame.H_est for frame in frames], data["H_est"])
    with xlchan.emulate() as stream:
        return refusal(lambda: next(stream).H_est)


def merged():
    Path("s.yaml").write_text("extends: live\nclusters: {scatterers: 4}\n")
    H = [
        xlchan.generate(scenario, set=keys)["H"]
        for scenario, keys in (
            ("live", {"clusters.scatterers": 4}),
            ("live", {"clusters": {"scatterers": 4}}),
            ("s.yaml", None),
            ({"extends": "live", "clusters": {"scatterers": 4}}, None),
        )
    ]
    return all(np.array_equal(H[0], other) for other in H)


def usual_trials():
    curve = xlchan.ber_curve(None, "live", [0, 60], set=SMALL, link=xlchan.Link(symbols=4))
    return [curve.worlds.tolist(), curve.rough["zf"].tolist()]


def emulate():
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
    assert children() == []
    lost = xlchan.emulate("live", set={"evolution.axis": "array"})
    cluster = next(lost).world.clusters[0]
    copy = world_pb2.Cluster.FromString(cluster.SerializeToString())
    assert copy.id == cluster.id and not cluster.HasField("range_m")
    unset = [cluster.scatterers[0].angle_deg, cluster.range_m, cluster.footprint]
    del lost
    gc.collect()
    assert children() == []
    return {"kinds": len(kinds), "unset": unset, "set": world.clusters[0].footprint.radius_m}


def zero_forcing():
    """QPSK behind ZF has the BER Q(root of the SINR). Gives the gaps in standard errors."""
    keys = {**SMALL, "birthDeath": {}, "evolution.axis": "independent"}
    snrs, seen = [0, 6, 12], []

    def detector(frame):
        seen.append(frame.link.noise_variance)
        return np.linalg.pinv(frame.H) @ frame.link.y

    link = xlchan.Link("qpsk", symbols=500)
    curve = xlchan.ber_curve(detector, "live", snr_db=snrs, link=link, trials=150, set=keys)
    np.testing.assert_allclose(np.unique(seen), 10 ** (-np.array(snrs[::-1]) / 10))
    gaps = []
    for snr, ber in zip(snrs, curve.ber["submitted"], strict=True):
        sinr = xlchan.generate("live", 150, set={**keys, "snrDb": snr})["sinr_zf"]
        wanted = erfc(np.sqrt(sinr / 2)).mean() / 2
        gaps.append(float(abs(ber - wanted) / np.sqrt(wanted / (sinr.size * 1000))))

    flags = [*FLAGS, "--set=birthDeath={}", "--vary=snrDb=0,6,12", "--trials=150"]
    succeeds("sweep", "live", *flags, "--ber=qpsk", "--symbols=500", "--out=a.csv")
    rows = np.genfromtxt("a.csv", delimiter=",", names=True)[1::3]
    np.testing.assert_allclose(curve.interval["zf"], np.c_[rows["ber_low"], rows["ber_high"]], 1e-5)
    np.testing.assert_allclose(curve.ber["zf_ls"], rows["ber_ls"], 1e-5)
    return gaps


def faults():
    def curve(detector):
        return lambda: xlchan.ber_curve(detector, set=SMALL, trials=2)

    found = [
        refusal(call)
        for call in (
            lambda: xlchan.generate("lve"),
            lambda: xlchan.generate({"users": {"cont": 3}}),
            lambda: xlchan.generate(set={"snrDb": np.inf}),
            lambda: xlchan.generate(frames=10**11, paths=True),
            lambda: xlchan.emulate(users=[99]),
            lambda: xlchan.emulate(set={"users.count": 0}),
            lambda: xlchan.propagate("live", np.ones((17, 99)), 1e6),
            lambda: xlchan.covariance(users=[16]),
            curve(lambda frame: frame.link.y),
            curve(lambda frame: np.full((4, 64), np.nan)),
            curve(lambda frame: 1 / 0),
        )
    ]
    assert children() == []
    stream = xlchan.emulate()
    os.kill(*children(), 9)
    found.append(refusal(lambda: list(islice(stream, 9))))
    found.append(refusal(curve(lambda frame: os.kill(*children(), 9) or frame.link.y[:4])))
    return found


def progress():
    shown = []
    for wanted in (True, None):
        with contextlib.redirect_stderr(io.StringIO()) as text:
            xlchan.generate(frames=20, progress=wanted)
        shown.append("/20" in text.getvalue())
    return shown


def impulse_responses():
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
    b, delays = down.draw(3, 9, 2)
    assert np.array_equal(b[1:, :, :, 0, :, : a.shape[5]], a[:, 0].transpose(0, 2, 3, 1, 4, 5))
    assert delays.shape == (3, 4, 1, b.shape[5])
    return float(abs(found - H).max() / abs(found).max())


def busy():
    """Prints its engine's process id during each kind of long work, for the test to stop it."""
    kind = os.environ["KIND"]

    def announce():
        while not children() or b"piped" not in Path(f"/proc/{children()[0]}/cmdline").read_bytes():
            time.sleep(0.1)
        print(children()[0], flush=True)

    threading.Timer(2, announce).start()
    if kind == "generate":
        xlchan.generate("live", 10**6, set={"array.elements": 4, "evolution.axis": "independent"})
    elif kind == "propagate":
        xlchan.propagate("multipath", np.ones(10**7), 1e3, antennas=[0], workers=2)
    elif kind == "ber_curve":
        xlchan.ber_curve(None, trials=10**6)
    else:
        with xlchan.emulate():
            time.sleep(600)


print(json.dumps(globals()[case]()))
