"""The command `xlchan`, which hands over to the engine."""

import os
import signal
import subprocess
import sys

from ._engine.node import command_for
from ._errors import EngineError


def main() -> None:
    try:
        command = [*command_for("main"), *sys.argv[1:]]
    except EngineError as error:
        sys.exit(f"xlchan: {error}")
    if os.name == "posix":
        os.execv(command[0], command)
    # On Windows the engine hears Ctrl-C by itself, and needs time to finish its files.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.run(command).returncode)


if __name__ == "__main__":
    main()
