"""Sends four users' 5G PUSCH to 64 antennas in the time domain, and plots Sionna's block errors.

python test/manual/sionna_pusch.py    # after a build, with sionna-no-rt and ./clients/python
"""

import matplotlib.pyplot as plt
import numpy as np
import sionna.phy
import torch
from scipy.signal import resample
from scipy.stats import beta
from serving import ROOT, serving
from sionna.phy.nr import PUSCHConfig, PUSCHReceiver, PUSCHTransmitter

import xlchan

USERS, SLOTS, SNRS_DB = 4, 50, np.arange(10, 25, 2)
# Frames this far apart have other fading, and over the run other clusters.
FRAMES_APART = 500
# The FFT window starts this many samples early, and the slot has this many zeros on either side.
EARLY, MARGIN = 2, 32

sionna.phy.config.seed = 1
torch.set_grad_enabled(False)
configs = [PUSCHConfig() for _ in range(USERS)]
for user, config in enumerate(configs):
    config.carrier.subcarrier_spacing, config.carrier.n_size_grid = 30, 8
    config.dmrs.dmrs_port_set, config.dmrs.additional_position = [user], 1
    config.tb.mcs_index, config.n_rnti = 14, user + 1
transmitter = PUSCHTransmitter(configs, output_domain="time")
receiver = PUSCHReceiver(transmitter, input_domain="time", l_min=-EARLY)
rate = transmitter.resource_grid.bandwidth


def through(stream, x):
    """Sionna's signal fills its whole band, so it goes through the channel at twice its rate."""
    padded = np.pad(x, [(0, 0), (MARGIN, MARGIN)])
    fine = resample(padded, 2 * padded.shape[1], axis=1)
    y = stream.propagate(np.pad(fine, [(0, 0), (0, 16)]), 2 * rate)[:, stream.latency :]
    return resample(y, padded.shape[1], axis=1)[:, MARGIN - EARLY :][:, : x.shape[1] + 2 * EARLY]


settings = ["array.elements=64", f"users.count={USERS}", "snrDb=0"]
errors = np.zeros((len(SNRS_DB), SLOTS, USERS))
with (
    serving("multipath", "--pace", "lockstep", *(f"--set={each}" for each in settings)) as url,
    xlchan.connect(url, lockstep=True, samples_only=True) as stream,
):
    # Half of the noise lies outside Sionna's band.
    variance = stream.info.noise_variance / 2
    for point, snr_db in enumerate(SNRS_DB):
        gain = (variance * 10 ** (snr_db / 10)) ** 0.5
        for slot in range(SLOTS):
            stream.seek(FRAMES_APART * (point * SLOTS + slot))
            x, bits = transmitter(1)
            y = through(stream, gain * x[0, :, 0].numpy()) / gain
            decoded = receiver(torch.from_numpy(y.astype("c8"))[None, None], variance / gain**2)
            errors[point, slot] = (decoded != bits).any(dim=2)[0].numpy()
        print(f"{snr_db} dB: {errors[point].sum():.0f} of {SLOTS * USERS} blocks wrong", flush=True)

wrong, blocks = errors.sum(axis=(1, 2)), SLOTS * USERS
low = np.nan_to_num(beta.ppf(0.025, wrong, blocks - wrong + 1))
high = np.nan_to_num(beta.ppf(0.975, wrong + 1, blocks - wrong), nan=1)
figure, axes = plt.subplots(figsize=(6, 3.5), layout="constrained")
axes.fill_between(SNRS_DB, low, high, alpha=0.2, label="95% interval, for independent blocks")
axes.semilogy(SNRS_DB, np.where(wrong > 0, wrong / blocks, np.nan), "o-", label="Measured")
axes.set(
    xlabel="SNR on a subcarrier, over all antennas (dB)",
    ylabel="Block error rate",
    ylim=(1e-3, 1.2),
)
axes.legend()
figure.savefig(ROOT / "docs/figures/sionna-pusch.png")
assert wrong[-1] <= 0.01 * blocks and wrong[0] > 0.5 * blocks
