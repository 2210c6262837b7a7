"""Writes a large HDF5 file, or prints whether an .npy file holds the same numbers."""

import sys

import h5py
import numpy as np

SHAPE, BLOCK = (32_000, 256, 32), 500
blocks = [slice(first, first + BLOCK) for first in range(0, SHAPE[0], BLOCK)]

if sys.argv[1] == "compare":
    with h5py.File(sys.argv[2]) as file:
        copy = np.load(sys.argv[3], mmap_mode="r")
        print(copy.shape == SHAPE and all(np.array_equal(file["H"][at], copy[at]) for at in blocks))
else:
    rng = np.random.default_rng(1)
    packed = {"chunks": True, "compression": "gzip", "compression_opts": 1}
    with h5py.File(sys.argv[2], "w") as file:
        H = file.create_dataset("H", SHAPE, "c8", **(packed if sys.argv[1] == "gzip" else {}))
        for at in blocks:
            H[at] = rng.integers(-40, 40, (BLOCK, 256, 64)).astype("f4").view("c8") / 512
