"""Times NumPy or Sionna sending a signal through given paths, with noise, on one thread.

Neither is charged for making the paths or their filters. Each must first match xlchan's output.
"""

import json
import sys
from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from peers import Work, rate
from threadpoolctl import threadpool_limits

Array = NDArray[Any]
TAPS = 32


def complex_rows(values: list[float], rows: int) -> Array:
    return np.array(values, np.float32).view(np.complex64).reshape(rows, -1)


class Task:
    def __init__(self, given: dict[str, Any]) -> None:
        scenario = given["scenario"]
        self.users, self.antennas = scenario["users"]["count"], scenario["array"]["elements"]
        self.per_frame = given["sampleRate"] * scenario["evolution"]["stepSeconds"]
        self.variance = 10 ** (-scenario["snrDb"] / 10)
        self.downlink, self.beams = given.get("downlink", False), given.get("beams")
        ports = self.users if self.beams else self.antennas
        self.x = complex_rows(given["x"], ports if self.downlink else self.users)
        self.y = complex_rows(given["y"], self.users if self.downlink else ports)
        # By cluster, user and delay: the gains of both frames at all antennas.
        gains: dict[Any, Array] = defaultdict(lambda: np.zeros((2, self.antennas), np.complex64))
        for frame, paths in enumerate(given["paths"]):
            for path in paths:
                key = path["clusterId"], path["userId"], path["delaySeconds"] * given["sampleRate"]
                own = complex_rows(path["gains"], 1)[0]
                gains[key][frame, path["firstAntenna"] :][: len(own)] = own
        keys = sorted(gains)
        self.clusters, self.owners, self.delays = map(np.array, zip(*keys, strict=True))
        self.gains = np.stack([gains[key] for key in keys])
        self.oldest = self.delays.astype(int) + TAPS // 2
        t = self.oldest[:, None] - np.arange(TAPS) - self.delays[:, None]
        window = np.i0(7.8 * np.sqrt(1 - (2 * t / TAPS) ** 2)) / np.i0(7.8)
        self.taps = (np.sinc(t) * window).astype(np.float32)
        self.lead = int(self.oldest.max())
        # Each path's taps over all the lags in use, the oldest first.
        self.filters = np.zeros((len(keys), self.lead + TAPS // 2 + 1), np.float32)
        for row, oldest, taps in zip(self.filters, self.oldest, self.taps, strict=True):
            row[self.lead - oldest :][:TAPS] = taps

    def padded(self, length: int) -> Array:
        return np.pad(
            np.resize(self.x.T, (length, len(self.x))).T, [(0, 0), (self.lead, TAPS)]
        ).copy()

    def at_ports(self) -> tuple[Array, Array | None]:
        """Paths x frames x ports, and for the uplink's beams what colours their noise."""
        if not self.beams:
            return self.gains, None
        H = np.einsum("pfm,pk->fmk", self.gains, np.eye(self.users)[self.owners])
        W = H if self.beams == "mrc" else np.linalg.pinv(H).conj().swapaxes(1, 2)
        W /= np.linalg.norm(W, axis=1, keepdims=True)
        colour = np.linalg.cholesky(W[0].conj().T @ W[0]).astype(np.complex64)
        return np.einsum("pfm,fmk->pfk", self.gains, W.conj()), None if self.downlink else colour

    def check(self, y: Array) -> None:
        assert np.linalg.norm(y - self.y) < 1e-4 * np.linalg.norm(self.y)


def ziggurat(random: np.random.Generator, y: Array, variance: float) -> None:
    parts = y.view(np.float32)
    random.standard_normal(dtype=np.float32, out=parts)
    parts *= np.float32((variance / 2) ** 0.5)


def box_muller(random: np.random.Generator, y: Array, variance: float) -> None:
    """NumPy's log, sine and cosine are vectorised, where its normal generator is not."""
    words = random.bit_generator.random_raw(y.size).view(np.uint32).reshape(2, *y.shape)
    modulus = np.multiply(words[0] | 1, np.float32(2.0**-32), dtype=np.float32)
    np.log(modulus, out=modulus)
    modulus *= np.float32(-variance)
    np.sqrt(modulus, out=modulus)
    angle = np.multiply(words[1].view(np.int32), np.float32(np.pi / 2**31), dtype=np.float32)
    np.multiply(np.cos(angle), modulus, out=y.real)
    np.multiply(np.sin(angle), modulus, out=y.imag)


def by_paths(task: Task) -> list[Work]:
    """Filters each path once, and adds each cluster's paths onto its region in one product."""
    from scipy.linalg.blas import cgemm

    random = np.random.Generator(np.random.SFC64(1))
    by_user = [np.flatnonzero(task.owners == user) for user in range(task.users)]
    regions = []
    for cluster in np.unique(task.clusters):
        first, last = np.flatnonzero(task.clusters == cluster)[[0, -1]]
        gains = task.gains[first : last + 1].reshape(-1, task.antennas)
        low, high = np.flatnonzero(gains.any(axis=0))[[0, -1]]
        matrix = np.asfortranarray(gains[:, low : high + 1])
        regions.append((slice(2 * first, 2 * last + 2), slice(low, high + 1), matrix))

    def send(x: Array, y: Array, noise: Any, variance: float) -> float:
        length = y.shape[1]
        later = np.repeat(np.arange(length, dtype=np.float32) / np.float32(task.per_frame), 2)
        windows = sliding_window_view(x.view(np.float32), 2 * length, axis=1)[:, ::2]
        lines = np.empty((len(task.taps), 2, 2 * length), np.float32)
        for user, own in enumerate(by_user):
            lagged = np.ascontiguousarray(windows[user, : task.filters.shape[1]])
            lines[own, 0] = task.filters[own] @ lagged
        np.multiply(lines[:, 0], later, out=lines[:, 1])
        lines[:, 0] -= lines[:, 1]
        delayed = lines.view(np.complex64).reshape(-1, length)
        noise(random, y, variance)
        for paths, region, matrix in regions:
            cgemm(1, delayed[paths].T, matrix, 1, y[region].T, overwrite_c=True)
        return length

    y = np.empty_like(task.y)
    send(task.padded(y.shape[1]), y, ziggurat, 0)
    task.check(y)
    box_muller(random, y, 2)
    assert abs(np.mean(abs(y) ** 2) - 2) < 0.05
    return [
        partial(
            send, task.padded(n), np.empty((task.antennas, n), np.complex64), noise, task.variance
        )
        for n in (128, 256, 512, 1024, 4096)
        for noise in (ziggurat, box_muller)
    ]


def overlap_save(task: Task) -> list[Work]:
    """One matrix product for each bin, over all the blocks of a piece and both its ends."""
    from scipy import fft

    random = np.random.Generator(np.random.SFC64(1))
    gains, colour = task.at_ports()
    lags, outputs = task.filters.shape[1], len(task.y)

    def spectra(size: int) -> Array:
        delays = fft.fft(task.filters[:, ::-1], size)
        own = [task.owners == user for user in range(task.users)]
        H = np.stack([np.einsum("pb,pfm->bfm", delays[k], gains[k]) for k in own], -1)
        H[:, 1] -= H[:, 0]
        H = H.swapaxes(2, 3) if task.downlink else H
        return np.ascontiguousarray(H.reshape(size, 2 * outputs, -1), np.complex64)

    def send(H: Array, x: Array, y: Array, noise: Any, variance: float) -> float:
        size, length = len(H), y.shape[1]
        hop = size - lags + 1
        blocks = sliding_window_view(x, size, axis=1)[:, :length:hop]
        X = fft.fft(blocks.transpose(2, 0, 1), axis=0)
        both = fft.ifft(H @ X, axis=0, overwrite_x=True)[lags - 1 :]
        later = np.arange(length, dtype=np.float32).reshape(-1, hop).T / np.float32(task.per_frame)
        both[:, outputs:] *= later[:, None]
        both[:, :outputs] += both[:, outputs:]
        noise(random, y, variance)
        if colour is not None:
            y[:] = colour @ y
        y.reshape(outputs, -1, hop)[:] += both[:, :outputs].transpose(1, 2, 0)
        return length

    def piece(H: Array, blocks: int) -> tuple[Array, Array, Array]:
        length = blocks * (len(H) - lags + 1)
        return H, task.padded(length), np.empty((outputs, length), np.complex64)

    every = [spectra(size) for size in (128, 256, 512, 1024) if size > 1.3 * lags]
    H, x, y = piece(every[-1], 1)
    x[:, task.lead + task.x.shape[1] :] = 0
    send(H, x, y, ziggurat, 0)
    task.check(y[:, : task.y.shape[1]])
    # A piece is at most as long as a frame.
    return [
        partial(send, *piece(H, blocks), box_muller, task.variance)
        for H in every
        for blocks in (4, 16, 64)
        if blocks * (len(H) - lags) <= task.per_frame
    ]


def numpy(task: Task) -> list[Work]:
    return overlap_save(task) + ([] if task.downlink or task.beams else by_paths(task))


def sionna(task: Task) -> list[Work]:
    """It takes every tap between every pair of ports for every sample."""
    import torch
    from sionna.phy.channel import ApplyTimeChannel

    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    # It gets only the lags that Sionna's own rule asks for: 6 either side of the delays.
    kept = slice(task.lead - int(np.ceil(task.delays.max())) - 6, task.lead + 7)
    filters = task.filters[:, kept][:, ::-1]
    lags = filters.shape[1]
    ends = np.einsum("pfm,pk,pl->fmkl", task.gains, np.eye(task.users)[task.owners], filters)

    def piece(length: int) -> Any:
        later = ((np.arange(length + lags - 1) - 6) / task.per_frame)[:, None].astype(np.float32)
        first, second = ends.astype(np.complex64)[:, :, :, None]
        h = torch.from_numpy(np.ascontiguousarray(first + later * (second - first)))
        x = torch.from_numpy(task.x[None, :, None, :length].copy())
        return partial(ApplyTimeChannel(length, lags), x, h[None, None, :, :, None])

    length = task.y.shape[1]
    y = piece(length)()[0, 0, :, 6 : 6 + length].numpy()
    # Its shorter filters cost it some accuracy.
    assert np.linalg.norm(y - task.y) < 0.2 * np.linalg.norm(task.y)

    def work(apply: Any) -> float:
        # The tail counts too, since a longer signal would have next to none.
        return float(apply(task.variance).shape[-1])

    return [partial(work, piece(length)) for length in (8, 32, 128, 256)]


def main() -> None:
    makers = {"numpy": numpy, "sionna": sionna}
    choices = makers[sys.argv[1]](Task(json.loads(input())))
    with threadpool_limits(1):
        best = max(choices * 2, key=lambda work: rate(work, 0.1))
        print(f"way {choices.index(best) + 1} of {len(choices)} was the best", flush=True)
        for seconds in sys.stdin:
            print(rate(best, float(seconds)), flush=True)


if __name__ == "__main__":
    main()
