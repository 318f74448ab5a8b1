"""Dask arrays, which are converted lazily, a chunk at a time."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .protocol import is_loaded_instance


def holds(array: Any) -> bool:
    return is_loaded_instance(array, "dask.array", "Array")


def sample(array: Any) -> Any:
    """Return an empty array of the same kind as the chunks."""
    return array._meta


def map_chunks(function: Callable[..., Any], array: Any, dtype: np.dtype[Any]) -> Any:
    meta = np.empty((0,) * array.ndim, dtype)
    if np.ma.isMaskedArray(sample(array)):
        meta = np.ma.MaskedArray(meta)
    return array.map_blocks(function, dtype=dtype, meta=meta)


def with_mask(array: Any, mask: Any) -> Any:
    return sys.modules["dask.array"].ma.masked_where(mask, array)
