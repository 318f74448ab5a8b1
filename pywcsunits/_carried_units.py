"""Checks the unit that an array carries against the one that a converter expects."""

import math
from typing import Any

from ._core import UnitConverter, keywords_of
from ._errors import INCOMPATIBLE_UNITS, UnitError
from ._messages import quoted, unit_error
from ._options import Options
from ._reading.candidates import find_candidates
from ._reading.settle import settle
from ._reading.terms import has_unknown_words


def check_unit(converter: UnitConverter, unit: Any, side: str) -> None:
    """Refuse an astropy unit that is not the converter's `have` or `want`."""
    expected = getattr(converter, side)
    if not _is_same(converter, str(unit), expected):
        owner = "the input" if side == "have" else "out"
        raise _contradiction(owner, str(unit), side, expected)


def check_attribute(converter: UnitConverter, units: object) -> None:
    """Refuse free text only if it plainly names another unit than `have`."""
    if (
        not isinstance(units, str)
        or not units.strip()
        or _is_same(converter, units, converter.have)
    ):
        return
    try:
        reading = find_candidates(units, _lenient_options(converter)).require_standard()
    except UnitError:
        return
    if not has_unknown_words(reading.product):
        raise _contradiction("the input", units, "have", converter.have)


def _lenient_options(converter: UnitConverter) -> Options:
    return Options.from_keywords(
        "convert", {**keywords_of(converter), "dialect": "lenient"}
    )


def _is_same(converter: UnitConverter, carried: str, expected: str) -> bool:
    # Both go through our parser, so astropy's other constants do not matter.
    try:
        scale, *rest = settle(carried, expected, _lenient_options(converter)).formula
    except UnitError:
        return False
    return math.isclose(scale, 1, rel_tol=1e-12) and rest == [0, 1, None, None]


def _contradiction(owner: str, carried: str, side: str, expected: str) -> UnitError:
    return unit_error(
        INCOMPATIBLE_UNITS,
        f"{owner} is in {quoted(carried)}, "
        f"but the converter's {side} is {quoted(expected)}",
        expected,
        advice="Make a converter for that unit, or pass the bare values.",
    )
