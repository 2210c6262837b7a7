from __future__ import annotations

import sys
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

QUIET_SECONDS = 1


def progress_bar(total: int, unit: str, wanted: bool | None) -> tqdm[NoReturn]:
    """By default it shows in a terminal or a notebook, once the work has taken a while."""
    from tqdm import tqdm

    watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return tqdm(
        total=total,
        unit=f" {unit}",
        delay=0 if wanted else QUIET_SECONDS,
        disable=not (watched if wanted is None else wanted),
        leave=False,
    )
