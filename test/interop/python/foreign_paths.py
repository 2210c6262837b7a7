"""Sends a tone through paths that are saved as Sionna and QuaDRiGa do, and prints each error."""

import json
import os
import sys

import numpy as np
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


def error_db(path, seconds, **options):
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
sionna = {"variable": "a", "delays": "tau", "axes": "frame,_,antenna,user,user,path,frame"}
quadriga = {"variable": "c.coeff", "delays": "c.delay", "axes": "antenna,user,path,frame"}
errors = [error_db("sionna.npz", shared, **sionna), error_db("quadriga.mat", own, **quadriga)]

# Our own export must act as the scenario that it came from.
np.savez("ours.npz", **xlchan.generate("multipath", 5, paths=True))
x = np.outer(np.ones(2), tone)
direct, stored = (
    xlchan.propagate(source, x, sample_rate=RATE, noise=False, between="linear")
    for source in ("multipath", "ours.npz")
)
errors.append(10 * np.log10(np.sum(abs(stored - direct) ** 2) / np.sum(abs(direct) ** 2) + 1e-30))
print(json.dumps([float(each) for each in errors]))
