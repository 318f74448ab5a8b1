"""Checks the arguments that `frame` and `wcs` share, and names a bad one."""

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._masks import is_loaded_instance, split_mask

Floats = NDArray[np.float64]


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Return float64 values, with NaN for the masked ones."""
    if is_loaded_instance(values, "astropy.units", "Quantity"):
        raise TypeError(f"{name} must be bare numbers in the units of the axes")
    try:
        array, mask = split_mask(values)
    except ValueError as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if not np.can_cast(array.dtype, np.float64):
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    floats = array.astype(np.float64, copy=False)
    return floats if mask is None else np.where(mask, np.nan, floats)


def as_points(points: ArrayLike, naxes: int, name: str) -> Floats:
    array = as_floats(points, name)
    if array.shape[-1:] != (naxes,):
        raise ValueError(f"{name} must have shape (..., {naxes}), not {array.shape}")
    return array


def axis_index(axis: Any, naxes: int) -> int:
    """Return an index from 0. A negative one counts from the end."""
    if isinstance(axis, bool) or not hasattr(axis, "__index__"):
        raise TypeError(f"axis must be an integer, not {axis!r}")
    index = operator.index(axis)
    if not -naxes <= index < naxes:
        raise ValueError(f"axis {index} does not exist: the axes are 0 to {naxes - 1}")
    return index % naxes
