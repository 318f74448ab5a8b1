"""Pickles a converter as its strings and options.

Stored pickles name `restore_converter` in this module, so both names must stay.
"""

import copyreg
import pickle
from typing import Any

from ._binding.core import UnitConverter, checked_aliases, keywords_of, option_flags, restore

FORMAT = 1


def reduce_converter(converter: UnitConverter, have: str, want: str) -> tuple[Any, ...]:
    arguments = (FORMAT, type(converter), have, want, keywords_of(converter))
    return restore_converter, arguments, _subclass_state(converter)


def restore_converter(
    version: int,
    cls: type[UnitConverter],
    have: str,
    want: str,
    options: dict[str, Any],
) -> UnitConverter:
    if version > FORMAT:
        raise pickle.UnpicklingError(
            f"this converter was pickled in format {version} by a newer pywcsunits"
        )
    # A subclass's own constructor may take other arguments.
    converter = UnitConverter.__new__(cls)
    others = {name: value for name, value in options.items() if name != "aliases"}
    restore(
        converter,
        have,
        want,
        option_flags(**others),
        checked_aliases(options["aliases"]),
    )
    return converter


def _subclass_state(converter: UnitConverter) -> object:
    """Return what pickle itself would save; its default refuses a C base class."""
    getstate = getattr(type(converter), "__getstate__", None)
    if getstate is not None and getstate is not getattr(object, "__getstate__", None):
        return getstate(converter)
    names = copyreg._slotnames(type(converter))  # type: ignore[attr-defined]
    slots = {
        name: getattr(converter, name) for name in names if hasattr(converter, name)
    }
    attributes = getattr(converter, "__dict__", None) or None
    return (attributes, slots) if slots else attributes
