"""A strong NumPy implementation of Monte-Carlo trials: a new world, H and three SINRs, in float32.

Its first line of input is a resolved scenario as JSON: a ULA with keyhole coupling, per-user gains,
the taper in dB per metre and no warm-up. It then takes turns as baseline.py does. With a number of
trials as its argument, it prints their statistics instead. Unlike xlchan, it cannot draw trial n by
itself, and it never checks the rank.
"""

import json
import sys
from itertools import pairwise
from typing import Any

import numpy as np
from baseline import (
    RANDOM,
    Complex,
    Real,
    check,
    gaussians,
    polar,
    sinr_of_grams,
    take_turns,
    uniforms,
)
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.linalg.blas import cherk
from threadpoolctl import threadpool_limits

Single = NDArray[np.float32]
Indices = NDArray[np.intp]
# The steering vectors of this many clusters stay in the cache.
CHUNK = 32
# On an array of many such stretches, each one is heard by only some of the users.
STRETCH = 128


def draw(distribution: dict[str, Any], count: int) -> Single:
    if "uniform" in distribution:
        low, high = distribution["uniform"]
        return np.float32(low) + np.float32(high - low) * uniforms(count)
    shape = distribution["lognormal"]
    return RANDOM.lognormal(np.log(shape["median"]), shape["sigma"], count).astype(np.float32)


def spaced_sines(centres_deg: Single, spread_deg: float, count: int) -> Single:
    """Centres x count: the sines of eq. 7's angles, from the sine and cosine of the centre."""
    offsets = np.radians(np.linspace(-spread_deg / 2, spread_deg / 2, count, dtype=np.float32))
    centres = np.radians(centres_deg)
    ends = np.stack([np.sin(centres), np.cos(centres)], axis=1)
    return ends @ np.stack([np.cos(offsets), np.sin(offsets)])


def powers(bases: Complex, count: int) -> Complex:
    """Exponents 0 to count - 1 along a new first axis, by doubling."""
    out = np.empty((count, *bases.shape), np.complex64)
    out[0] = 1
    done = 1
    while done < count:
        more = min(done, count - done)
        np.multiply(out[:more], bases, out=out[done : done + more])
        bases = bases * bases
        done += more
    return out


