"""read_trace, on sound traces, on those that another tool wrote again, and on damaged ones."""

import pickle
import random
import struct
import tracemalloc
from pathlib import Path

import pytest
import zstandard
from mcap.reader import make_reader
from mcap.writer import CompressionType, IndexType, Writer
from support import (
    BUSY,
    BUSY_UPA,
    ROOT,
    command,
    described,
    exported,
    json_lines,
    record,
    scenario_file,
    warned,
)

import xlchan

COPY = Path("copy.mcap")
UNINDEXED = {"chunk_size": 9000, "index_types": IndexType.NONE, "repeat_channels": False}
LAYOUTS = {
    "one chunk": {"chunk_size": 2**20},
    "small chunks": {"chunk_size": 9000},
    "zstd": {"chunk_size": 30_000, "compression": CompressionType.ZSTD},
    "lz4": {"chunk_size": 100_000, "compression": CompressionType.LZ4},
    "--compress": None,
}
RARE_LAYOUTS = {
    "in any order": {"chunk_size": 9000, "arrange": reversed},
    "without indexes": UNINDEXED,
    "without message indexes": {"chunk_size": 9000, "index_types": IndexType.CHUNK},
    "without schemas in the summary": {"repeat_schemas": False},
    "without chunks": {"use_chunking": False},
}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """A trace of 50 frames in five chunks."""
    scenario = {**BUSY, "evolution": {"stepSeconds": 0.05}}
    return record(scenario, 50, tmp_path_factory.mktemp("small") / "small.mcap")


@pytest.fixture
def no_engine(monkeypatch):
    """Call it to take Node off the path."""
    return lambda: monkeypatch.setenv("PATH", "")


def rewrite(*sources, arrange=list, tamper=None, **layout):
    messages = []
    for source in sources:
        with open(source, "rb") as file:
            messages += make_reader(file).iter_messages(log_time_order=False)
    with COPY.open("wb") as file:
        writer = Writer(file, **{"compression": CompressionType.NONE, **layout})
        writer.start("", "another tool")
        ids = {}
        for schema, channel, message in arrange(messages):
            if channel.topic not in ids:
                known = writer.register_schema(schema.name, schema.encoding, schema.data)
                ids[channel.topic] = writer.register_channel(channel.topic, "protobuf", known)
            writer.add_message(ids[channel.topic], message.log_time, message.data, message.log_time)
        if tamper:
            tamper(writer, ids)
        writer.finish()


def copy_as(source, layout):
    if layout is None:
        command("convert", source, COPY, "--compress")
    else:
        rewrite(source, **layout)


def contents(path, *limits):
    """Each frame's index, H and world state, and the warnings."""
    with warned() as texts:
        frames = list(xlchan.read_trace(path).frames(*limits))
    return [(frame.index, frame.H.tobytes(), frame.world) for frame in frames], texts


def hurt(data, rng):
    def place():
        return rng.choice([rng.randrange(len(data)), rng.randrange(200), -rng.randrange(1, 2000)])

    changed = bytearray(data)
    for _ in range(rng.randrange(4)):
        changed[place()] = rng.randrange(256)
    return changed[: rng.choice([None, place()])]


def test_format_version_1(no_engine):
    path = ROOT / "test/fixtures/version-1.mcap"
    wanted = exported(path, ".")
    no_engine()
    with warned() as texts, xlchan.read_trace(path) as trace:
        assert described(trace) == wanted
    assert texts == []


def test_a_part_of_a_trace(busy):
    trace = pickle.loads(pickle.dumps(xlchan.read_trace(busy.trace)))
    assert described(trace.frames(255, 513)) == busy.frames[255:513]
    assert [*trace.frames(9, 3), *trace.frames(700)] == []


