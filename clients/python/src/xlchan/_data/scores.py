from __future__ import annotations

import textwrap
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..v1 import link_pb2 as pb
from .arrays import Real
from .options import read_link

_BUILT_IN = {
    "mrc": "MRC, true H",
    "zf": "ZF, true H",
    "mmse": "MMSE, true H",
    "mrc_ls": "MRC, LS estimate",
    "zf_ls": "ZF, LS estimate",
    "mmse_ls": "MMSE, LS estimate",
}


def built_in_labels(estimated: bool) -> dict[str, str]:
    known = "csi estimate" if estimated else "true H"
    return {name: label.replace("true H", known) for name, label in _BUILT_IN.items()}


@dataclass(frozen=True)
class ErrorRates:
    """Each array has an entry for each user."""

    bit_errors: NDArray[np.int64]
    symbol_errors: NDArray[np.int64]
    ber: Real
    ser: Real
    evm: Real | None
    """The root of the mean squared error, as a ratio. None if bits were submitted."""


class Results:
    """Error rates by name: "submitted", "mrc", "zf", "mmse", "mrc_ls", "zf_ls" and "mmse_ls"."""

    def __init__(self, message: pb.Results) -> None:
        self._message = message
        self.frames: int = message.frames
        self.symbols: int = message.symbols
        """How many each user sent."""
        self.bits: int = message.bits

    def keys(self) -> list[str]:
        return ["submitted", *_BUILT_IN]

    def __getitem__(self, name: str) -> ErrorRates:
        if not isinstance(name, str) or name not in self._message.rates:
            raise KeyError(f"{name!r} is not one of {', '.join(self.keys())}")
        rates = self._message.rates[name]
        return ErrorRates(
            np.array(rates.bit_errors[:], np.int64),
            np.array(rates.symbol_errors[:], np.int64),
            np.array(rates.ber[:]),
            np.array(rates.ser[:]),
            np.array(rates.evm[:]) if rates.evm else None,
        )


class Standing:
    """A receiver's totals beside the built-in receivers'. It prints as a table."""

    def __init__(self, message: pb.Standing) -> None:
        self.client: str = message.client
        self.receiver: str = message.receiver
        self.settings = read_link(message.settings)
        self.user_ids: list[int] = list(
            message.user_ids or range(len(message.total.rates["submitted"].ber))
        )
        self.subcarrier_ids: list[int] | None = list(message.subcarrier_ids) or None
        """Those that are counted, if they were chosen."""
        self.index: int = message.index
        """The frame that was scored last."""
        self.total = Results(message.total)
        self.seconds: float = message.seconds
        """The stream time that the totals span."""
        self.caveat: str | None = message.caveat or None
        """Says why, if the totals cover too little to stand for other worlds."""
        self._estimated: bool = message.estimated

    def __repr__(self) -> str:
        labels = {"submitted": self.receiver, **built_in_labels(self._estimated)}
        width = max(map(len, labels.values()))
        span = f", over {self.seconds:.6g} s of the stream" if self.seconds else ""
        lines = [
            f"{self.total.frames} frames of {self.settings.modulation}, "
            f"{self.total.bits} bits for each of {len(self.user_ids)} users{span}",
            f"{'':{width}}   {'BER':>9}   {'SER':>9}   {'Median EVM':>10}",
        ]
        for name, label in labels.items():
            rates = self.total[name]
            evm = "" if rates.evm is None else f"{100 * np.median(rates.evm):.2f}%"
            lines.append(
                f"{label:{width}}   {rates.ber.mean():9.3e}   {rates.ser.mean():9.3e}   {evm:>10}"
            )
        return "\n".join(lines + textwrap.wrap(self.caveat or "", 80))


class Score(Standing):
    def __init__(self, message: pb.Score) -> None:
        super().__init__(message.standing)
        self.frame = Results(message.frame)
        """For this answer alone."""
        self.repeated: bool = message.repeated
        """This receiver had already answered for the frame; the totals keep its first answer."""
