"""pint's quantities."""

from typing import Any

from .foreign_units import foreign_unit, product_of
from .protocol import Carried, Outcome, Parts, is_loaded_instance
from .symbols import agreed_name, product_text

# They are no multiples of SI units to pint.
_NAMES = {"degree_Celsius": "degC", "degree_Fahrenheit": "degF", "gauss": "G"}
_OURS = {
    "Angstrom": "angstrom",
    "AU": "au",
    "G": "gauss",
    "Ohm": "ohm",
    "lyr": "ly",
    "h": "hour",
    "a": "year",
}


def holds(array: Any) -> bool:
    return is_loaded_instance(array, "pint.facets.plain", "PlainQuantity")


def take_apart(array: Any) -> Parts:
    return Parts(array.magnitude, (Carried(unit_text(array.units)),))


def put_together(array: Any, inner: Any, outcome: Outcome) -> Any:
    if not outcome.keeps_kind:
        return inner
    registry, unit = array._REGISTRY, outcome.asked
    if not is_unit(unit):
        unit = foreign_unit(
            product_of(outcome.unit), "pint", registry.Unit, unit_text, _OURS
        )
    return type(array)(inner, unit)


def is_unit(value: object) -> bool:
    return is_loaded_instance(value, "pint.facets.plain", "PlainUnit")


def unit_text(unit: Any) -> str:
    registry, items = unit._REGISTRY, unit._units.items()
    return product_text((_name(registry, name), power) for name, power in items)


def _name(registry: Any, name: str) -> str:
    if name in _NAMES:
        return _NAMES[name]
    zero, one = (registry.Quantity(x, name).to_base_units() for x in (0.0, 1.0))
    if zero.magnitude != 0:  # an offset or a logarithm
        return name
    base = product_text((registry.get_symbol(n), p) for n, p in one._units.items())
    return agreed_name(registry.get_symbol(name), float(one.magnitude), base)