def test_each_kind_of_event_has_its_subject():
    for out in ("a.mcap", "a.jsonl"):
        command("run", scenario_file(BUSY_UPA), "--frames=3000", "--out", out)

    def subjects(event):
        ids, side = {**event, **event.get("link", {})}, event.get("side")
        if side:
            ids["userId" if side == "user" else "clusterId"] = event["ownerId"]
        for kind in {"cluster", "scatterer"} & event.keys():
            ids[f"{kind}Id"] = event[kind]["id"]
        return [
            ids.get(key) for key in ("type", "time", "clusterId", "userId", "scattererId", "side")
        ]

    wanted = [subjects(event) for line in json_lines("a.jsonl") for event in line["events"]]
    assert len({kind for kind, *_ in wanted}) == 8
    events = [event for frame in xlchan.read_trace("a.mcap") for event in frame.events]
    assert [
        [e.type, e.time, e.cluster_id, e.user_id, e.scatterer_id, e.side] for e in events
    ] == wanted


@pytest.mark.parametrize("name", LAYOUTS | RARE_LAYOUTS)
def test_a_sound_copy_needs_no_engine(name, small, no_engine):
    copy_as(small, (LAYOUTS | RARE_LAYOUTS)[name])
    no_engine()
    frames, texts = contents(COPY)
    assert (frames, texts) == (contents(small)[0], [])
    assert sum(world is not None for *_, world in frames) == 5
    assert contents(COPY, 23, 31) == (frames[23:31], [])


@pytest.mark.parametrize("layout", [{"chunk_size": 9000}, UNINDEXED], ids=["index", "no index"])
def test_a_loop_holds_little_of_a_trace(layout, busy):
    rewrite(busy.trace, **layout)
    trace = xlchan.read_trace(COPY)
    tracemalloc.start()
    try:
        assert sum(1 for _ in trace) == 700
        assert tracemalloc.get_traced_memory()[1] < COPY.stat().st_size / 4
    finally:
        tracemalloc.stop()


def test_the_engine_sorts_a_copy_without_order_or_index(small):
    rewrite(small, **UNINDEXED, arrange=reversed)
    assert contents(COPY)[0] == contents(small)[0]


def test_frames_that_the_summary_counts_are_missed(small):
    def overcount(writer, ids):
        writer._Writer__statistics.channel_message_counts[ids["/xlchan/frame"]] = 60

    rewrite(small, tamper=overcount)
    (text,) = contents(COPY)[1]
    assert "counts 60 frames, but only 50" in text
    assert contents(COPY, 23, 31)[1] == []


def test_a_damaged_summary_hides_no_chunk(small):
    with small.open("rb") as file:
        last = make_reader(file).get_summary().chunk_indexes[-1]
    times = struct.pack("<QQ", last.message_start_time, last.message_end_time)
    before, _, after = small.read_bytes().rpartition(times)
    COPY.write_bytes(before + bytes(len(times)) + after)
    frames, texts = contents(COPY, 45)
    assert texts and frames == contents(small, 45)[0]


def test_an_unknown_compression_is_named(small):
    rewrite(small, compression=CompressionType.ZSTD)
    COPY.write_bytes(COPY.read_bytes().replace(b"zstd", b"lzma", 1))
    with pytest.raises(xlchan.TraceError, match=r"compressed with .lzma"):
        contents(COPY)


def test_a_chunk_that_unpacks_to_8_gib_is_damaged(small, monkeypatch):
    bomb = 2048 * zstandard.compress(bytes(2**22))
    monkeypatch.setattr(zstandard, "compress", lambda _: bomb)
    rewrite(small, compression=CompressionType.ZSTD)
    with pytest.raises(xlchan.TraceError, match="damaged"):
        contents(COPY)


def test_a_chunk_that_declares_more_than_the_limit_is_refused(small):
    rewrite(small, compression=CompressionType.LZ4)
    data = bytearray(COPY.read_bytes())
    first_chunk = 17 + struct.unpack_from("<Q", data, 9)[0]
    struct.pack_into("<Q", data, first_chunk + 25, 2**28 + 1)
    COPY.write_bytes(data[:-1])
    with pytest.raises(xlchan.TraceError, match="the limit for a compressed chunk is 256 MiB"):
        contents(COPY)


