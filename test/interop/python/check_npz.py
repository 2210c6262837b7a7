"""Describes an exported .npz, and recomputes its metrics from its H by eq. 26."""

import json
import sys
import zipfile

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]


def sinr(combiners: Complex, channel: Complex, noise: float) -> NDArray[np.float64]:
    powers = abs(combiners.conj().mT @ channel) ** 2
    wanted = np.einsum("fkk->fk", powers)
    unwanted = (powers * (1 - np.eye(powers.shape[1]))).sum(axis=2)
    return np.asarray(wanted / (unwanted + noise * (abs(combiners) ** 2).sum(axis=1)))


assert zipfile.ZipFile(sys.argv[1]).testzip() is None
data = np.load(sys.argv[1])
H = data["H"].astype(np.complex128)
noise = float(data["noise_variance"])
loaded = H @ H.conj().mT + noise * np.eye(H.shape[1])
for name, V in {
    "mrc": H,
    "zf": np.linalg.pinv(H).conj().mT,
    "mmse": np.linalg.solve(loaded, H),
}.items():
    expected = sinr(V, H, noise)
    np.testing.assert_allclose(data[f"sinr_{name}"], expected, rtol=1e-7)
    np.testing.assert_allclose(data[f"se_{name}"], 0.8 * np.log2(1 + expected).sum(axis=1))
np.testing.assert_allclose(data["condition_number"], np.linalg.cond(H), rtol=1e-6)

summary = {
    "arrays": {
        name: [str(data[name].dtype), *data[name].shape] for name in data if name != "scenario"
    },
    "scenario": json.loads(str(data["scenario"])),
    "index": data["index"].tolist(),
    "entry": [H[2, 17, 3].real, H[2, 17, 3].imag],
    "position": data["positions"][7].tolist(),
}
print(json.dumps(summary))
