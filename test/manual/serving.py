import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MAIN = ROOT / "dist/src/cli/main.js"


@contextmanager
def serving(*arguments):
    """Gives the address of a server on a free port."""
    command = ["node", MAIN, "serve", "--port", "0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http:\S+", server.stdout.readline())[0]
        finally:
            server.terminate()