def test_a_merge_of_different_runs_is_refused(small):
    flags = ["--seed=99", "--from=50", "--frames=5", "--out=other.mcap"]
    command("run", small.with_suffix(".json"), *flags)
    rewrite(small, "other.mcap")
    with pytest.raises(xlchan.TraceError, match="the header of a second trace"):
        contents(COPY)


def test_other_files_are_refused(busy):
    COPY.write_bytes(busy.trace.read_bytes()[:100])
    with pytest.raises(xlchan.TraceError, match="no xlchan trace header"):
        xlchan.read_trace(COPY)
    rewrite(busy.trace, arrange=lambda messages: messages[2:])
    with pytest.raises(xlchan.TraceError, match="no xlchan trace header"):
        xlchan.read_trace(COPY)
    Path("notes.md").write_text("# Notes on a run\n")
    with pytest.raises(xlchan.TraceError, match=r"^notes\.md: this is not an \.mcap trace$"):
        xlchan.read_trace("notes.md")


@pytest.mark.parametrize("damage", ["cut", "changed"])
def test_damage_loses_no_more_than_in_node_and_is_told_once(damage, busy, children, no_engine):
    data = bytearray(busy.trace.read_bytes())
    middle = len(data) // 2
    data[middle] ^= 0xFF
    COPY.write_bytes(data[:middle] if damage == "cut" else data)
    wanted = exported(COPY, ".")
    with warned() as texts:
        trace = xlchan.read_trace(COPY)
        frames = list(trace)
        assert described(trace.frames(250, 520)) == [f for f in wanted if 250 <= f["index"] < 520]
    assert described(frames) == wanted
    starts = [0] if damage == "cut" else [0, 512]
    assert [frame.index for frame in frames if frame.discontinuity] == starts
    assert [frame.index for frame in frames if frame.world] == starts
    assert ["damaged" in text for text in texts] == [True, True]
    assert any("missing" in text for text in texts)
    assert children() == []
    no_engine()
    with pytest.raises(xlchan.TraceError, match=r"only the engine can read it: .*needs Node"):
        contents(COPY)


@pytest.mark.parametrize("flags", [[], ["--set=evolution.axis=independent"]])
def test_the_engine_gives_all_parts_of_a_frame_as_they_are_stored(flags):
    small = ["--set=array.elements=24", "--set=users.count=4", "--set=csi.ageSeconds=0", *flags]
    command("run", "multipath", *small, "--frames=20", "--paths", "--condition", "--out=a.mcap")
    COPY.write_bytes(Path("a.mcap").read_bytes()[:-1])
    sound, unfinished = xlchan.read_trace("a.mcap"), xlchan.read_trace(COPY)
    assert unfinished.has_paths
    assert (repr(unfinished.info), unfinished.info.scenario) == (
        repr(sound.info),
        sound.info.scenario,
    )
    assert [frame._delivery for frame in unfinished] == [frame._delivery for frame in sound]


@pytest.mark.parametrize("name", LAYOUTS)
def test_no_damage_goes_unnoticed(name, small, no_engine):
    """With the engine it gives genuine frames and a warning, and without it all frames or none."""
    copy_as(small, LAYOUTS[name])
    data, whole, rng = COPY.read_bytes(), contents(small)[0], random.Random(1)

    def readings(count):
        for _ in range(count):
            COPY.write_bytes(hurt(data, rng))
            try:
                yield contents(COPY)
            except xlchan.TraceError:
                continue

    for frames, texts in readings(5):
        indices = [index for index, *_ in frames]
        assert indices == sorted(set(indices))
        assert all(whole[index][1] == H for index, H, _ in frames)
        assert texts or frames == whole
    no_engine()
    opened = [frames for frames, _ in readings(300)]
    assert opened and all(frames == whole for frames in opened)
