"""Scores Sionna's LMMSE equaliser beside the built-in MMSE, on the same samples.

python test/manual/sionna_lmmse.py    # after a build, with sionna-no-rt and ./clients/python
"""

from itertools import islice

import numpy as np
import sionna
import torch
from serving import serving
from sionna.phy.mimo import lmmse_equalizer

import xlchan

link = xlchan.Link("64qam", symbols=16)
gaps = {"EVM": 0.0, "SINR": 0.0}
with (
    serving("--pace", "lockstep", "--set", "snrDb=20") as url,
    xlchan.connect(url, lockstep=True, link=link) as stream,
):
    S = stream.info.noise_variance * torch.eye(stream.info.antennas, dtype=torch.complex128)
    for frame in islice(stream, 50):
        y, H = (torch.from_numpy(array.astype(complex)) for array in (frame.link.y.T, frame.H))
        estimates, noise = lmmse_equalizer(y, H[None], S[None], precision="double")
        score = stream.score(frame, estimates.numpy().T, receiver="Sionna LMMSE")
        ratios = {
            "EVM": score.frame["submitted"].evm / score.frame["mmse"].evm,
            "SINR": noise.numpy()[0] * frame.sinr["mmse"],
        }
        gaps = {name: max(gaps[name], abs(ratios[name] - 1).max()) for name in gaps}

print(f"Sionna {sionna.__version__}\n{score}\nLargest relative gaps for a user in a frame: {gaps}")
assert np.array_equal(score.total["submitted"].bit_errors, score.total["mmse"].bit_errors)
assert max(gaps.values()) < 1e-5
