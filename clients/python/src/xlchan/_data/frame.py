from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..v1 import link_pb2
from ..v1 import stream_pb2 as pb
from .arrays import Complex, Real, read_complex
from .events import Event, read_events
from .options import read_link
from .paths import DensePaths, Path, dense_paths, read_paths
from .view import View

COMBINERS = ("mrc", "zf", "mmse")


def _lacking(what: str, remedy: str) -> AttributeError:
    return AttributeError(f"this frame has no {what}; {remedy}")


class LinkBlock:
    """One frame's samples. With several subcarriers, y, y_pilots, x and bits start with those."""

    def __init__(self, message: link_pb2.LinkBlock) -> None:
        self._message = message
        self.settings = read_link(message.settings)
        self.noise_variance: float = message.noise_variance
        """Of the noise in y and y_pilots."""
        self.y = read_complex(message.y.data, message.y.shape)
        """Antennas x symbols: H @ x + n."""
        self.y_pilots = read_complex(message.y_pilots.data, message.y_pilots.shape)
        """Antennas x pilots: H @ pilots + n."""
        self.pilots = read_complex(message.pilots.data, message.pilots.shape)
        """Users x pilots, with orthogonal rows and entries of modulus 1."""
        self.constellation = read_complex(message.constellation.data, message.constellation.shape)
        """The point for each value of a symbol's bits, the first bit highest."""

    @cached_property
    def x(self) -> Complex:
        """Users x symbols."""
        return read_complex(self._truth.x.data, self._truth.x.shape)

    @cached_property
    def bits(self) -> NDArray[np.uint8]:
        """Users x (symbols * bits per symbol)."""
        bits = self._truth.bits
        return np.frombuffer(bits.data, np.uint8).reshape(tuple(bits.shape)).copy()

    @property
    def _truth(self) -> link_pb2.LinkBlock:
        if not self.settings.truth:
            raise _lacking("true symbols or bits", "connect with link=xlchan.Link(truth=True)")
        return self._message

    def demodulate(self, estimates: ArrayLike) -> NDArray[np.uint8]:
        """The bits of the points nearest to users x symbols of estimates, laid out like `bits`."""
        values = np.asarray(estimates)
        labels = np.abs(values[..., None] - self.constellation).argmin(axis=-1)
        shifts = np.arange(len(self.constellation).bit_length() - 1)[::-1]
        bits: NDArray[np.uint8] = (labels[..., None] >> shifts & 1).astype(np.uint8)
        return bits.reshape(*values.shape[:-1], -1)


class Frame:
    """The channel at one instant. A part that was not subscribed to raises AttributeError."""

    def __init__(self, delivery: pb.Delivery) -> None:
        self._delivery = delivery
        self._frame = frame = delivery.frame
        self._samples_sent = 0
        self.index: int = frame.index
        self.time: float = frame.time
        self.antennas: int = frame.antennas
        self.users: int = frame.users
        """How many users this frame holds."""
        self.subcarriers: int = frame.subcarriers
        self.clusters: int = frame.clusters
        """How many are alive."""
        self.dropped: int = delivery.dropped
        """Frames lost just before this one because the client was slow."""
        self.discontinuity: bool = delivery.discontinuity
        """Events are missing before this frame, so a world state kept from earlier is stale."""

    def __repr__(self) -> str:
        return f"<Frame {self.index} at {self.time:g} s, {self.antennas} x {self.users}>"

    @property
    def _leading(self) -> tuple[int, ...]:
        return (self.subcarriers,) if self.subcarriers > 1 else ()

    @property
    def _metrics(self) -> pb.Metrics:
        if not self._frame.HasField("metrics"):
            raise _lacking("SINR", 'subscribe to the topic "sinr"')
        return self._frame.metrics

    @property
    def user_ids(self) -> list[int]:
        """Which user each column of H is."""
        return list(self._frame.user_ids or range(self.users))

    @property
    def subcarrier_ids(self) -> list[int]:
        """Which subcarriers this frame holds."""
        return list(self._frame.subcarrier_ids or range(self.subcarriers))

    @property
    def user_positions(self) -> Real:
        """Users x 3, in metres."""
        if not self._frame.user_positions:
            raise _lacking("positions", "the scenario needs site or lineOfSight")
        return np.array(self._frame.user_positions[:]).reshape(self.users, 3)

    @property
    def user_gains(self) -> Real:
        """The factor on each user's mean power, path loss included."""
        return np.array(self._frame.user_gains[:] or [1.0] * self.users)

    @cached_property
    def H(self) -> Complex:
        """Antennas x users, after the subcarriers if there are several."""
        if not (data := self._frame.channel):
            raise _lacking("H", 'subscribe to the topic "channel"')
        return read_complex(data, (*self._leading, self.antennas, self.users))

    @cached_property
    def H_est(self) -> Complex:
        """What the built-in receivers take H to be under the scenario's `csi`, shaped like H."""
        if not (data := self._frame.estimate):
            raise _lacking(
                "estimate",
                'it needs csi in the scenario, and the topic "channel" or "link"; '
                '"xlchan convert" adds it to an older trace',
            )
        return read_complex(data, (*self._leading, self.antennas, self.users))

    @cached_property
    def paths(self) -> list[Path]:
        """The paths whose sum is H, in the order of this frame's users."""
        if not self._frame.HasField("paths"):
            raise _lacking("paths", 'subscribe to the topic "paths", or write a trace with --paths')
        return read_paths(self._frame.paths)

    @cached_property
    def _dense_paths(self) -> DensePaths:
        return dense_paths(self.paths, self.antennas, self.user_ids)

    @property
    def path_gains(self) -> Complex:
        """Antennas x users x paths, with as many paths as any user has in this frame."""
        return self._dense_paths.gains

    @property
    def path_delays(self) -> Real:
        """Users x paths, in seconds."""
        return self._dense_paths.delays

    @property
    def path_clusters(self) -> NDArray[np.int64]:
        """Users x paths: the cluster's id, -1 for the direct ray, and -2 for an unused place."""
        return self._dense_paths.clusters

    @cached_property
    def sinr(self) -> dict[str, Real]:
        """Each user's linear SINR under "mrc", "zf" and "mmse"."""
        shape = (*self._leading, self.users)
        lists = {name: getattr(self._metrics, name).sinr[:] for name in COMBINERS}
        return {name: np.array(values).reshape(shape) for name, values in lists.items()}

    @property
    def se(self) -> dict[str, float]:
        """The sum spectral efficiency in bit/s/Hz under "mrc", "zf" and "mmse"."""
        return {name: getattr(self._metrics, name).se for name in COMBINERS}

    @property
    def rank(self) -> int:
        return self._metrics.rank

    @property
    def condition_number(self) -> float | None:
        """None unless the server was started with --condition."""
        metrics = self._metrics
        return metrics.condition_number if metrics.HasField("condition_number") else None

    @cached_property
    def events(self) -> list[Event]:
        """All since the frame that was delivered before."""
        return read_events(self._frame.events)

    @cached_property
    def world(self) -> View | None:
        """The clusters, users and links, if this frame brought them. See also `apply_events`."""
        return View(self._delivery.world) if self._delivery.HasField("world") else None

    @cached_property
    def link(self) -> LinkBlock:
        """Pilots and symbols through this frame's H."""
        if not self._delivery.HasField("link"):
            raise _lacking("samples", "connect with link=xlchan.Link()")
        return LinkBlock(self._delivery.link)
