"""Converts whatever is not a plain ndarray, and keeps what it carries."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._core import UnitConverter, convert_plain


def convert_container(
    converter: UnitConverter,
    array: Any,
    out: Any,
    dtype: DTypeLike | None,
    threads: int | None,
) -> Any:
    if out is not None and not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    values, mask = _take_apart(array)
    bare_out = None if out is None else np.asarray(out)
    result = convert_plain(converter, values, bare_out, dtype, threads, mask)

    if np.ma.isMaskedArray(out):
        _replace_mask(out, mask)
        return out
    if mask is None:
        return result if out is None else out
    masked = np.ma.MaskedArray(
        result, mask=mask.copy(), hard_mask=getattr(array, "hardmask", False)
    )
    _keep_fill_value(array, masked)
    return masked


def _take_apart(array: Any) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """Return the bare values, and the mask if there is one."""
    if isinstance(array, (list, tuple)) and not all(map(np.isscalar, array)):
        parts = [_take_apart(item) for item in array]
        values = np.asarray([part for part, _ in parts])
        if all(mask is None for _, mask in parts):
            return values, None
        masks = [np.broadcast_to(False if m is None else m, v.shape) for v, m in parts]
        return values, np.asarray(masks)

    wrapped = np.asanyarray(array)
    values = np.asarray(wrapped)
    if values.dtype == object and not isinstance(array, np.ndarray):
        values = _numbers_to_floats(values)
    return values, np.ma.getmask(wrapped) if np.ma.isMaskedArray(wrapped) else None


def _numbers_to_floats(objects: NDArray[Any]) -> NDArray[np.float64]:
    """Read Fractions and the like. NumPy alone would also take None and "1"."""
    for item in objects.flat:
        if isinstance(item, (str, bytes, complex)) or not hasattr(item, "__float__"):
            raise TypeError(
                f"cannot convert a {type(item).__name__}: it is no real number"
            )
    return objects.astype(np.float64)


def _replace_mask(
    out: "np.ma.MaskedArray[Any, Any]", mask: NDArray[np.bool_] | None
) -> None:
    hard = out.hardmask
    out.soften_mask()  # every value is new, so no old mask applies
    out.mask = False if mask is None else mask.copy()
    if hard:
        out.harden_mask()


def _keep_fill_value(source: Any, result: "np.ma.MaskedArray[Any, Any]") -> None:
    if source is np.ma.masked or not np.ma.isMaskedArray(source):
        return
    with np.errstate(over="ignore"):
        default = np.array(np.ma.default_fill_value(source)).astype(source.dtype)
        if source.fill_value not in (default, np.ma.default_fill_value(source)):
            result.fill_value = source.fill_value
