"""Paths from their message, one by one and as dense arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..v1 import stream_pb2 as pb
from .arrays import Complex, Real, read_complex

UNUSED = -2


class Path(NamedTuple):
    """One delay from one user to the array.

    At the offset f from the carrier, it adds gains * exp(-2j * pi * f * delay_seconds) to the rows
    `antennas` of its user's column of H.
    """

    user_id: int
    cluster_id: int
    """-1 for the direct ray, and -3 in a channel from elsewhere."""
    delay_seconds: float
    antennas: NDArray[np.intp]
    """Those that it reaches. The array is read-only, since paths with one region share it."""
    gains: Complex
    """One for each of `antennas`."""


class DensePaths(NamedTuple):
    gains: Complex
    delays: Real
    clusters: NDArray[np.int64]


def read_paths(message: pb.Paths) -> list[Path]:
    gains = read_complex(message.gains, [-1])
    regions: dict[tuple[int, int, int, int], NDArray[np.intp]] = {}
    paths, used = [], 0
    for path in message.paths:
        region = first, rows, columns, stride = (
            path.first_antenna,
            path.rows,
            path.columns,
            path.row_stride,
        )
        if region not in regions:
            regions[region] = np.add.outer(stride * np.arange(rows), np.arange(columns)).ravel()
            regions[region] += first
            regions[region].flags.writeable = False
        own = gains[used : used + rows * columns]
        used += rows * columns
        paths.append(Path(path.user_id, path.cluster_id, path.delay_seconds, regions[region], own))
    return paths


def dense_paths(paths: list[Path], antennas: int, user_ids: list[int]) -> DensePaths:
    """The path axis has at least one place, as in an exported file."""
    by_user: dict[int, list[Path]] = {user: [] for user in user_ids}
    for path in paths:
        by_user[path.user_id].append(path)
    shape = len(user_ids), max(1, *map(len, by_user.values()))
    dense = DensePaths(
        np.zeros((antennas, *shape), np.complex64),
        np.zeros(shape),
        np.full(shape, UNUSED, np.int64),
    )
    for column, own in enumerate(by_user.values()):
        for place, path in enumerate(own):
            dense.gains[path.antennas, column, place] = path.gains
            dense.delays[column, place] = path.delay_seconds
            dense.clusters[column, place] = path.cluster_id
    return dense
