"""Three stand-in radios on a bridge. Like srsRAN, they send 1 ms blocks, at most 4 ms ahead."""

import json
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "python"))
from radios import Bridge, Radio, run_for, run_until, white

task = json.loads(input())
block = round(task["sampleRate"] / 1000)
with tempfile.TemporaryDirectory() as folder:
    ports = {"--station=0,1": "a", "--terminal=0": "b", "--terminal=1": "c"}
    addresses = [
        [f"ipc://{folder}/{name}-{way}" for way in ("tx", "rx")] for name in ports.values()
    ]
    flags = [f"{port}={','.join(pair)}" for port, pair in zip(ports, addresses, strict=True)]
    radios = [
        Radio(pair, white(1, 10 * block), 4 * block, (block, block + 1), False)
        for pair in addresses
    ]
    with Bridge(task["url"], "--sample-rate", task["sampleRate"], "--beams", "mrc", *flags):
        run_until(radios, lambda: radios[0].received > 500 * block, 120)
        print("", flush=True)
        for seconds in sys.stdin:
            started, before = time.perf_counter(), radios[0].received
            run_for(radios, 2 * float(seconds))
            print((radios[0].received - before) / (time.perf_counter() - started), flush=True)
