"""Channels and their ground truth, as arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from .._data.options import LAST_FRAME, indices, whole
from .process import Engine, Scenario, check_fits, scenario_job
from .progress import progress_bar


class _ArraySpec(TypedDict):
    name: str
    element: str
    shape: list[int]


def _check_size(specs: list[_ArraySpec]) -> None:
    advice = "ask for fewer frames at a time, or write a file with `xlchan run`"
    check_fits(((spec["shape"], spec["element"]) for spec in specs), advice)


def generate(
    scenario: Scenario = "live",
    frames: int = 1,
    *,
    start: int = 0,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    paths: bool = False,
    truth: bool = False,
    condition: bool = False,
    workers: int = 1,
    progress: bool | None = None,
) -> dict[str, NDArray[Any]]:
    """Makes frames, and gives the arrays of the .npz file that `xlchan run` would write.

    Args:
        scenario: A preset's name, the path of a file, or a dict.
        frames: How many frames.
        start: The first frame.
        seed: Replaces the scenario's seed.
        set: Replaces keys, as in {"users.count": 8}.
        paths: Adds "path_gains", "path_delays" and "path_clusters".
        truth: Adds "mean_power", frames x antennas x users, which is above 0 where a user is seen.
        condition: Adds "condition_number".
        workers: Threads that make the frames.
        progress: Whether to show a bar. By default there is one for long work, if anyone watches.
    """
    frames = whole("frames", frames, 1, LAST_FRAME)
    job = {
        **scenario_job(scenario, seed, set, workers),
        "job": "generate",
        "from": whole("start", start, 0, LAST_FRAME),
        "frames": frames,
        "paths": bool(paths),
        "truth": bool(truth),
        "condition": bool(condition),
    }
    with Engine() as engine:
        engine.send(job)
        message = engine.receive()
        if paths:
            _check_size(message["least"])
            with progress_bar(frames, "frames searched for paths", progress) as bar:
                while "searched" in (message := engine.receive()):
                    bar.update(message["searched"] - bar.n)
        _check_size(message["series"])
        data = {"scenario": np.array(message["scenario"])}
        for spec in message["constants"]:
            data[spec["name"]] = engine.read_array(spec["shape"], spec["element"])
        series = {s["name"]: np.empty(s["shape"], s["element"]) for s in message["series"]}
        with progress_bar(frames, "frames", progress) as bar:
            done = 0
            while done < frames:
                count = engine.receive()["frames"]
                for array in series.values():
                    engine.read_into(array[done : done + count])
                done += count
                bar.update(count)
    return data | series


def covariance(
    scenario: Scenario = "live",
    index: int = 0,
    *,
    users: Iterable[int] | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    progress: bool | None = None,
) -> NDArray[np.complex128]:
    """Each user's E[h h^H] in the world of one frame, as users x antennas x antennas.

    The mean is over the gains, with the clusters as they are in that frame. It includes the direct
    ray, and its diagonal is the frame's "mean_power". For a stream or a trace, give its
    `info.scenario` and the frame's index.
    """
    job = {
        **scenario_job(scenario, seed, set),
        "job": "covariance",
        "index": whole("the frame", index, 0, LAST_FRAME),
        "users": indices("users", users),
    }
    with Engine() as engine:
        engine.send(job)
        shape = engine.receive()["shape"]
        check_fits([(shape, np.complex128)], "ask for fewer users at a time")
        result = np.empty(shape, np.complex128)
        with progress_bar(len(result), "users", progress) as bar:
            for matrix in result:
                engine.receive()
                engine.read_into(matrix)
                bar.update()
    return result
