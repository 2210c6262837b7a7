"""Builds the engine into a wheel or an sdist. Without Node, the client is packed without it."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EngineHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        engine = Path(self._folder.name, "engine")
        # An editable install uses the clone's own dist/, and an sdist has the engine already.
        if version == "editable" or Path(self.root, "src/xlchan/_bundle").is_dir():
            return
        if problem := self._build(engine):
            self.app.display_warning(f"xlchan is packed without its engine: {problem}")
            shutil.rmtree(engine, ignore_errors=True)
            engine.mkdir()
            (engine / "missing.txt").write_text(problem, "utf-8")
        inside = "src/" if self.target_name == "sdist" else ""
        build_data["force_include"][str(engine)] = f"{inside}xlchan/_bundle"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()

    def _build(self, engine: Path) -> str | None:
        """Gives the reason if it cannot."""
        scripts = Path(self.root).resolve().parent.parent / "scripts"
        if not (scripts / "pack-engine.js").is_file():
            return "its folder was not inside a clone of xlchan"
        node = shutil.which("node")
        if not (node and shutil.which("npm")):
            return "Node and npm were not on the path"
        for command in ([scripts / "ready.js"], [scripts / "pack-engine.js", engine]):
            done = subprocess.run([node, *command], capture_output=True, errors="replace")
            if done.returncode:
                return f"the build failed with this output:\n{done.stderr[-2000:]}"
        return None
