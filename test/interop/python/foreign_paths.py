"""Sends a tone through paths that are saved as Sionna and QuaDRiGa do, and prints each error."""

import json
import os
import sys

import numpy as np
from quadriga_lib import arrayant
from scipy.io import savemat

import xlchan

os.chdir(sys.argv[1])
rng = np.random.default_rng(1)
RATE, TONE, SAMPLES = 10e6, 1.7e6, 4000
ANTENNAS, USERS, PATHS = 4, 3, 5
shape = (ANTENNAS, USERS, PATHS)
gains = (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / 6
weights = np.array([1, 0.5j, -2])
tone = np.exp(2j * np.pi * TONE / RATE * np.arange(SAMPLES))


def error_db(path, seconds, gains=gains, **options):
    y = xlchan.propagate(path, np.outer(weights, tone), sample_rate=RATE, noise=False, **options)
    wanted = np.outer((gains * np.exp(-2j * np.pi * TONE * seconds)).sum(2) @ weights, tone)
    middle = np.s_[:, 200:-200]
    return 10 * np.log10(
        np.sum(abs(y[middle] - wanted[middle]) ** 2) / np.sum(abs(wanted[middle]) ** 2)
    )


shared = rng.uniform(0, 2e-6, (USERS, PATHS))
a = np.repeat(gains[None, None, :, :, None, :, None], 3, -1)
np.savez("sionna.npz", a=a, tau=shared[None, None])
own = rng.uniform(0, 2e-6, shape)
snapshots = {"coeff": np.stack([gains] * 3, -1), "delay": np.stack([own] * 3, -1)}
savemat("quadriga.mat", {"c": snapshots})
errors = [error_db("sionna.npz", shared, layout="sionna")]
errors.append(error_db("quadriga.mat", own, layout="quadriga"))

# QuaDRiGa's default: the station transmits, and each terminal has its own number of paths.
counts, early = [5, 2, 4], own - 3e-7
heard = gains * (np.arange(PATHS) < np.array(counts)[:, None])
terminals = np.empty((USERS, 1), [("coeff", object), ("delay", object)])
for user, count in enumerate(counts):
    terminals[user, 0] = tuple(each[None, :, user, :count] for each in (gains, early))
savemat("terminals.mat", {"c": terminals})
shift = -early[heard != 0].min()
assert shift > 0
errors.append(error_db("terminals.mat", early + shift, heard, layout="quadriga"))

# quadriga-lib's own output, for a user of three antennas.
user, station = (arrayant.generate("3gpp", M=1, N=n, freq=3.5e9) for n in (USERS, ANTENNAS))
bounces, ends = rng.uniform(20, 200, (3, PATHS)), np.array([[300.0, 0, 0], [0, 0, 0]])
lengths = sum(np.linalg.norm(bounces - end[:, None], axis=0) for end in ends)
paths = (bounces, bounces, np.ones(PATHS), lengths, np.outer(np.eye(8)[0], np.ones(PATHS)))
places = (ends[0], np.zeros(3), ends[1], np.zeros(3))
re, im, delay, *_ = arrayant.get_channels_spherical(user, station, *paths, *places, 3.5e9, True)
np.savez("library.npz", coeff_re=re, coeff_im=im, delay=delay)
errors.append(error_db("library.npz", delay, re + 1j * im, layout="quadriga"))

# Our own export must act as the scenario that it came from.
np.savez("ours.npz", **xlchan.generate("multipath", 5, paths=True))
x = np.outer(np.ones(2), tone)
direct, stored = (
    xlchan.propagate(source, x, sample_rate=RATE, noise=False, between="linear")
    for source in ("multipath", "ours.npz")
)
errors.append(10 * np.log10(np.sum(abs(stored - direct) ** 2) / np.sum(abs(direct) ** 2) + 1e-30))
print(json.dumps([float(each) for each in errors]))
