"""unyt's arrays."""

from functools import partial
from typing import Any

import numpy as np

from .foreign_units import foreign_unit, product_of
from .protocol import Carried, Outcome, Parts, is_loaded_instance
from .symbols import agreed_name, product_text

_OURS = {
    "Angstrom": "angstrom",
    "solMass": "Msun",
    "solLum": "Lsun",
    "solRad": "Rsun",
    "deg": "degree",
    "h": "hr",
    "lyr": "ly",
    "count": "counts",
    "photon": "photons",
}


def holds(array: Any) -> bool:
    return is_loaded_instance(array, "unyt", "unyt_array")


def take_apart(array: Any) -> Parts:
    return Parts(np.asarray(array), (Carried(unit_text(array.units)),))


def put_together(array: Any, inner: Any, outcome: Outcome) -> Any:
    if not outcome.keeps_kind:
        return inner
    unit = outcome.asked
    if not is_unit(unit):
        unit_class: Any = type(array.units)
        make = partial(unit_class, registry=array.units.registry)
        unit = foreign_unit(product_of(outcome.unit), "unyt", make, unit_text, _OURS)
    return type(array)(inner, unit, name=array.name)


def is_unit(value: object) -> bool:
    return is_loaded_instance(value, "unyt", "Unit")


def unit_text(unit: Any) -> str:
    return product_text((_name(unit, name), power) for name, power in _powers(unit))


def _powers(unit: Any) -> list[tuple[str, Any]]:
    return [
        (repr(float(base)) if base.is_Number else str(base), power)
        for base, power in unit.expr.as_powers_dict().items()
        if base != 1 and str(base) != "dimensionless"
    ]


def _name(unit: Any, symbol: str) -> str:
    if symbol[0].isdigit():
        return symbol
    alone = type(unit)(symbol, registry=unit.registry)
    if alone.base_offset or symbol in ("G", "dB", "Np"):  # no multiples of SI units
        return symbol
    base = alone.get_base_equivalent("mks")
    size = float(alone.base_value / base.base_value)
    return agreed_name(symbol, size, product_text(_powers(base)))
