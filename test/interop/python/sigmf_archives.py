"""Saves a recording of two captures in each of sigmf's archives, or runs a line of advice on it."""

import os
import sys
import zipfile

import numpy
import sigmf

os.chdir(sys.argv[1])
if len(sys.argv) > 2:
    exec(sys.argv[2], {"numpy": numpy, "sigmf": sigmf, "FILE": "retuned.sigmf.zip", "N": 1})
else:
    (256 * numpy.arange(24)).astype("<i2").tofile("x.sigmf-data")
    for name, frequency in [("retuned", 2e9), ("x", 1e9)]:
        keys = {"core:datatype": "ci16_le", "core:sample_rate": 1e6, "core:num_channels": 2}
        recording = sigmf.SigMFFile(data_file="x.sigmf-data", global_info=keys)
        recording.add_capture(0, {"core:frequency": 1e9})
        recording.add_capture(3, {"core:frequency": frequency})
        for compression in ["zip", "gz", "xz"]:
            recording.archive(f"{name}.sigmf.{compression}", compression=compression)
    recording.tofile("x.sigmf-meta")
    with zipfile.ZipFile("bzip2.sigmf.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.write("x.sigmf-meta")
        archive.write("x.sigmf-data")
print("null")
