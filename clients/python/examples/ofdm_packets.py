"""A packet link from GNU Radio's own ofdm_tx and ofdm_rx, with xlchan-bridge between them.

Run it with the Python that GNU Radio was installed for. docs/guides/gnuradio.md starts the bridge.
"""

import time

import numpy as np
from gnuradio import blocks, digital, gr, zeromq  # type: ignore[import-not-found]

PACKETS, PACKET_BYTES = 500, 64
# The receiver needs some silence between two packets, and after the last.
GAP_SAMPLES, TAIL_SAMPLES = 500, 20_000
TO_BRIDGE, FROM_BRIDGE = "tcp://127.0.0.1:5552", "tcp://127.0.0.1:5562"
OFDM = {"fft_len": 64, "cp_len": 16, "packet_length_tag_key": "length", "bps_payload": 2}

sent = np.random.default_rng(1).integers(256, size=(PACKETS, PACKET_BYTES), dtype=np.uint8)

modulating, samples = gr.top_block(), blocks.vector_sink_c()
modulating.connect(
    blocks.vector_source_b(sent.ravel().tolist()),
    blocks.stream_to_tagged_stream(1, 1, PACKET_BYTES, "length"),
    digital.ofdm_tx(**OFDM),
    samples,
)
modulating.run()
bursts = np.pad(np.reshape(samples.data(), (PACKETS, -1)), [(0, 0), (GAP_SAMPLES, 0)])
x = np.pad(bursts.ravel(), (0, TAIL_SAMPLES))

link, arrived, received = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_b()
source = zeromq.pull_source(gr.sizeof_gr_complex, 1, FROM_BRIDGE)
link.connect(
    blocks.vector_source_c(x.tolist()), zeromq.push_sink(gr.sizeof_gr_complex, 1, TO_BRIDGE)
)
link.connect(source, digital.ofdm_rx(**OFDM), received)
link.connect(source, arrived)
link.start()
deadline = time.monotonic() + 60
while arrived.nitems_read(0) < len(x) and time.monotonic() < deadline:
    time.sleep(0.1)
time.sleep(1)
link.stop()
link.wait()

np.array(arrived.data(), np.complex64).tofile("ofdm_received.cf32")
packets = {bytes(row) for row in np.array(received.data(), np.uint8).reshape(-1, PACKET_BYTES)}
print(f"{sum(bytes(row) in packets for row in sent)} of {PACKETS} packets arrived without an error")
