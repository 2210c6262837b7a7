"""A whole signal through the channel, with no server."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._client.waveform import Beams, Between, Level, checked_level, signal_rows, waveform_settings
from .._data.arrays import Complex
from .._data.options import LAST_FRAME, indices, whole
from .._errors import InputError
from .process import Engine, Scenario, check_fits, scenario_job
from .progress import progress_bar


def _real(name: str, value: float | None, low: float, high: float) -> float | None:
    if value is None or (isinstance(value, numbers.Real) and low <= float(value) <= high):
        return None if value is None else float(value)
    raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")


def _listed(names: str | Iterable[str] | None) -> str | None:
    return names if names is None or isinstance(names, str) else ",".join(names)


def propagate(
    source: Scenario,
    x: ArrayLike,
    sample_rate: float,
    *,
    downlink: bool = False,
    noise: bool = True,
    level: Level | None = None,
    users: Iterable[int] | None = None,
    antennas: Iterable[int] | None = None,
    beams: Beams | None = None,
    ports: Iterable[Iterable[int]] | None = None,
    between: Between | None = None,
    start: int | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    snr_db: float | None = None,
    variable: str | None = None,
    imaginary: str | None = None,
    delays: str | None = None,
    normalize: bool | Literal["users"] = False,
    axes: str | None = None,
    delay_axes: str | None = None,
    layout: Literal["sionna", "sionna-rt", "quadriga"] | None = None,
    array: Literal["rx", "tx"] | None = None,
    skip_missing: bool = False,
    step: float | None = None,
    workers: int = 1,
    progress: bool | None = None,
) -> Complex:
    """Sends x through the moving multipath channel, as `xlchan propagate` does.

    The result is ports x samples, with as many samples as x and no latency.

    Args:
        source: A scenario, or the path of a trace or of a file that holds H.
        x: Ports x samples. A vector is one port.
        sample_rate: Samples per second.
        downlink, noise, users, antennas, beams, ports, between: As in `Stream.propagate`.
        level: The power of x in dB that counts as 1. With "measured" it is the power that x has,
            apart from its silence. With noise, an x more than 10 dB from 1 needs a level.
        start: The frame at whose time the first sample is sent.
        seed, set, workers, progress: As in `generate`.
        snr_db: Replaces the source's SNR, which holds for an x at the level.
        variable, imaginary, delays, normalize, axes, delay_axes, layout, array, skip_missing, step:
            For a file that holds H or the gains of paths, as the flags of `xlchan convert`.
    """
    rows = signal_rows(x)
    length = rows.shape[1]
    if length == 0:
        raise InputError("x holds no samples")
    settings = waveform_settings(
        sample_rate, {"downlink": downlink, "noise": noise, "ports": ports}
    )
    job = {
        **scenario_job(source, seed, set, workers),
        "job": "propagate",
        "shape": rows.shape,
        "sampleRate": settings.sample_rate,
        "downlink": settings.downlink,
        "noise": not settings.noiseless,
        "level": checked_level(level),
        "users": indices("users", users),
        "antennas": indices("antennas", antennas),
        "ports": [list(port.members) for port in settings.ports],
        "beams": beams,
        "between": between,
        "from": None if start is None else whole("start", start, 0, LAST_FRAME),
        "snrDb": _real("snr_db", snr_db, -400, 400),
        "variable": variable,
        "imaginary": imaginary,
        "delays": delays,
        "normalize": normalize or None,
        "axes": _listed(axes),
        "delayAxes": _listed(delay_axes),
        "layout": layout,
        "array": array,
        "skipMissing": bool(skip_missing) or None,
        "step": _real("step", step, 1e-12, 1e6),
    }
    with Engine() as engine, progress_bar(length, "samples", progress) as bar:
        engine.send(job)
        outputs = engine.receive()["outputs"]
        advice = "choose some antennas, use beams, or write a file with `xlchan propagate`"
        check_fits([((outputs, length), np.complex64)], advice)
        y, done = np.empty((outputs, length), np.complex64), 0
        while "finished" not in (message := engine.receive()):
            if "wanted" in message:
                wanted = rows[:, slice(*message["wanted"])]
                engine.send({}, *(np.ascontiguousarray(row).view(np.uint8).data for row in wanted))
                continue
            more = message["samples"]
            for row in y[:, done : done + more]:
                engine.read_into(row)
            done += more
            bar.update(more)
    return y
