"""Writes traces again with Python's MCAP writer, damages them, and reads them."""

import json
import random
import sys
import warnings
from pathlib import Path

from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer

import xlchan


def rewrite(source, target, compression, chunk_size):
    with open(source, "rb") as old, open(target, "wb") as new:
        writer = Writer(new, chunk_size=int(chunk_size), compression=CompressionType[compression])
        writer.start("", "another tool")
        ids = {}
        for schema, channel, message in make_reader(old).iter_messages(log_time_order=False):
            if channel.id not in ids:
                known = writer.register_schema(schema.name, schema.encoding, schema.data)
                ids[channel.id] = writer.register_channel(channel.topic, "protobuf", known)
            writer.add_message(ids[channel.id], message.log_time, message.data, message.log_time)
        writer.finish()


def contents(path, *limits):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        frames = {
            frame.index: (frame.H.tobytes(), frame.world and frame.world.index)
            for frame in xlchan.read_trace(path).frames(*limits)
        }
    return frames, [str(each.message) for each in caught]


def compare(original, path):
    try:
        frames, problems = contents(path)
    except xlchan.TraceError as error:
        return {"error": str(error)}
    same = list(frames.items()) == list(contents(original)[0].items())
    part = contents(path, 23, 31) == contents(original, 23, 31)
    worlds = sum(world is not None for _, world in frames.values())
    return {"same": same and part, "worlds": worlds, "warnings": problems}


def damage(original, path):
    """Gives how many of the damaged files could be read."""
    whole, data = contents(original)[0], Path(path).read_bytes()
    rng, opened = random.Random(1), 0

    def place():
        return rng.choice([rng.randrange(len(data)), rng.randrange(200), -rng.randrange(1, 2000)])

    for _ in range(6):
        hurt = bytearray(data)
        for _ in range(rng.randrange(4)):
            hurt[place()] = rng.randrange(256)
        Path(path).write_bytes(hurt[: rng.choice([None, place()])])
        try:
            frames, problems = contents(path)
        except xlchan.TraceError:
            continue
        opened += 1
        assert all(whole[index][0] == H for index, (H, _) in frames.items())
        assert problems or frames == whole
    return opened


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
