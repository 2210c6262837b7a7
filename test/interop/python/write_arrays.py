"""Saves one channel in the ways that people do, and prints how to read each file.

Entry (frame, antenna, user) is n + 1 - jn/4, where n = 100 * frame + 10 * antenna + user.
"""

import json
import os
import sys

import numpy as np
from scipy.io import savemat

os.chdir(sys.argv[1])
frame, antenna, user = np.indices((4, 5, 3))
n = 100 * frame + 10 * antenna + user
H = n + 1 - 0.25j * n
cases: dict[str, dict[str, object]] = {}

for code in ("c8", "c16", "f4", "f8", "i2"):
    for label, endian in (("little", "<"), ("big", ">")):
        for order in "CF":
            name = f"{code}-{label}-{order}.npy"
            np.save(name, np.array(H if code[0] == "c" else H.real, endian + code, order=order))
            cases[name] = {"real": code[0] != "c"}

np.save("one.npy", H[0])
cases["one.npy"] = {"frames": 1}
np.save("last.npy", np.ascontiguousarray(H.transpose(1, 2, 0)))
cases["last.npy"] = {"axes": "antenna,user,frame"}
np.save("spare.npy", H.transpose(1, 2, 0)[None, :, :, None, :])
cases["spare.npy"] = {"axes": "_,antenna,user,_,frame"}
with open("VERSION3.NPY", "wb") as file:
    np.lib.format.write_array(file, H, version=(3, 0))

np.savez("unnamed.npz", H)
extras = {"snr": 3.0, "t": np.arange(4), "note": "text", "meta": np.array({"a": 1})}
np.savez_compressed("packed.npz", kanal_ü=np.asfortranarray(H), **extras)
np.savez("two.npz", a=2 * H, b=H)
cases["two.npz"] = {"variable": "b"}

extras = {"fc": 2.6e9, "t": np.arange(4), "note": "text", "meta": {"a": 1}, "mask": n > 3}
savemat("plain.mat", {"H": H, "other": n})
savemat("packed.mat", {**extras, "coeff": H.astype(np.complex64)}, do_compression=True)
savemat("last.mat", {"h": H.transpose(1, 2, 0)})
cases["last.mat"] = {"axes": "antenna,user,frame"}

for name in ("VERSION3.NPY", "unnamed.npz", "packed.npz"):
    cases[name] = {}
for name in ("plain.mat", "packed.mat"):
    cases[name] = {"axes": "frame,antenna,user"}

np.save("wide.npy", np.stack([H, 2 * H], axis=1))
np.save("objects.npy", np.array([{"H": H}]))
print(json.dumps(cases))
