"""Finds Node, and the engine's scripts."""

from __future__ import annotations

import re
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import Literal

from .._errors import EngineError

LEAST_NODE = (20, 19)
WITHOUT_CRC32 = ((21, 0), (22, 1))
"""The first and last of the later versions that lack `zlib.crc32`."""
GET_NODE = (
    "Install Node 20.19 or a later 20, or 22.12 or later, from https://nodejs.org, or with "
    "`conda install -c conda-forge nodejs`, so that `node` is on the path. "
    "xlchan.connect works without it, and so does xlchan.read_trace on a sound trace."
)
PACKAGE = Path(__file__).resolve().parent.parent
IN_A_CLONE = {"main": "dist/src/cli/main.js", "piped": "dist/src/cli/piped/main.js"}


def command_for(script: Literal["main", "piped"]) -> list[str]:
    node = shutil.which("node")
    if not node:
        raise EngineError(f"xlchan's engine needs Node, which was not found. {GET_NODE}")
    _check_version(node)
    return [node, str(_script(script))]


@cache
def _check_version(node: str) -> None:
    try:
        said = subprocess.run([node, "--version"], capture_output=True, errors="replace").stdout
    except OSError as error:
        raise EngineError(f"cannot run {node}: {error.strerror}. {GET_NODE}") from None
    version = tuple(map(int, re.findall(r"\d+", said)[:2]))
    if version < LEAST_NODE or WITHOUT_CRC32[0] <= version <= WITHOUT_CRC32[1]:
        raise EngineError(f"{node} is version {said.strip() or 'unknown'}. {GET_NODE}")


def _script(name: str) -> Path:
    bundle = PACKAGE / "_bundle"
    if (bundle / "missing.txt").is_file():
        raise EngineError(
            "xlchan was installed without its engine. With Node on the path, run the pip command "
            "that installed it again, and add `--force-reinstall --no-deps --no-cache-dir`. "
            f"The engine was left out because {(bundle / 'missing.txt').read_text('utf-8')}"
        )
    if bundle.is_dir():
        return bundle / f"{name}.js"
    clone = PACKAGE.parent.parent.parent.parent
    if not (clone / IN_A_CLONE[name]).is_file():
        raise EngineError(f"the engine has not been built; run `npm run build` in {clone}")
    return clone / IN_A_CLONE[name]
