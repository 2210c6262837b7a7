"""Counts the packets that GNU Radio's OFDM link delivers through `multipath`, for several seeds.

.venv/bin/python test/manual/gnuradio_ofdm.py    # after a build, with gnuradio installed
"""

import re
import subprocess
import sys
import tempfile

from serving import ROOT, serving

PORTS = "--user 0=tcp://127.0.0.1:5552 --antenna 128=tcp://127.0.0.1:5562 --sample-rate 1e6"
