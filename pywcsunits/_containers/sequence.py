"""Lists, tuples and other sequences, whose items may be any kind of array."""

import array as flat_array
from collections.abc import Callable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .protocol import Parts

MAX_DIMENSIONS = 64
_FLAT = (
    str,
    bytes,
    bytearray,
    memoryview,
    range,
    flat_array.array,
    Mapping,
    np.generic,
)
_BARE = {float, int, bool, complex, np.ndarray}


def holds(array: Any) -> bool:
    return (
        hasattr(array, "__len__")
        and hasattr(array, "__getitem__")
        and not isinstance(array, _FLAT)
        and not (hasattr(array, "__array__") or hasattr(array, "__array_interface__"))
    )


def take_apart(array: Any, bare: Callable[[Any], Parts]) -> Parts:
    if _is_bare(array):
        return Parts(as_numbers(array))
    items = [bare(item) for item in array]
    values = np.asarray([item.inner for item in items])
    units = tuple(dict.fromkeys(unit for item in items for unit in item.units))
    if all(item.mask is None for item in items):
        return Parts(values, units)
    masks = [
        np.broadcast_to(False if item.mask is None else item.mask, item.inner.shape)
        for item in items
    ]
    return Parts(values, units, np.asarray(masks))


def as_numbers(array: Any) -> NDArray[Any]:
    """Read Fractions and the like. NumPy alone would also take None and "1"."""
    values = np.asarray(array)
    if values.dtype != object or isinstance(array, np.ndarray):
        return values
    for item in values.flat:
        is_real = not isinstance(item, (str, bytes, complex, np.complexfloating))
        if not (is_real and hasattr(item, "__float__")):
            raise TypeError(
                f"cannot convert a {type(item).__name__}: it is no real number"
            )
    return values.astype(np.float64)


def _is_bare(array: Any) -> bool:
    level = array
    for _ in range(MAX_DIMENSIONS):
        types = set(map(type, level))
        if not types or not types <= {list, tuple}:
            return all(kind in _BARE or issubclass(kind, np.generic) for kind in types)
        # A list that holds itself twice would double at every level.
        level = list(chain.from_iterable({id(item): item for item in level}.values()))
    raise ValueError(f"the sequence is nested more than {MAX_DIMENSIONS} deep")
