"""Dask arrays, which are converted lazily, a chunk at a time."""

import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .protocol import is_loaded_instance


def holds(array: Any) -> bool:
    return is_loaded_instance(array, "dask.array", "Array")


def sample(array: Any) -> Any:
    """Return an empty array of the same kind as the chunks."""
    return array._meta


def map_chunks(
    function: Callable[..., Any],
    array: Any,
    operands: Iterable[Any],
    dtype: np.dtype[Any],
) -> Any:
    """Call `function` with each chunk, and with its parts of the operands."""
    meta = np.empty((0,) * array.ndim, dtype)
    if np.ma.isMaskedArray(sample(array)):
        meta = np.ma.MaskedArray(meta)
    parts = [chunked_like(operand, array) for operand in operands]
    return array.map_blocks(
        function, *parts, dtype=dtype, meta=meta, chunks=array.chunks
    )


def chunked_like(values: Any, array: Any) -> Any:
    chunks = tuple(
        own if length == sum(own) else (1,)
        for own, length in zip(array.chunks, values.shape, strict=True)
    )
    if holds(values):
        return values.rechunk(chunks)
    return sys.modules["dask.array"].from_array(values, chunks)


def with_mask(array: Any, mask: Any) -> Any:
    return sys.modules["dask.array"].ma.masked_where(mask, array)
