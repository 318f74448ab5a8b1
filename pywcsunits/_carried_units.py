"""Checks the unit that an array carries against the one that a converter expects."""

import math
from typing import Any

from ._core import UnitConverter, as_text, keywords_of
from ._errors import INCOMPATIBLE_UNITS, UnitError
from ._masks import is_loaded_instance
from ._messages import quoted, unit_error
from ._options import Options
from ._reading.candidates import find_candidates
from ._reading.settle import settle
from ._reading.terms import unknown_words


def check_unit(converter: UnitConverter, unit: Any, side: str) -> None:
    """Refuse an astropy unit that is not the converter's `have` or `want`."""
    expected = getattr(converter, side)
    # If astropy has read the unit, its A is an ampere, and there is nothing to guess.
    is_text = type(unit).__name__ == "UnrecognizedUnit"
    carried = str(unit)
    if not is_text and getattr(unit, "scale", 1) != 1:  # str() keeps six digits of it
        powers = (f"{b}**({p})" for b, p in zip(unit.bases, unit.powers, strict=True))
        carried = " ".join([repr(float(unit.scale)), *powers])
    if not _is_same(converter, carried, expected, may_guess=is_text):
        owner = "the input" if side == "have" else "out"
        raise _contradiction(owner, str(unit), side, expected)


def check_attribute(converter: UnitConverter, units: object) -> None:
    """Refuse free text only if it plainly names another unit than `have`."""
    if is_loaded_instance(units, "astropy.units", "UnitBase"):
        check_unit(converter, units, "have")
    if not isinstance(units, (str, bytes)) or not units.strip():
        return
    text = as_text(units)
    try:
        reading = find_candidates(text, _lenient_options(converter)).require_standard()
    except UnitError:
        return
    if not (
        unknown_words(reading.product)
        or _is_same(converter, text, converter.have, may_guess=True)
    ):
        raise _contradiction("the input", text, "have", converter.have)


def _lenient_options(converter: UnitConverter) -> Options:
    return Options.from_keywords(
        "convert", {**keywords_of(converter), "dialect": "lenient"}
    )


def _is_same(
    converter: UnitConverter, carried: str, expected: str, may_guess: bool
) -> bool:
    # Both go through our parser, so astropy's other constants do not matter.
    try:
        settlement = settle(carried, expected, _lenient_options(converter))
    except UnitError:
        return False
    scale, *rest = settlement.formula
    is_identity = math.isclose(scale, 1, rel_tol=1e-12) and rest == [0, 1, None, None]
    return is_identity and (may_guess or not settlement.warning)


def _contradiction(owner: str, carried: str, side: str, expected: str) -> UnitError:
    return unit_error(
        INCOMPATIBLE_UNITS,
        f"{owner} is in {quoted(carried)}, "
        f"but the converter's {side} is {quoted(expected)}",
        expected,
        advice="Make a converter for that unit, or pass the bare values.",
    )
