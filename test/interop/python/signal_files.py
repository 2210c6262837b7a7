"""Writes one signal as NumPy, SciPy and sigmf save it, or reads xlchan's output with them."""

import json
import os
import sys

import numpy as np
import scipy.io
import sigmf

action, folder = sys.argv[1:]
os.chdir(folder)


def record(name, samples, datatype):
    samples.tofile(f"{name}.sigmf-data")
    keys = {"core:datatype": datatype, "core:sample_rate": 1e6, "core:num_channels": 3}
    recording = sigmf.SigMFFile(data_file=f"{name}.sigmf-data", global_info=keys)
    recording.add_capture(0)
    recording.tofile(f"{name}.sigmf-meta")
    return recording


if action == "write":
    # Multiples of 1/128 are exact in every one of these formats.
    parts = np.random.default_rng(1).integers(-128, 128, (9000, 3, 2))
    x = ((parts[..., 0] + 1j * parts[..., 1]) / 128).T
    np.save("x.npy", np.ascontiguousarray(x, np.complex64))
    np.save("fortran.npy", np.asfortranarray(x))
    np.save("big-endian.npy", np.ascontiguousarray(x, ">c8"))
    np.savez_compressed("packed.npz", signal=x, sample_rate=1e6)
    scipy.io.savemat("workspace.mat", {"H": np.eye(3), "x": x}, do_compression=True)
    x.T.astype(np.complex64).tofile("raw.cf32")
    record("float", x.T.astype(np.complex64), "cf32_le").archive("archive.sigmf")
    record("short", (256 * parts).astype(">i2"), "ci16_be")
    record("byte", (128 + parts).astype("u1"), "cu8")
    print(json.dumps([name for name in os.listdir() if not name.endswith("-data")]))
else:
    y = np.load("y.npy")
    mat = scipy.io.loadmat("y.mat")
    recordings = [sigmf.fromfile(name) for name in ("y.sigmf-meta", "tar.sigmf")]
    for recording in recordings:
        recording.validate()
    others = [mat["y"], np.fromfile("y.cf32", np.complex64).reshape(-1, len(y)).T]
    others += [recording.read_samples().T for recording in recordings]
    rates = [recording.get_global_field("core:sample_rate") for recording in recordings]
    found = {
        "shape": y.shape,
        "last": [float(y[-1, -1].real), float(y[-1, -1].imag)],
        "same": [np.array_equal(y, other) for other in others],
        "rates": [mat["sample_rate"].item(), *rates],
    }
    print(json.dumps(found))
