"""Checks that the .mat and .npy of a run hold what its .npz does. It prints the names compared."""

import json
import sys

import numpy as np
from scipy.io import loadmat

stem = sys.argv[1]
npz, mat = np.load(f"{stem}.npz"), loadmat(f"{stem}.mat")
np.testing.assert_array_equal(np.load(f"{stem}.npy"), npz["H"], strict=True)
np.testing.assert_array_equal(mat["H"], npz["H"], strict=True)
assert mat["scenario"][0] == str(npz["scenario"])
for name in set(npz) - {"scenario"}:
    assert mat[name].shape == (*npz[name].shape, 1, 1)[: max(2, npz[name].ndim)], name
    np.testing.assert_array_equal(mat[name].reshape(npz[name].shape), npz[name])
print(json.dumps({name: list(npz[name].shape) for name in npz}))
