"""Ends without closing the HDF5 files that it writes."""

import os
import sys

import h5py
import numpy as np

os.chdir(sys.argv[1])
files = {
    "unflushed.h5": h5py.File("unflushed.h5", "w", libver="earliest"),
    "flushed.h5": h5py.File("flushed.h5", "w", libver="latest"),
    "shared.h5": h5py.File("shared.h5", "w", libver="latest"),
    "user-block.h5": h5py.File("user-block.h5", "w", libver="latest", userblock_size=1024),
}
for name, file in files.items():
    file["H"] = np.ones((3, 4, 2), np.complex64)
    if name != "unflushed.h5":
        file.flush()
files["shared.h5"].swmr_mode = True
print(len(files), flush=True)
os._exit(0)
