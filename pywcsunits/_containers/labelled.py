"""Any other object with a `unit` or `units`, such as a netCDF variable."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import astropy, pint, unyt
from .protocol import Carried, Outcome, Parts

_NAMES = {
    "A": "ampere",
    "S": "siemens",
    "H": "henry",
    "D": "debye",
    "C": "coulomb",
    "h": "hour",
}
_PREFIXES = {"": "", "n": "nano", "u": "micro", "m": "milli", "k": "kilo"}
_OPEN_TO_GUESSES = re.compile(r"(?<![A-Za-z_])([numk]?)([ASHDCh])(?![A-Za-z_])")


def holds(array: Any) -> bool:
    return bool(_units_of(array))


def take_apart(array: Any) -> Parts:
    values = np.asanyarray(array)
    mask = np.asarray(np.ma.getmask(values)) if np.ma.isMaskedArray(values) else None
    return Parts(np.asarray(values), _units_of(array), mask)


def put_together(array: Any, inner: Any, outcome: Outcome) -> Any:
    return inner


def carried(label: object) -> tuple[Carried, ...]:
    """Read an attribute, which may be text or any package's unit."""
    if astropy.is_unit(label):
        return astropy.carried(label)
    for package in (pint, unyt):
        if package.is_unit(label):
            return (Carried(package.unit_text(label)),)
    if isinstance(label, bytes):
        label = label.decode("latin-1")
    return (Carried(label, "free"),) if isinstance(label, str) and label.strip() else ()


def _units_of(array: Any) -> tuple[Carried, ...]:
    attrs = getattr(array, "attrs", None)
    in_attrs = attrs.get("units") if isinstance(attrs, Mapping) else None
    labels = getattr(array, "unit", None), getattr(array, "units", None), in_attrs
    return tuple(unit for label in labels for unit in carried(label))


def text_of_unit(unit: object) -> str:
    """Write a package's unit so that nothing in it is left to guess."""
    found = carried(unit)
    if not found:
        raise TypeError(f"a unit must be str or bytes, not {type(unit).__name__}")
    if found[0].form != "parsed":
        return found[0].text
    return _OPEN_TO_GUESSES.sub(lambda m: _PREFIXES[m[1]] + _NAMES[m[2]], found[0].text)
