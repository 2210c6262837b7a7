"""A strong NumPy implementation of the per-frame work: the keyhole ray sum and three SINRs.

Its first line of input is a ULA world as JSON. Each later line is a time in seconds, for which it
runs and then prints its frames per second. The world stays fixed, so unlike xlchan it does no
births, deaths, fades or events, and it never checks the rank.
"""

import json
import sys
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import zherk
from scipy.linalg.lapack import zpotrf, ztrtri
from threadpoolctl import threadpool_info, threadpool_limits

Complex = NDArray[np.complex64]
Real = NDArray[np.float64]
RANDOM = np.random.default_rng(1)


def gaussians(*shape: int) -> Complex:
    parts = RANDOM.standard_normal((*shape, 2), dtype=np.float32) * np.float32(0.5**0.5)
    return parts.view(np.complex64)[..., 0]


def phasors(times: Real, dopplers: Real) -> Complex:
    turns = np.multiply.outer(times, dopplers)
    angles = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    out = np.empty(angles.shape, np.complex64)
    out.real = np.cos(angles)
    out.imag = np.sin(angles)
    return out


@dataclass
class Cluster:
    region: slice
    users: list[int]
    dopplers: Real
    # Scatterers x (users x region antennas): gain, weight, taper and steering in one matrix.
    rays: Complex


def make_cluster(world: dict[str, Any], cluster: dict[str, Any]) -> Cluster:
    scenario = world["scenario"]
    spacing = scenario["array"]["spacingWavelengths"]
    links = [link for link in world["links"] if link["clusterId"] == cluster["id"]]
    first, count = cluster["region"]["firstColumn"], cluster["region"]["columns"]
    offsets = np.arange(count) - count // 2
    metres = np.abs(offsets) * spacing * 299_792_458 / scenario["carrierHz"]
    taper = 10 ** (-cluster["slope"] * metres / 10)
    sines = np.sin(np.radians([scatterer["angleDeg"] for scatterer in cluster["scatterers"]]))
    steering = np.exp(-2j * np.pi * spacing * np.outer(sines, offsets))
    steering *= np.sqrt(taper / taper.sum() / len(sines))
    gains = gaussians(len(sines), len(links)) * np.sqrt([link["weight"] for link in links])
    rays = (gains[:, :, None] * steering[:, None, :]).reshape(len(sines), -1)
    return Cluster(
        slice(first, first + count),
        [link["userId"] for link in links],
        np.array([scatterer["dopplerHz"] for scatterer in cluster["scatterers"]]),
        rays.astype(np.complex64),
    )


class Baseline:
    def __init__(self, world: dict[str, Any]) -> None:
        scenario = world["scenario"]
        self.antennas = scenario["array"]["elements"]
        self.step = scenario["evolution"]["stepSeconds"]
        self.noise = 10 ** (-scenario["snrDb"] / 10)
        clusters = (make_cluster(world, cluster) for cluster in world["clusters"])
        self.clusters = [cluster for cluster in clusters if cluster.users]
        self.dopplers = np.array(
            [[each["dopplerHz"] for each in user["scatterers"]] for user in world["users"]]
        )
        self.gains = gaussians(*self.dopplers.shape) / np.float32(self.dopplers.shape[1] ** 0.5)

    def channels(self, first: int, frames: int) -> Complex:
        """Frames x users x antennas, which is H in Fortran order."""
        times = (first + np.arange(frames)) * self.step
        channel = np.zeros((frames, len(self.gains), self.antennas), np.complex64)
        for cluster in self.clusters:
            sums = phasors(times, cluster.dopplers) @ cluster.rays
            parts = sums.reshape(frames, len(cluster.users), -1)
            for position, user in enumerate(cluster.users):
                channel[:, user, cluster.region] += parts[:, position]
        channel *= (phasors(times, self.dopplers) * self.gains).sum(axis=2)[:, :, None]
        return channel

    def sinr(self, channel: Complex) -> Real:
        """MRC, ZF and MMSE x frames x users."""
        frames, users, _ = channel.shape
        # Gram matrices and both inverse factors. The transposes are in Fortran order.
        work = np.zeros((3, frames, users, users), np.complex128)
        for frame in range(frames):
            wide = channel[frame].astype(np.complex128).T
            zherk(1.0, wide, trans=2, lower=1, c=work[0, frame].T, overwrite_c=1)
        work[1] = work[0]
        work[2] = work[0] + self.noise * np.eye(users)
        for matrix in work[1:].reshape(-1, users, users):
            factor, _ = zpotrf(matrix.T, lower=1, overwrite_a=1, clean=0)
            ztrtri(factor, lower=1, overwrite_c=1)
        squares = work.real**2 + work.imag**2
        power = np.einsum("fkk->fk", work[0].real)
        rows = squares.sum(axis=3)
        cross = rows[0] + squares[0].sum(axis=1) - 2 * power**2
        mrc = power**2 / (cross + self.noise * power)
        return np.stack([mrc, 1 / (self.noise * rows[1]), 1 / (self.noise * rows[2]) - 1])

    def check(self) -> None:
        """Holds the fast path against plain inverses, so that it cannot be fast by being wrong."""
        channel = self.channels(7, 1)
        matrix = channel[0].astype(np.complex128).T
        gram = matrix.conj().T @ matrix
        power = gram.diagonal().real
        loaded = gram + self.noise * np.eye(len(gram))
        expected = [
            power**2 / ((abs(gram) ** 2).sum(axis=1) - power**2 + self.noise * power),
            1 / (self.noise * np.linalg.inv(gram).diagonal().real),
            1 / (self.noise * np.linalg.inv(loaded).diagonal().real) - 1,
        ]
        np.testing.assert_allclose(self.sinr(channel)[:, 0], expected, rtol=1e-6)

    def rate(self, batch: int, seconds: float) -> float:
        started = time.perf_counter()
        frames = 0
        while time.perf_counter() - started < seconds:
            self.sinr(self.channels(frames, batch))
            frames += batch
        return frames / (time.perf_counter() - started)


def main() -> None:
    baseline = Baseline(json.loads(input()))
    with threadpool_limits(1):
        baseline.check()
        entries = baseline.antennas * len(baseline.gains)
        sizes = [max(1, 2**size // entries) for size in range(18, 24)]
        trials = [(baseline.rate(n, 0.1), n) for _ in range(3) for n in sorted(set(sizes))]
        _, batch = max(trials)
        kernels = sorted({library.get("architecture", "?") for library in threadpool_info()})
        print(f"OpenBLAS kernel {', '.join(kernels)}, {batch} frames a batch", flush=True)
        for seconds in sys.stdin:
            print(baseline.rate(batch, float(seconds)), flush=True)


if __name__ == "__main__":
    main()
