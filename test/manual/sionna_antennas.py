"""Holds the sector pattern and the slants against Sionna's `AntennaElement.field`.

python test/manual/sionna_antennas.py    # after a build, with sionna-no-rt and ./clients/python
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import sionna
import torch
from serving import MAIN
from sionna.phy.channel.tr38901 import AntennaElement

random = np.random.default_rng(1)
azimuth, elevation = random.uniform(-180, 180, 400), random.uniform(-89, 89, 400)


def channel(scenario):
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "s.json"), Path(folder, "H.npy")
        given.write_text(json.dumps(scenario))
        command = ["node", MAIN, "run", given, "--frames", "1", "--out", made]
        subprocess.run(command, check=True, capture_output=True)
        return np.load(made)[0]


def ratios(scenario):
    """Slants x users x the user's polarisation, against vertical isotropic antennas."""
    array = {"type": "upa", "columns": 1, "rows": 1}
    plain = channel({**scenario, "array": array})
    real = {**array, "pattern": "sector", "polarization": "cross"}
    H = channel({**scenario, "array": real, "users": {"polarization": "cross"}})
    return H.reshape(2, -1, 2) / plain[..., None]


def fields(x, y, z):
    """Slants x directions x (vertical, horizontal)."""
    angles = [torch.from_numpy(a) for a in (np.arccos(z), np.arctan2(y, x))]
    elements = [AntennaElement("38.901", s * np.pi / 4, precision="double") for s in (1, -1)]
    return np.array([np.stack([f.numpy() for f in e.field(*angles)], -1) for e in elements])


a, e = np.radians(azimuth), np.radians(elevation)
directions = np.array([np.cos(e) * np.cos(a), -np.cos(e) * np.sin(a), -np.sin(e)])

# Each user stands in a footprint of its own, whose cluster lies in one direction.
clusters = [
    {"footprint": {"xM": 10, "yM": 60 * i}, "azimuthDeg": a, "elevationDeg": e}
    for i, (a, e) in enumerate(zip(azimuth, elevation, strict=True))
]
site = {"positions": [[10, 60 * i] for i in range(len(clusters))]}
scattered = ratios({"site": site, "clusters": {"list": clusters, "spreadDeg": 0, "xprDb": 200}})
gaps = {"scattered": abs(scattered[..., 0] - fields(*directions)[..., 0]).max()}

front = directions[:, directions[0] > 0.01]
site = {"positions": (20 * front.T).tolist()}
direct = ratios({"site": site, "lineOfSight": {"kFactorDb": 200}})
gaps["direct"] = abs(direct - fields(*front) * [1, -1]).max()

print(f"Sionna {sionna.__version__}, {len(a)} and {front.shape[1]} directions; largest gaps {gaps}")
assert max(gaps.values()) < 1e-5
