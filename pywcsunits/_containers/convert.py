"""Converts whatever is not a plain ndarray, and keeps what it carries."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._binding.core import UnitConverter, convert_plain, keywords_of, result_dtype_of
from . import dask, xarray
from .protocol import Mask
from .unit_check import check_units
from .unwrap import Unwrapped, unwrap


def convert_container(
    converter: UnitConverter,
    array: Any,
    out: Any,
    dtype: DTypeLike | None,
    threads: int | None,
) -> Any:
    given = checked_input(array, converter.have, keywords_of(converter))
    target = checked_output(out, given, converter.want, keywords_of(converter))
    if dask.holds(given.values):
        kind = result_dtype_of(converter, given.values.dtype, dtype)
        # Dask already runs a task on each core.
        task = partial(
            UnitConverter.convert, converter, dtype=kind, threads=threads or 1
        )
        return given.rewrap(dask.map_chunks(task, given.values, kind), converter.want)
    bare_out = target.values if target else None
    result = convert_plain(
        converter, given.values, bare_out, dtype, threads, given.mask
    )
    return finish(given, result, out, target, converter.want)


def checked_input(array: Any, have: str, keywords: dict[str, Any]) -> Unwrapped:
    given = unwrap(array)
    check_units(given.units, have, keywords, "the input", "the converter's have")
    return given


def checked_output(
    out: Any, given: Unwrapped, want: str, keywords: dict[str, Any]
) -> Unwrapped | None:
    if out is None:
        return None
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if dask.holds(given.values):
        raise TypeError("a Dask array is converted lazily, so there is no out=")
    target = unwrap(out)
    check_units(target.units, want, keywords, "out", "the converter's want")
    return target


def finish(
    given: Unwrapped, result: Any, out: Any, target: Unwrapped | None, unit: str
) -> Any:
    """Return what the caller gets, once the bare values are converted."""
    if target is None or (target.mask is None and given.mask is not None):
        return given.rewrap(result, unit)
    if target.mask is not None:
        _replace_mask(out, given.mask)
    labels = [layer for layer in given.layers if layer[0] is xarray]
    return Unwrapped(out, (), None, labels).rewrap(out, unit)


def _replace_mask(out: Any, mask: Mask | None) -> None:
    """Give a masked output the mask of its input. No old mask applies to new values."""
    hard = getattr(out, "hardmask", False)
    if hard:
        out.soften_mask()
    out.mask = False if mask is None else mask.copy()
    if hard:
        out.harden_mask()
