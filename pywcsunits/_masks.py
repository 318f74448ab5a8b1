"""Takes masks off arrays, and puts them on results."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]


def is_loaded_instance(value: object, module: str, name: str) -> bool:
    """Test a type without importing it: an instance implies a loaded module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_astropy_masked(array: object) -> bool:
    return is_loaded_instance(array, "astropy.utils.masked", "Masked")


def split_mask(array: Any) -> tuple[NDArray[Any], Mask | None]:
    """Return a view of the bare values, and the mask if there is one."""
    if _is_astropy_masked(array):
        return np.asarray(array.unmasked), array.mask
    wrapped: Any = np.asanyarray(array)
    mask: Any = np.ma.getmask(wrapped) if np.ma.isMaskedArray(wrapped) else None
    return np.asarray(wrapped), None if mask is None else np.asarray(mask)


def with_mask(values: NDArray[Any], mask: Mask, source: Any) -> Any:
    """Wrap values in a masked array of the source's kind, with a copy of its mask."""
    if _is_astropy_masked(source):
        return sys.modules["astropy.utils.masked"].Masked(values, mask=mask.copy())
    masked: Any = np.ma.MaskedArray(values, mask=mask.copy())
    if np.ma.isMaskedArray(source) and source is not np.ma.masked:
        if source.hardmask:
            masked.harden_mask()
        if not _has_default_fill_value(source):
            masked.fill_value = source.fill_value
    return masked


def _has_default_fill_value(array: Any) -> bool:
    default = np.ma.default_fill_value(array.dtype)
    with np.errstate(over="ignore"):
        return array.fill_value in (default, np.array(default).astype(array.dtype))


def replace_mask(out: Any, mask: Mask | None) -> None:
    """Give a masked output the mask of its input. No old mask applies to new values."""
    hard = getattr(out, "hardmask", False)
    if hard:
        out.soften_mask()
    out.mask = False if mask is None else mask.copy()
    if hard:
        out.harden_mask()
