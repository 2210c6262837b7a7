"""An MMSE detector that listens to each user only on the antennas that see its clusters.

python visible_detector.py [URL]    # against a narrowband server with --pace lockstep
"""

import sys
from itertools import islice

import numpy as np

import xlchan

url = sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:7420"

# Without the events topic, every frame brings the world.
with xlchan.connect(url, lockstep=True, topics=["world"], link=xlchan.Link("64qam")) as stream:
    array = stream.info.scenario["array"] if stream.info.scenario else {}
    columns = array["columns"] if array.get("type") == "upa" else stream.info.antennas
    for frame in islice(stream, 50):
        if frame.world is None or frame.subcarriers > 1:
            sys.exit("this example needs a narrowband scenario, for its visibility regions")
        regions = {cluster.id: cluster.region for cluster in frame.world.clusters}
        panel = np.zeros((frame.antennas // columns, columns, frame.users), bool)
        for link in frame.world.links:
            region = regions[link.cluster_id]
            rows = slice(region.first_row, region.first_row + region.rows)
            span = slice(region.first_column, region.first_column + region.columns)
            panel[rows, span, link.user_id] = True
        visible = panel.reshape(frame.antennas, frame.users)

        # Outside its regions a user's channel is zero, so its estimate there is only noise.
        block = frame.link
        H = (
            visible
            * (block.y_pilots @ block.pilots.conj().T.astype(complex))
            / block.pilots.shape[1]
        )
        loading = stream.info.noise_variance * np.eye(frame.users)
        estimates = np.zeros((frame.users, block.settings.symbols), complex)
        for user in np.flatnonzero(visible.any(axis=0)):
            seen = H[visible[:, user]]
            combiner = np.linalg.solve(seen.conj().T @ seen + loading, np.eye(frame.users)[user])
            weights = (seen @ combiner).conj()
            estimates[user] = weights @ block.y[visible[:, user]] / (weights @ seen[:, user])
        score = stream.score(frame, estimates, receiver="Visible antennas")

print(score)
