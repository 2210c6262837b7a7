"""Writes src/xlchan/v1 from proto/. With --check, it fails if what is there differs."""

import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROTO = HERE.parents[1] / "proto"
TARGET = HERE / "src" / "xlchan" / "v1"


def generate() -> dict[str, str]:
    # Code from protoc 25 loads in every later protobuf, while newer code refuses older ones.
    sources = sorted(str(path) for path in PROTO.glob("xlchan/v1/*.proto"))
    with tempfile.TemporaryDirectory() as folder:
        outputs = [f"--python_out={folder}", f"--pyi_out={folder}"]
        subprocess.run(
            [sys.executable, "-m", "protoc", f"-I{PROTO}", *outputs, *sources], check=True
        )
        return {path.name: path.read_text("utf-8") for path in Path(folder).rglob("*_pb2.py*")}


if __name__ == "__main__":
    wanted = generate()
    found = {path.name: path.read_text("utf-8") for path in TARGET.glob("*_pb2.py*")}
    stale = sorted(name for name in {*wanted, *found} if wanted.get(name) != found.get(name))
    if stale and "--check" in sys.argv:
        sys.exit(f"{', '.join(stale)}: not as proto/ has it; run clients/python/generate.py")
    for name in stale:
        (TARGET / name).unlink(missing_ok=True)
        if name in wanted:
            (TARGET / name).write_text(wanted[name], "utf-8")
