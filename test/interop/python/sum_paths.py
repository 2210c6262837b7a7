"""Prints how far each frame's paths are from summing to its H, over its largest entry."""

import json
import sys

import numpy as np
import scipy.io

import xlchan


def gap(H, gains, delays, frequencies):
    turns = np.exp(-2j * np.pi * frequencies[:, None, None] * delays)
    return float(abs(np.einsum("mkp,fkp->fmk", gains, turns) - H).max() / abs(H).max())


npz, mat, mcap, url = sys.argv[1:]
arrays = np.load(npz)
wideband = json.loads(str(arrays["scenario"]))["wideband"]
count = wideband["subcarriers"]
frequencies = (np.arange(count) - count // 2) * wideband["spacingHz"]
gaps = []
for data in (arrays, scipy.io.loadmat(mat)):
    assert not data["path_gains"].any(axis=1)[data["path_clusters"] == -2].any()
    for each in zip(data["H"], data["path_gains"], data["path_delays"], strict=True):
        gaps.append(gap(*each, frequencies))
with xlchan.read_trace(mcap) as trace:
    assert trace.has_paths
    gaps += [gap(frame.H, frame.path_gains, frame.path_delays, frequencies) for frame in trace]
with xlchan.connect(url, topics=["channel", "paths"], users=[5, 2]) as stream:
    frame = next(iter(stream))
    gaps.append(gap(frame.H, frame.path_gains, frame.path_delays, frequencies))
print(json.dumps(gaps))
