"""Validates a recording with the sigmf package, and prints it with a row for each channel."""

import json
import sys
import warnings

import numpy as np
import sigmf

warnings.simplefilter("error")
recording = sigmf.fromfile(sys.argv[1])
recording.validate()
rows = np.ascontiguousarray(recording[:].reshape(recording.sample_count, -1).T)
found = {"global": recording.get_global_info(), "captures": recording.get_captures()}
print(json.dumps({**found, "rows": rows.view(np.float32).tolist()}))
