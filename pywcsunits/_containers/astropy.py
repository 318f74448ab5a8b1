"""astropy's Quantity, Masked, table columns and NDData."""

import sys
from typing import Any

import numpy as np

from .protocol import Carried, Outcome, Parts, is_loaded_instance


def holds(array: Any) -> bool:
    return (
        is_loaded_instance(array, "astropy.units", "Quantity")
        or is_loaded_instance(array, "astropy.table", "Column", "MaskedColumn")
        or _is_masked(array)
        or _is_nddata(array)
    )


def take_apart(array: Any) -> Parts:
    if _is_masked(array):
        return Parts(array.unmasked, mask=array.mask)
    units = carried(array.unit)
    if _is_nddata(array):
        mask = None if array.mask is None else np.asarray(array.mask, bool)
        return Parts(array.data, units, mask)
    is_column = is_loaded_instance(array, "astropy.table", "MaskedColumn")
    return Parts(array.data if is_column else np.asarray(array), units)


def put_together(array: Any, inner: Any, outcome: Outcome) -> Any:
    if _is_masked(array):
        masked = sys.modules["astropy.utils.masked"].Masked
        return masked(np.ma.getdata(inner), mask=np.ma.getmaskarray(inner))
    return inner


def is_unit(value: object) -> bool:
    return is_loaded_instance(value, "astropy.units", "UnitBase", "FunctionUnitBase")


def carried(unit: Any) -> tuple[Carried, ...]:
    if unit is None:
        return ()
    if type(unit).__name__ == "UnrecognizedUnit":
        return (Carried(str(unit), "written"),)
    return (Carried(unit_text(unit)),)


def unit_text(unit: Any) -> str:
    if getattr(unit, "scale", 1) == 1:
        return str(unit)
    # str() keeps only six digits of a scale.
    powers = (f"{b}**({p})" for b, p in zip(unit.bases, unit.powers, strict=True))
    return " ".join([repr(float(unit.scale)), *powers])


def _is_masked(array: object) -> bool:
    return is_loaded_instance(array, "astropy.utils.masked", "Masked")


def _is_nddata(array: object) -> bool:
    return is_loaded_instance(array, "astropy.nddata", "NDData")
