"""Counts the packets that GNU Radio's OFDM link delivers through `multipath`, for ten seeds.

.venv/bin/python test/manual/gnuradio_ofdm.py    # after a build, with gnuradio installed
"""

import subprocess
import sys
import tempfile

from serving import ROOT, serving

BRIDGE = "-m xlchan.bridge --sample-rate 1e6 --level 21.5 --user 0=tcp://127.0.0.1:5552"
SEEDS = range(1, 11)


def delivered(port, *settings):
    """The share of the packets."""
    scenario = [f"--set={each}" for each in ("snrDb=30", *settings)]
    with (
        tempfile.TemporaryDirectory() as folder,
        serving("multipath", "--pace", "lockstep", *scenario) as url,
        subprocess.Popen(
            [sys.executable, *BRIDGE.split(), port, "0=tcp://127.0.0.1:5562", url],
            stdout=subprocess.DEVNULL,
        ) as bridge,
    ):
        try:
            example = ROOT / "clients/python/examples/ofdm_packets.py"
            words = subprocess.check_output(["/usr/bin/python3", example], cwd=folder, text=True)
        finally:
            bridge.terminate()
    arrived, _, sent, *_ = words.splitlines()[-1].split()
    return int(arrived) / int(sent)


def mean_share(name, *arguments):
    shares = [delivered(*arguments, f"seed={seed}") for seed in SEEDS]
    mean = sum(shares) / len(shares)
    print(f"{name}: {mean:.1%} arrive, and {min(shares):.1%} for the worst seed", flush=True)
    return mean


on_the_beam = mean_share("On the beam of 256 antennas", "--beam")
mean_share("On an array of one antenna", "--antenna", "array.elements=1")
assert on_the_beam >= 0.95
