"""Holds Sionna's `OFDMChannel`, on our paths, against our own wideband H.

python test/manual/sionna_channel.py    # after a build, with ./clients/python[sionna]
"""

import numpy as np
import sionna
import torch
from sionna.phy.channel import OFDMChannel, TimeChannel
from sionna.phy.ofdm import ResourceGrid

import xlchan
import xlchan.sionna

gaps = {}
for preset, ports in (("multipath", 1), ("semi-urban", 2)):
    keys = {"array.elements": 32, "users.count": 3, "users.antennas": ports}
    grid = ResourceGrid(14, 64, 120e3, num_tx=3, num_streams_per_tx=ports, cyclic_prefix_length=8)
    same = {"wideband.subcarriers": 64, "wideband.spacingHz": 120e3}
    same["evolution.stepSeconds"] = grid.ofdm_symbol_duration
    H = [xlchan.generate(preset, 14, seed=1 + n * 2**20, set=keys | same)["H"] for n in range(2)]
    # Examples x antennas x terminals x ports x symbols x subcarriers.
    H = np.array(H).transpose(0, 3, 4, 1, 2).reshape(2, 32, 3, ports, 14, 64)

    model = xlchan.sionna.Channel(preset, set=keys)
    x = torch.randn(2, 3, ports, 14, 64, dtype=torch.complex64)
    y, h = OFDMChannel(model, grid, return_channel=True)(x)
    gaps[f"{preset} H"] = abs(h[:, 0].numpy() - H).max() / abs(H).max()
    wanted = np.einsum("bmkqtf,bkqtf->bmtf", H, x.numpy())
    gaps[f"{preset} y"] = abs(y[:, 0].numpy() - wanted).max() / abs(wanted).max()

    down = xlchan.sionna.Channel(preset, set=keys, direction="downlink")
    x = torch.randn(2, 1, 32, 14, 64, dtype=torch.complex64)
    h = OFDMChannel(down, grid, return_channel=True)(x)[1][:, :, :, 0].numpy()
    gaps[f"{preset} downlink"] = abs(h - H.transpose(0, 2, 3, 1, 4, 5)).max() / abs(H).max()

    y = TimeChannel(model, 7.68e6, 100)(torch.randn(1, 3, ports, 100, dtype=torch.complex64))
    assert y.shape[:3] == (1, 1, 32) and y.abs().max() > 0

print(f"Sionna {sionna.__version__}; largest gaps, as a share of the largest entry: {gaps}")
assert max(gaps.values()) < 1e-4
