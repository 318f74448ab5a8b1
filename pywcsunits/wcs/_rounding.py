"""Tells a card that was repeated with another rounding from one that disagrees."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal

# With fewer digits, a value is more likely to be exact than rounded.
_MIN_DIGITS = 5
_FLOAT32_ROUNDING = 2.0**-23
_EXACT = Context(prec=40)  # the caller's own context may keep fewer digits


def finest_rounding(values: Sequence[float]) -> float | None:
    """Return the value with the most digits, if all others are roundings of it."""
    if not all(map(math.isfinite, values)):
        return None
    finest = max(values, key=lambda value: len(_decimal(value).as_tuple().digits))
    return finest if all(_rounds(finest, value) for value in values) else None


def _rounds(fine: float, coarse: float) -> bool:
    _, digits, exponent = _decimal(coarse).as_tuple()
    last_place = 10.0 ** int(exponent) if len(digits) >= _MIN_DIGITS else 0
    gap = _EXACT.subtract(_decimal(fine), _decimal(coarse)).copy_abs()
    is_cut = gap < Decimal(repr(last_place))
    return is_cut or math.isclose(fine, coarse, rel_tol=_FLOAT32_ROUNDING)


def _decimal(value: float) -> Decimal:
    return Decimal(repr(value)).normalize(_EXACT)
