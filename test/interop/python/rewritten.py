"""Writes a trace again with Python's MCAP writer."""

import json
import sys

from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer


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


print(json.dumps(rewrite(*sys.argv[1:])))
