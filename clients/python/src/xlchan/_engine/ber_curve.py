"""Bit error rates over independent worlds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._data.arrays import Real, as_complex
from .._data.frame import Frame
from .._data.options import Link, link_settings, read_link, whole
from .._data.scores import built_in_labels
from .._errors import InputError
from ..v1 import stream_pb2
from .process import Engine, Scenario, scenario_job
from .progress import progress_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Point(TypedDict):
    snrDb: float
    trials: int
    outage: float
    ber: dict[str, dict[str, float]]


class _Result(TypedDict):
    points: list[_Point]
    fewWorlds: int
    estimated: bool


@dataclass(frozen=True, repr=False, eq=False)
class BerCurve:
    """Each dict has the keys "submitted", "mrc", "zf", "mmse", "mrc_ls", "zf_ls" and "mmse_ls".

    It prints as a table.
    """

    snr_db: Real
    ber: dict[str, Real]
    """For each SNR, the BER of the users who are not in outage."""
    interval: dict[str, Real]
    """SNRs x 2: the 95% interval, over worlds. Without errors, it is 0 and an upper bound."""
    error_worlds: dict[str, NDArray[np.int64]]
    """For each SNR, how many worlds had an error."""
    rough: dict[str, NDArray[np.bool_]]
    """For each SNR, whether fewer than 10 worlds carry the errors."""
    worlds: NDArray[np.int64]
    """For each SNR, how many worlds were tried."""
    outage: float
    """The share of users whose channel is zero."""
    trials: int
    """The most worlds at any SNR."""
    link: Link
    _few: int
    _labels: dict[str, str]

    @property
    def _span(self) -> str:
        least = self.worlds.min()
        return f"{least} to {self.trials}" if least < self.trials else f"{self.trials}"

    def _chosen(self, receivers: Iterable[str] | None) -> list[str]:
        if receivers is None:
            usual = ["submitted", "mmse", "mmse_ls"]
            return usual if "submitted" in self.ber else ["mrc", "zf", "mmse"]
        names = [receivers] if isinstance(receivers, str) else list(receivers)
        if unknown := [name for name in names if name not in self.ber]:
            raise KeyError(f"{unknown[0]!r} is not one of {', '.join(self.ber)}")
        return names

    def _rough(self, name: str) -> NDArray[np.bool_]:
        return (self.error_worlds[name] > 0) & self.rough[name]

    def _cell(self, name: str, point: int) -> str:
        low, high = self.interval[name][point]
        if self.error_worlds[name][point] == 0:
            return f"no errors (under {high:.1e})"
        mark = "* " if self._rough(name)[point] else ""
        return f"{mark}{self.ber[name][point]:.1e} ({low:.1e} to {high:.1e})"

    def table(self, receivers: Iterable[str] | None = None) -> str:
        """By default it has your detector and both MMSE receivers."""
        names = self._chosen(receivers)
        lines = [
            f"The BER of {self.link.modulation} in {self._span} worlds, with 95% intervals",
            "SNR (dB)" + "".join(f"{self._labels[name]:>33}" for name in names),
            *(
                f"{snr:8g}" + "".join(f"{self._cell(name, point):>33}" for name in names)
                for point, snr in enumerate(self.snr_db)
            ),
            f"It leaves out the {self.outage:.2%} of users who are in outage.",
        ]
        if any(self._rough(name).any() for name in names):
            lines.append(f"* Fewer than {self._few} worlds carry the errors: a rough interval.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.table()

    def plot(self, ax: Axes | None = None, receivers: Iterable[str] | None = None) -> Axes:
        """Draws the curves with their intervals. It needs matplotlib.

        A hollow marker has a rough interval, and a triangle is the bound at a point without errors.
        """
        if ax is None:
            try:
                import matplotlib.pyplot as plt
            except ImportError:
                raise ImportError("a plot needs matplotlib; run `pip install matplotlib`") from None
            ax = plt.subplots(figsize=(6, 4), layout="constrained")[1]
        order = np.argsort(self.snr_db)
        snr, kinds = self.snr_db[order], {}
        for name in self._chosen(receivers):
            seen, rough = self.error_worlds[name][order] > 0, self._rough(name)[order]
            ber = np.where(seen, self.ber[name][order], np.nan)
            low, high = self.interval[name][order].T
            own = name == "submitted"
            (line,) = ax.plot(
                snr, ber, "-" if own else "--", label=self._labels[name], lw=1.2 + own
            )
            colour = line.get_color()
            ax.vlines(snr[seen], low[seen], high[seen], color=colour, lw=1, alpha=0.6)
            ax.plot(snr[~rough], ber[~rough], "o", color=colour, ms=4)
            ax.plot(snr[rough], ber[rough], "o", color=colour, ms=5, mfc="white")
            ax.plot(snr[~seen], high[~seen], "v", color=colour, ms=6, mfc="none")
            if rough.any():
                kinds["o"] = f"Under {self._few} worlds carry the errors"
            if not seen.all():
                kinds["v"] = "No errors: an upper bound"
        for marker, label in kinds.items():
            ax.plot([], [], marker, color="grey", mfc="white", label=label)
        title = f"{self.link.modulation.upper()}, {self._span} worlds, {self.outage:.2%} outage"
        ax.set(xlabel="SNR (dB)", ylabel="BER outside outages", yscale="log", title=title)
        ax.grid(alpha=0.3)
        ax.legend()
        return ax


def ber_curve(
    detector: Callable[[Frame], ArrayLike] | None,
    scenario: Scenario = "live",
    snr_db: ArrayLike | None = None,
    *,
    link: Link | None = None,
    trials: int | None = None,
    seed: int | None = None,
    set: Mapping[str, Any] | None = None,
    progress: bool | None = None,
) -> BerCurve:
    """Measures a detector beside the built-in receivers, with a new world for each trial.

    Every SNR starts with the same worlds, bits and noise, apart from the noise's level.

    Args:
        detector: Takes a frame, and gives estimates of the symbols behind `frame.link.y`, as users
            x symbols. With None, only the built-in receivers are measured.
        scenario, seed, set, progress: As in `generate`. The axis is always `independent`.
        snr_db: The SNRs. By default there is one: the link's, or else the scenario's.
        link: What the users send; by default xlchan.Link().
        trials: The number of worlds. By default each SNR gets 500, and then more while any
            receiver's interval is rough, up to 10,000.
    """
    if not (detector is None or callable(detector)):
        raise TypeError(f"the detector comes first, and is a function or None, not {detector!r}")
    link = read_link(link_settings(Link() if link is None else link))
    snrs = None if snr_db is None else np.atleast_1d(np.asarray(snr_db, float))
    if snrs is not None and not (snrs.ndim == 1 and len(snrs) and np.isfinite(snrs).all()):
        raise InputError(f"snr_db must be a list of finite numbers, not {snr_db!r}")
    if snrs is not None and link.snr_db is not None:
        raise InputError("give the SNR either in snr_db or in the link, and not in both")
    settings = {**vars(link), "snrDb": link.snr_db}
    job = {
        **scenario_job(scenario, seed, set),
        "job": "ber-curve",
        "snrsDb": None if snrs is None else snrs.tolist(),
        "trials": None if trials is None else whole("trials", trials, 1, 10**9),
        "link": {key: value for key, value in settings.items() if value is not None},
        "answers": detector is not None,
    }
    with Engine() as engine:
        engine.send(job)
        with progress_bar(engine.receive()["more"], "blocks", progress) as bar:
            while "points" not in (message := engine.receive()):
                if "more" in message:
                    bar.total += message["more"]
                    continue
                if detector is not None:
                    delivery = stream_pb2.Delivery.FromString(engine.read(engine.data_bytes))
                    if (result := detector(Frame(delivery))) is None:
                        raise TypeError("the detector returned None, and not its estimates")
                    estimates = as_complex(result)
                    engine.send({"shape": estimates.shape}, estimates.tobytes())
                bar.update()
    return _curve(cast(_Result, message), link)


def _curve(message: _Result, link: Link) -> BerCurve:
    points = message["points"]
    longest = max(points, key=lambda point: point["trials"])

    def column(kind: type, *keys: str) -> dict[str, Any]:
        return {
            name: np.array([[point["ber"][name][key] for key in keys] for point in points], kind)
            for name in points[0]["ber"]
        }

    return BerCurve(
        np.array([point["snrDb"] for point in points], float),
        {name: values[:, 0] for name, values in column(float, "value").items()},
        column(float, "low", "high"),
        {name: values[:, 0] for name, values in column(np.int64, "errorWorlds").items()},
        {name: values[:, 0] for name, values in column(bool, "rough").items()},
        np.array([point["trials"] for point in points], np.int64),
        longest["outage"],
        longest["trials"],
        link,
        message["fewWorlds"],
        {"submitted": "Your detector", **built_in_labels(message["estimated"])},
    )
