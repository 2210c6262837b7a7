"""A scenario as one of Sionna's channel models.

channel = sionna.phy.channel.OFDMChannel(xlchan.sionna.Channel("multipath"), resource_grid)
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._engine.impulse_responses import Direction, ImpulseResponses
from ._engine.process import Scenario

try:
    import sionna

    # An earlier one may well import, but it takes TensorFlow's tensors.
    if (_version := getattr(sionna, "__version__", "")).startswith(("0.", "1.")):
        raise ImportError(f"this is Sionna {_version}")
    import torch
    from sionna.phy.channel import ChannelModel
except ImportError as error:
    raise ImportError(
        f"xlchan.sionna needs Sionna 2 or later ({error}); run `pip install --upgrade "
        "sionna-no-rt`, or upgrade `sionna` if you have that package"
    ) from error


class Channel(ChannelModel):  # type: ignore[misc]
    """Each example of each batch is a new world. The array is one radio, and so is each terminal.

    On the time axis, example n has the seed `seed + n * 2**20`, and its paths move from one time
    step to the next. On the other axes, example n is frame n, and holds over its time steps.

    Args:
        scenario, seed, set: As in `xlchan.generate`.
        direction: On the "downlink", the array transmits.
        start_seconds: On the time axis, how old a world is at its first time step.
        precision, device: As for any of Sionna's blocks.
    """

    def __init__(
        self,
        scenario: Scenario = "multipath",
        *,
        direction: Direction = "uplink",
        start_seconds: float = 0,
        seed: int | None = None,
        set: Mapping[str, Any] | None = None,
        precision: str | None = None,
        device: str | None = None,
    ) -> None:
        super().__init__(precision=precision, device=device)
        self._responses = ImpulseResponses(scenario, direction, start_seconds, seed, set)
        self.scenario = self._responses.scenario
        """With every key filled in."""

    @torch.compiler.disable  # type: ignore[untyped-decorator]
    def __call__(
        self, batch_size: int, num_time_steps: int, sampling_frequency: float
    ) -> tuple[torch.Tensor, torch.Tensor]:
        a, tau = self._responses.draw(
            int(batch_size), int(num_time_steps), float(sampling_frequency)
        )
        return (
            torch.from_numpy(np.ascontiguousarray(a)).to(self.device, self.cdtype),
            torch.from_numpy(np.ascontiguousarray(tau)).to(self.device, self.dtype),
        )

    def reset(self) -> None:
        """Goes back to the first example, so that the same worlds come again."""
        self._responses.next_example = 0

    def close(self) -> None:
        """Ends the engine now. It also ends once nothing refers to this channel."""
        self._responses.close()
