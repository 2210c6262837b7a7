"""Prints the seconds that `generate` takes, and the memory that it adds over that of its result."""

import json
import resource
import sys
import time

import xlchan


def peak():
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


before, started = peak(), time.perf_counter()
data = xlchan.generate(sys.argv[1], int(sys.argv[2]))
seconds = time.perf_counter() - started
size = sum(array.nbytes for array in data.values())
print(json.dumps({"seconds": seconds, "memory": (peak() - before) / size}))
