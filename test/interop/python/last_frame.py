"""Reads an .npz to its end, checksum included, and prints a digest of its last H."""

import hashlib
import json
import sys

import numpy as np

data = np.load(sys.argv[1])
with data.zip.open("H.npy") as member:
    np.lib.format.read_magic(member)
    shape, _, _ = np.lib.format.read_array_header_1_0(member)
    for _ in range(shape[0]):
        last = member.read(8 * shape[1] * shape[2])
    assert member.read() == b""
print(json.dumps([hashlib.sha256(last).hexdigest(), int(data["index"][-1])]))
