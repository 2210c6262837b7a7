"""A strong NumPy implementation of the per-frame work: the keyhole ray sum and three SINRs.

Its first line of input is a ULA world as JSON. Each later line is a time in seconds, for which it
runs and then prints its frames per second. The world stays fixed, so unlike xlchan it does no
births, deaths, fades or events, and it never checks the rank.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs
from scipy.linalg.blas import zherk
from threadpoolctl import threadpool_info, threadpool_limits

Complex = NDArray[np.complex64]
Real = NDArray[np.float64]
RANDOM = np.random.Generator(np.random.SFC64(1))


def uniforms(*shape: int) -> NDArray[np.float32]:
    return RANDOM.random(shape, dtype=np.float32)


def polar(angles: NDArray[np.float32], radii: NDArray[np.float32] | float = 1) -> Complex:
    out = np.empty(angles.shape, np.complex64)
    np.multiply(np.cos(angles), radii, out=out.real)
    np.multiply(np.sin(angles), radii, out=out.imag)
    return out


def gaussians(*shape: int) -> Complex:
    """CN(0, 1) by Box and Muller, which in float32 is quicker than NumPy's own normals."""
    return polar(uniforms(*shape) * np.float32(2 * np.pi), np.sqrt(-np.log(1 - uniforms(*shape))))


def phasors(times: Real, dopplers: Real) -> Complex:
    turns = np.multiply.outer(times, dopplers)
    return polar((turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi))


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


def sinr(channel: Complex, noise: float) -> Real:
    """MRC, ZF and MMSE x frames x users."""
    frames, users, _ = channel.shape
    work = np.zeros((3, frames, users, users), np.complex128)
    for matrix, gram in zip(channel, work[0], strict=True):
        zherk(1.0, matrix.astype(np.complex128).T, trans=2, lower=1, c=gram.T, overwrite_c=1)
    return sinr_of_grams(work, noise)


def sinr_of_grams(work: NDArray[Any], noise: float) -> Real:
    """`work` has one triangle of each Gram matrix, and room for both inverse factors.

    Their transposes are in Fortran order.
    """
    users = work.shape[-1]
    potrf, trtri = get_lapack_funcs(("potrf", "trtri"), dtype=work.dtype)
    work[1:] = work[0]
    np.einsum("fkk->fk", work[2])[:] += noise
    for matrix in work[1:].reshape(-1, users, users):
        factor, _ = potrf(matrix.T, lower=1, overwrite_a=1, clean=0)
        trtri(factor, lower=1, overwrite_c=1)
    power = np.einsum("fkk->fk", work[0].real).copy()
    np.einsum("fkk->fk", work[0])[:] = 0
    parts = work.view(power.dtype)
    rows = np.einsum("cfkj,cfkj->cfk", parts, parts)
    columns = np.einsum("fkj,fkj->fj", parts[0], parts[0])
    mrc = power**2 / (rows[0] + columns[:, ::2] + columns[:, 1::2] + noise * power)
    return np.stack([mrc, 1 / (noise * rows[1]), 1 / (noise * rows[2]) - 1])


def check(channel: Complex, noise: float, found: Real, tolerance: float) -> None:
    """Holds the fast path against plain inverses, so that it cannot be fast by being wrong."""
    matrix = channel[0].astype(np.complex128).T
    gram = matrix.conj().T @ matrix
    power = gram.diagonal().real
    loaded = gram + noise * np.eye(len(gram))
    expected = [
        power**2 / ((abs(gram) ** 2).sum(axis=1) - power**2 + noise * power),
        1 / (noise * np.linalg.inv(gram).diagonal().real),
        1 / (noise * np.linalg.inv(loaded).diagonal().real) - 1,
    ]
    # MMSE's subtraction of 1 leaves a weak user an absolute error.
    np.testing.assert_allclose(1 + found[:, 0], np.add(1, expected), tolerance)


def take_turns(run: Callable[[int, int], object], batches: Iterable[int]) -> None:
    """Finds the best batch for `run(first frame, frames)`, and then answers each line of input."""

    def rate(batch: int, seconds: float) -> float:
        started = time.perf_counter()
        frames = 0
        while time.perf_counter() - started < seconds:
            run(frames, batch)
            frames += batch
        return frames / (time.perf_counter() - started)

    _, batch = max((rate(n, 0.1), n) for n in 3 * sorted(set(batches)))
    kernels = sorted({library.get("architecture", "?") for library in threadpool_info()})
    print(f"OpenBLAS kernel {', '.join(kernels)}, {batch} frames a batch", flush=True)
    for seconds in sys.stdin:
        print(rate(batch, float(seconds)), flush=True)


def main() -> None:
    baseline = Baseline(json.loads(input()))
    with threadpool_limits(1):
        channel = baseline.channels(7, 1)
        check(channel, baseline.noise, sinr(channel, baseline.noise), 1e-6)
        entries = baseline.antennas * len(baseline.gains)
        take_turns(
            lambda first, frames: sinr(baseline.channels(first, frames), baseline.noise),
            (max(1, 2**size // entries) for size in range(18, 24)),
        )


if __name__ == "__main__":
    main()
