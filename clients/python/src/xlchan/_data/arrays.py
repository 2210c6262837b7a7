"""Arrays to and from their messages."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError
from ..v1 import link_pb2 as pb

Complex = NDArray[np.complex64]
Real = NDArray[np.float64]

# The entries of x and of y that one request may have.
MOST_SENT, MOST_RECEIVED = 1_000_000, 2**22


def read_complex(data: bytes, shape: Iterable[int]) -> Complex:
    """A copy, so that it is aligned and writable."""
    return np.frombuffer(data, "<c8").astype(np.complex64).reshape(tuple(shape))


def as_complex(values: ArrayLike) -> Complex:
    # What is too large becomes infinite, which is then reported with its place.
    with np.errstate(over="ignore"):
        return np.asarray(values, "<c8")


def write_complex(values: ArrayLike) -> pb.ComplexArray:
    array = as_complex(values)
    return pb.ComplexArray(shape=array.shape, data=array.tobytes())


def write_bits(values: ArrayLike) -> pb.BitArray:
    array = np.asarray(values)
    wrong = np.argwhere((array != 0) & (array != 1))
    if len(wrong):
        place = tuple(wrong[0].tolist())
        raise InputError(f"bits must be 0 or 1, but the one at {place} is {array[place]}")
    return pb.BitArray(shape=array.shape, data=(array == 1).tobytes())