class Trials:
    def __init__(self, scenario: dict[str, Any]) -> None:
        self.users, self.clusters = scenario["users"], scenario["clusters"]
        self.antennas = scenario["array"]["elements"]
        self.spacing = scenario["array"]["spacingWavelengths"]
        self.spacing_m = self.spacing * 299_792_458 / scenario["carrierHz"]
        self.noise = 10 ** (-scenario["snrDb"] / 10)

    def visibility(self, trials: int) -> Indices:
        """Links of a user x users of all trials: distinct clusters, by Floyd's sampling."""
        users, clusters = self.users["count"], self.clusters["count"]
        seen = np.empty((self.users["visibleClusters"], trials * users), np.intp)
        for link, last in enumerate(range(clusters - len(seen), clusters)):
            drawn = RANDOM.integers(last + 1, size=trials * users)
            seen[link] = np.where((seen[:link] == drawn).any(axis=0), last, drawn)
        return seen + np.repeat(np.arange(trials) * clusters, users)

    def weights(self, links: int, users: int) -> Single:
        """Each link's share of its user's power, by the Dirichlet kernels of eq. 8."""
        count = self.clusters["scatterers"]
        centres = -draw(self.users["azimuthDeg"], links * users)
        half = spaced_sines(centres, self.users["spreadDeg"], count)
        half *= self.users["scattererSpacingWavelengths"]
        half -= np.rint(half)
        half *= np.pi
        half += 1e-20
        kernels = np.sin(count * half)
        kernels /= np.sin(half, out=half)
        strengths: Single = np.einsum("ls,ls->l", kernels, kernels).reshape(links, users)
        return strengths / strengths.sum(axis=0)

    def regions(self, count: int) -> tuple[Indices, Indices, Single]:
        """Each cluster's first antenna, its number of antennas, and the root of its taper."""
        drawn = draw(self.clusters["region"]["antennas"], count)
        lengths = np.maximum(1, np.rint(drawn)).astype(np.intp)
        starts = RANDOM.integers(self.antennas, size=count) - lengths // 2
        firsts = np.maximum(0, starts)
        lengths = np.minimum(self.antennas, starts + lengths) - firsts
        along = np.arange(lengths.max(), dtype=np.float32)
        decays = draw(self.clusters["taper"]["slope"], count) * (np.log(10) * self.spacing_m / 20)
        roots = np.abs(along - (lengths // 2).astype(np.float32)[:, None])
        roots *= -decays.astype(np.float32)[:, None]
        np.exp(roots, out=roots)
        roots *= along < lengths.astype(np.float32)[:, None]
        roots /= np.sqrt(np.einsum("cn,cn->c", roots, roots))[:, None]
        return firsts, lengths, roots

    def channels(self, trials: int) -> tuple[Complex, Indices]:
        """Trials x users x antennas, which is H in Fortran order, and who sees what."""
        count, scatterers = trials * self.clusters["count"], self.clusters["scatterers"]
        seen = self.visibility(trials)
        users = seen.shape[1]
        firsts, lengths, roots = self.regions(count)
        centres = draw(self.clusters["azimuthDeg"], count)
        sines = spaced_sines(centres, self.clusters["spreadDeg"], scatterers)
        # The gains are circular, so phases may count from a region's first antenna, and the sum
        # of a user's own gains is one Gaussian.
        steps = polar(sines * np.float32(-2 * np.pi * self.spacing))
        scales = (np.sqrt(self.weights(*seen.shape) / scatterers) * gaussians(users)).ravel()

        # Clusters with equally many users make one stacked product, with no padding of the users.
        audiences = np.bincount(seen.ravel(), minlength=count)
        order = np.lexsort((lengths, audiences))
        places = np.empty(count, np.uint16)
        places[order] = np.arange(count)
        links = np.argsort(places[seen.ravel()], kind="stable")
        gains = gaussians(len(links), scatterers)
        gains *= scales[links, None]
        width = roots.shape[1]
        parts = np.zeros((len(links), width), np.complex64)
        edges = np.cumsum(np.bincount(audiences))
        done = 0
        for audience, (begin, end) in enumerate(pairwise(edges), 1):
            for first in range(begin, end, CHUNK):
                chunk = order[first : min(end, first + CHUNK)]
                longest = lengths[chunk[-1]]
                rows = slice(done, done + len(chunk) * audience)
                done = rows.stop
                steering = powers(steps[chunk], longest).transpose(1, 2, 0)
                sums = gains[rows].reshape(len(chunk), audience, scatterers) @ steering
                out = parts[rows].reshape(len(chunk), audience, width)[:, :, :longest]
                np.multiply(sums, roots[chunk, None, :longest], out=out)

        # A window's zeros may spill into the next user's column, so neighbours take separate turns.
        flat = np.zeros(users * self.antennas + width, np.complex64)
        windows = sliding_window_view(flat, width, writeable=True)
        rows_of = np.empty_like(links)
        rows_of[links] = np.arange(len(links))
        starts = firsts[seen] + np.arange(users) * self.antennas
        for at, row in zip(starts, rows_of.reshape(seen.shape), strict=True):
            for parity in (0, 1):
                windows[at[parity::2]] += parts[row[parity::2]]
        return flat[:-width].reshape(trials, -1, self.antennas), seen

    def sinr(self, channels: Complex) -> Real:
        trials, users, antennas = channels.shape
        work = np.zeros((3, trials, users, users), np.complex64)
        for matrix, gram in zip(channels, work[0], strict=True):
            if antennas < 4 * STRETCH:
                cherk(1.0, matrix.T, trans=2, lower=1, c=gram.T, overwrite_c=1)
                continue
            stretches = matrix.reshape(users, -1, STRETCH)
            for stretch, heard in enumerate(stretches.view(np.uint32).max(axis=2).T):
                (some,) = heard.nonzero()
                part = cherk(1.0, stretches[some, stretch].T, trans=2, lower=1)
                np.add.at(gram.ravel(), (some[:, None] * users + some).ravel(), part.T.ravel())
        return sinr_of_grams(work, self.noise)

    def statistics(self) -> dict[str, float]:
        """Of one trial of a batch, as trials.js takes them from xlchan's."""
        channels, seen = self.channels(2)
        power = np.abs(channels[1].astype(np.complex128)) ** 2
        decibels = 10 * np.log10(np.maximum(1e-3, self.sinr(channels[1:])))
        return {
            "power of a user": power.sum(axis=1).mean(),
            "links of a user": float(np.mean([len(set(each)) for each in seen.T])),
            "antennas of a user": (power > 0).sum(axis=1).mean(),
            "evenness over them": (power.sum(axis=1) ** 2 / (power**2).sum(axis=1)).mean(),
            **{
                f"{name} in dB": float(each.mean())
                for name, each in zip(("mrc", "zf", "mmse"), decibels, strict=True)
            },
        }


def main() -> None:
    trials = Trials(json.loads(input()))
    with threadpool_limits(1):
        if len(sys.argv) > 1:
            print(json.dumps([trials.statistics() for _ in range(int(sys.argv[1]))]))
            return
        channels, _ = trials.channels(1)
        check(channels, trials.noise, trials.sinr(channels), 1e-3)
        entries = trials.antennas * trials.users["count"]
        take_turns(
            lambda _, count: trials.sinr(trials.channels(count)[0]),
            (max(1, 2**size // entries) for size in range(17, 22)),
        )


if __name__ == "__main__":
    main()
