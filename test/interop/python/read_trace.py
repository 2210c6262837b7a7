"""Decodes a trace with the mcap packages alone, by its index and also straight through."""

import hashlib
import json
import sys

from mcap.reader import NonSeekingReader, make_reader
from mcap_protobuf.decoder import DecoderFactory

with open(sys.argv[1], "rb") as file:
    reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
    summary = reader.get_summary()
    assert summary and summary.statistics
    messages: dict[str, list] = {}
    for _, channel, message, decoded in reader.iter_decoded_messages():
        messages.setdefault(channel.topic, []).append((message.log_time, decoded))
    window = list(reader.iter_messages("/xlchan/frame", start_time=10**8, end_time=2 * 10**8))
    file.seek(0)
    streamed = sum(1 for _ in NonSeekingReader(file, validate_crcs=True).iter_messages())

assert streamed == summary.statistics.message_count == sum(map(len, messages.values()))
header = messages["/xlchan/header"][0][1]
frames = [frame for _, frame in messages["/xlchan/frame"]]
result = {
    "version": header.format_version,
    "scenario": json.loads(header.info.scenario_json),
    "logTimes": [time for time, _ in messages["/xlchan/frame"]],
    "digest": hashlib.sha256(b"".join(frame.channel for frame in frames)).hexdigest(),
    "sinr": list(frames[-1].metrics.mmse.sinr),
    "events": sum(len(frame.events) for frame in frames),
    "clusters": len(messages["/xlchan/world"][0][1].clusters),
    "window": len(window),
}
print(json.dumps(result))
