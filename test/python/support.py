"""Scenarios, the command, and what its exports say that frames hold."""

import hashlib
import json
import subprocess
import time
import warnings
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
MAIN = ROOT / "dist/src/cli/main.js"
PROGRAMS = Path(__file__).with_name("programs.py")

# A small world in which everything is born and dies within a second.
BUSY = {
    "array": {"elements": 24},
    "users": {"count": 4, "visibleClusters": 2, "scatterers": 2},
    "clusters": {
        "count": 4,
        "scatterers": 3,
        "region": {"antennas": 12},
        "taper": {"unit": "db-per-metre"},
    },
    "birthDeath": {
        "clusters": {"birthRate": 24, "deathRate": 8, "coherenceM": 1},
        "scatterers": {"birthRate": 2, "deathRate": 1, "coherenceM": 1},
    },
}
BUSY_UPA = {
    **BUSY,
    "array": {"type": "upa", "columns": 6, "rows": 4},
    "users": {**BUSY["users"], "coupling": "full"},
}


def scenario_file(scenario, path="scenario.json"):
    """A preset's name stays as it is."""
    if isinstance(scenario, str):
        return scenario
    Path(path).write_text(json.dumps(scenario))
    return path


def command(*arguments):
    done = subprocess.run(
        ["node", MAIN, *map(str, arguments), "--force"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def record(scenario, frames, path):
    """A run also ends its chunks by the clock. Those of a converted copy are always the same."""
    command(
        "run", scenario_file(scenario, path.with_suffix(".json")), "--frames", frames, "--out", path
    )
    command("convert", path, whole := path.with_name("whole.mcap"))
    whole.replace(path)
    return path


def described(frames):
    return [
        _description(f.index, f.H, f.sinr["mmse"], [[e.type, e.time] for e in f.events])
        for f in frames
    ]


def exported(source, folder):
    """What `described` must give for a trace, from the command's .npz and .jsonl files."""
    npz, jsonl = Path(folder, "exported.npz"), Path(folder, "exported.jsonl")
    for path in (npz, jsonl):
        command("convert", source, path)
    with np.load(npz) as arrays:
        rows = zip(arrays["H"], arrays["sinr_mmse"], json_lines(jsonl), strict=True)
    return [
        _description(line["index"], H, sinr, [[e["type"], e["time"]] for e in line["events"]])
        for H, sinr, line in rows
    ]


def _description(index, H, sinr, events):
    digest = [str(H.dtype), *H.shape, hashlib.sha256(H).hexdigest()]
    return {"index": index, "H": digest, "mmse": sinr.tolist(), "events": events}


def json_lines(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


@contextmanager
def warned():
    """Gives a list, which has the text of every warning once the block has ended."""
    texts = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield texts
    texts += [str(each.message) for each in caught if each.category is UserWarning]


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def is_running(pid):
    """A process that nobody has reaped has ended too."""
    with suppress(OSError):
        return ") Z" not in Path(f"/proc/{pid}/stat").read_text()
    return False


def children_of(pid="self"):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return {int(child) for path in lists for child in path.read_text().split()}
