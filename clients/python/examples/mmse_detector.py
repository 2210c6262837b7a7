"""An MMSE detector that estimates H from the pilots. It ties with the built-in one that does so.

python mmse_detector.py [URL]    # against a server with --pace lockstep
"""

import sys
from itertools import islice

import numpy as np

import xlchan

url = sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:7420"

# With the link topic alone, the detector never sees the true H.
with xlchan.connect(url, lockstep=True, topics=["link"], link=xlchan.Link("64qam")) as stream:
    for frame in islice(stream, 100):
        block = frame.link
        pilots = block.pilots.astype(complex)
        H = block.y_pilots @ pilots.conj().T / pilots.shape[1]
        adjoint = H.conj().swapaxes(-2, -1)
        gram = adjoint @ H
        inverse = np.linalg.inv(gram + stream.info.noise_variance * np.eye(frame.users))
        # MMSE shrinks each user's symbols by this much, which would bias the decisions.
        gains = np.diagonal(inverse @ gram, axis1=-2, axis2=-1).real
        estimates = inverse @ adjoint @ block.y / gains[..., None]
        score = stream.score(frame, estimates, receiver="NumPy MMSE")

print(score)
