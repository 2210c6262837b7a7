"""Prints quadriga-lib's coefficient at each antenna for one path, given its geometry as JSON."""

import json
import sys

import numpy as np
from quadriga_lib import arrayant

given = json.loads(sys.argv[1])
positions = np.reshape(given["antennas"], (-1, 3)).T
source = np.array(given["source"], float)

array = arrayant.generate("omni")
for name, pattern in array.items():
    if name.startswith(("e_theta", "e_phi")):
        array[name] = np.repeat(pattern.reshape(*pattern.shape[:2], 1), positions.shape[1], axis=2)
array["element_pos"] = positions
array["coupling_re"] = np.eye(positions.shape[1])
array["coupling_im"] = np.zeros_like(array["coupling_re"])

# A direct path has its bounce on the line between the two ends.
user = source if given["direct"] else source + np.array([3.0, 1, 0])
bounce = source / 2 if given["direct"] else source
length = np.linalg.norm(user - bounce) + np.linalg.norm(bounce)
polarisation = np.zeros((8, 1))
polarisation[0] = 1
re, im, *_ = arrayant.get_channels_spherical(
    arrayant.generate("omni"),
    array,
    bounce[:, None],
    bounce[:, None],
    np.ones(1),
    np.array([length]),
    polarisation,
    user,
    np.zeros(3),
    np.zeros(3),
    np.zeros(3),
    given["carrierHz"],
    use_absolute_delays=True,
)
print(json.dumps(np.stack([re.ravel(), im.ravel()], axis=1).tolist()))
