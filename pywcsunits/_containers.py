"""Converts whatever is not a plain ndarray, and keeps what it carries."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._core import UnitConverter, convert_plain, result_dtype
from ._masks import Mask, is_loaded_instance, replace_mask, split_mask, with_mask


def convert_container(
    converter: UnitConverter,
    array: Any,
    out: Any,
    dtype: DTypeLike | None,
    threads: int | None,
) -> Any:
    if out is not None and not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if _is_xarray(array):
        return _convert_xarray(converter, array, out, dtype, threads)
    if is_loaded_instance(array, "dask.array", "Array"):
        return _convert_dask(converter, array, out, dtype, threads)

    values, mask = _take_apart(converter, array)
    bare_out = None
    if out is not None:
        _check_carried_unit(converter, out, "want")
        bare_out, out_mask = split_mask(out)
    result = convert_plain(converter, values, bare_out, dtype, threads, mask)
    if out is not None and out_mask is not None:
        replace_mask(out, mask)
    elif mask is not None:
        return with_mask(result, mask, array)
    return result if out is None else out


def _convert_dask(
    converter: UnitConverter,
    array: Any,
    out: Any,
    dtype: DTypeLike | None,
    threads: int | None,
) -> Any:
    if out is not None:
        raise TypeError("a Dask array is converted lazily, so there is no out=")
    _check_carried_unit(converter, array._meta, "have")
    target = result_dtype(array.dtype, dtype)
    meta = np.empty((0,) * array.ndim, target)
    if np.ma.isMaskedArray(array._meta):
        meta = np.ma.MaskedArray(meta)
    # Dask already runs a task on each core.
    convert_block = partial(
        UnitConverter.convert, converter, dtype=target, threads=threads or 1
    )
    return array.map_blocks(convert_block, dtype=target, meta=meta, token="convert")


def _convert_xarray(
    converter: UnitConverter,
    array: Any,
    out: Any,
    dtype: DTypeLike | None,
    threads: int | None,
) -> Any:
    _check_carried_unit(converter, array, "have")
    data = UnitConverter.convert(
        converter, array.data, out=out, dtype=dtype, threads=threads
    )
    result = array.copy(deep=False, data=data)
    result.attrs = dict(array.attrs)
    if "units" in array.attrs:
        result.attrs["units"] = converter.want
    # Packing that suited the old values would clip the new ones when they are saved.
    result.encoding = {}
    return result


def _is_xarray(array: object) -> bool:
    return any(
        is_loaded_instance(array, "xarray", name) for name in ("DataArray", "Variable")
    )


def _check_carried_unit(converter: UnitConverter, array: Any, side: str) -> None:
    if _is_xarray(array) and "units" in array.attrs:
        from ._carried_units import check_attribute

        check_attribute(converter, array.attrs["units"])
    if type(array) is np.ma.MaskedArray:
        array = array.data  # it may wrap a Quantity
    is_astropy = any(
        cls.__module__.startswith("astropy.") for cls in type(array).__mro__
    )
    if is_astropy and getattr(array, "unit", None) is not None:
        from ._carried_units import check_unit

        check_unit(converter, array.unit, side)


def _take_apart(
    converter: UnitConverter, array: Any
) -> tuple[NDArray[Any], Mask | None]:
    """Return the bare values, and the mask if there is one."""
    if isinstance(array, (list, tuple)) and not all(map(np.isscalar, array)):
        parts = [_take_apart(converter, item) for item in array]
        values = np.asarray([part for part, _ in parts])
        if all(mask is None for _, mask in parts):
            return values, None
        masks = [np.broadcast_to(False if m is None else m, v.shape) for v, m in parts]
        return values, np.asarray(masks)

    _check_carried_unit(converter, array, "have")
    values, mask = split_mask(array)
    if values.dtype == object and not isinstance(array, np.ndarray):
        values = _numbers_to_floats(values)
    return values, mask


def _numbers_to_floats(objects: NDArray[Any]) -> NDArray[np.float64]:
    """Read Fractions and the like. NumPy alone would also take None and "1"."""
    for item in objects.flat:
        if isinstance(item, (str, bytes, complex, np.complexfloating)) or not hasattr(
            item, "__float__"
        ):
            raise TypeError(
                f"cannot convert a {type(item).__name__}: it is no real number"
            )
    return objects.astype(np.float64)
