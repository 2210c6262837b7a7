"""Times quadriga-lib or Sionna making narrowband channels on one thread, as baseline.py is timed.

They implement other models, with no visibility regions, so each ray reaches every antenna.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np

# Makes some frames' worth of channels, and says how much.
Work = Callable[[], float]


def quadriga(antennas: int, users: int, rays: int, carrier: float) -> list[Work]:
    from quadriga_lib import arrayant

    random = np.random.default_rng(1)
    angles = random.uniform(-1.5, 1.5, (4, rays))
    gains, lengths = np.full(rays, 1 / rays), random.uniform(100, 200, rays)
    polarisation, still = np.outer(np.eye(8)[0], np.ones(rays)), np.zeros(3)

    def piece(elements: int) -> Work:
        """Its cost grows with the square of an array's size, so it gets the array in pieces."""
        single, array = arrayant.generate("omni", res=90), arrayant.generate("omni", res=90)
        for name in [name for name in array if name.startswith(("e_theta", "e_phi"))]:
            array[name] = np.asfortranarray(np.repeat(np.atleast_3d(array[name]), elements, axis=2))
        array["element_pos"] = np.outer([0, 1.5e8 / carrier, 0], np.arange(elements))
        del array["coupling_re"], array["coupling_im"]
        paths = (*angles, gains, lengths, polarisation)

        def work() -> float:
            ends = (random.uniform(20, 50, 3), still, still, still)
            re, im, *_ = arrayant.get_channels_planar(single, array, *paths, *ends, carrier)
            assert (re.sum(axis=2) + 1j * im.sum(axis=2)).shape == (elements, 1)
            return elements / antennas / users

        return work

    return [piece(elements) for elements in (8, 16, 32, 64, 128)]


def sionna(antennas: int, users: int, rays: int, carrier: float) -> list[Work]:
    import torch
    from sionna.phy.channel.tr38901 import CDL, AntennaArray, models

    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    # CDL-A, cut down to as many clusters of 20 rays as make up our count.
    table = models.load_json(models.parameter_file("CDL-A.json", "19.2"))
    clusters = round(rays / 20)
    table = {key: v[:clusters] if isinstance(v, list) else v for key, v in table.items()}
    ends = [AntennaArray(1, count, "single", "V", "omni", carrier) for count in (1, antennas)]
    with mock.patch.object(models, "load_json", lambda _: {**table, "num_clusters": clusters}):
        model = CDL("A", 1e-7, carrier, *ends, "uplink", min_speed=5.0, max_speed=5.0)

    def batch(links: int, steps: int) -> Work:
        def work() -> float:
            channel = model(links, steps, 1000.0)[0].sum(dim=5)
            assert channel.numel() == links * antennas * steps
            return links * steps / users

        return work

    return [
        batch(max(1, 2**size // antennas // steps), steps)
        for size in (14, 17)
        for steps in (16, 64)
    ]


def rate(work: Work, seconds: float) -> float:
    started, frames = time.perf_counter(), 0.0
    while time.perf_counter() - started < seconds:
        frames += work()
    return frames / (time.perf_counter() - started)


def main() -> None:
    scenario: dict[str, Any] = json.loads(input())["scenario"]
    users = scenario["users"]
    rays = users["visibleClusters"] * scenario["clusters"]["scatterers"]
    make = {"quadriga": quadriga, "sionna": sionna}[sys.argv[1]]
    choices = make(scenario["array"]["elements"], users["count"], rays, scenario["carrierHz"])
    best = max(choices * 2, key=lambda work: rate(work, 0.1))
    print(f"the best of {len(choices)} ways to batch", flush=True)
    for seconds in sys.stdin:
        print(rate(best, float(seconds)), flush=True)


if __name__ == "__main__":
    main()
